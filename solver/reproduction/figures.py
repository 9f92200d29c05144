"""Figures 2 and 3: costs instance by instance."""

import io

import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from solver.reproduction.experiments import Figure
from solver.reproduction.tables import Results, totals

_MARKERS = "o+x"


def draw(figure: Figure, results: Results) -> bytes:
    """As a PNG. The lower panel shows differences that the upper one is too coarse for."""
    canvas = Canvas(figsize=(9, 6), layout="constrained")
    costs, excess = canvas.subplots(2, sharex=True, height_ratios=(3, 2))
    last = figure.variants[-1]
    for variant, marker in zip(figure.variants, _MARKERS, strict=False):
        seeds, total = [trial.seed for trial in results[variant]], totals(results[variant])
        style = {"marker": marker, "fillstyle": "none", "linewidth": 0.8, "label": variant.method}
        costs.plot(seeds, total, **style)
        excess.plot(seeds, np.subtract(total, totals(results[last])), **style)
    costs.set(title=f"Figure {figure.number}", ylabel="Total cost")
    canvas.legend(*costs.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    excess.set(xlabel="The instance's seed", ylabel=f"Above\n{last.method}")
    excess.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    excess.ticklabel_format(style="plain", useOffset=False)
    image = io.BytesIO()
    canvas.savefig(image, format="png", dpi=120)
    return image.getvalue()
