"""Each method's cost, time and memory on each scenario, beside the baseline's."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mean, median

from benchmarks.instances import Instance
from benchmarks.measuring import BASELINE, Measurement, Refusal, in_own_process, measure
from benchmarks.table import Column, Table
from solver.engine import Options

_FIGURES = (
    Column("Cost", 12, ",.2f"),
    Column("Shortfall", 0, ",.0f"),
    Column("Gap", 6, ".2%"),
    Column("To baseline", 0, "+z.2%"),
    Column("To reference", 0, "+z.2%"),
    Column("Seconds", 0, ".1f"),
    Column("Peak MB", 0, ",.0f"),
)

_Figures = Sequence[float | None]


def compare(instances: Sequence[Instance], methods: Sequence[str], options: Options) -> None:
    """Print a row for each run, then each method's mean and median over the plans that it made."""
    names = Column("Scenario", max(len("median of 99"), *(len(each.name) for each in instances)))
    table = Table([names, Column("Method", 8), Column("Status", 9), *_FIGURES])
    table.print_head()
    rows: dict[str, list[_Figures]] = defaultdict(list)
    refusals = []
    for instance in instances:
        baseline = None
        for method in sorted(methods, key=lambda method: method != BASELINE):
            run = in_own_process(measure, instance.scenario, method, options)
            if isinstance(run, Refusal):
                refusals.append(f"- {instance.name}: {method} cannot honour `{run.place}`.")
                table.print_row([instance.name, method, "refused", *[None] * len(_FIGURES)])
                continue
            rows[method].append(_figures(run, baseline, instance.reference))
            table.print_row([instance.name, method, run.status, *rows[method][-1]])
            if method == BASELINE:
                baseline = run
    for average in (mean, median):
        for method, figures in rows.items():
            known = ([x for x in column if x is not None] for column in zip(*figures, strict=True))
            averages = (average(column) if column else None for column in known)
            table.print_row([f"{average.__name__} of {len(figures)}", method, None, *averages])
    if refusals:
        print("", *refusals, sep="\n")


def _figures(run: Measurement, baseline: Measurement | None, reference: float | None) -> _Figures:
    # Leaving tanks short is cheap, so costs compare only at the same shortfall.
    is_comparable = baseline is not None and abs(run.shortfall - baseline.shortfall) < 1e-3
    return (
        run.cost,
        run.shortfall,
        run.gap,
        _change(run.cost, baseline.cost) if baseline and is_comparable else None,
        _change(run.cost, reference),
        run.seconds,
        run.megabytes,
    )


def _change(cost: float, other: float | None) -> float | None:
    return cost / other - 1 if other else None
