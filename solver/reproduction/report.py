"""An experiment's files: a page to read, its tables as CSV, and its figure."""

import csv
import io

from solver.reproduction.experiments import EXPERIMENTS
from solver.reproduction.figures import draw
from solver.reproduction.tables import (
    Cell,
    Results,
    Table,
    main_table,
    table_of_tests,
    table_of_trials,
)

_CSV_DECIMALS = 6


def report(number: int, results: Results) -> dict[str, bytes]:
    """The files of one table, by name."""
    experiment, stem = EXPERIMENTS[number], f"table-{number}"
    table, first = main_table(experiment, results), next(iter(experiment.rows))
    seeds = [trial.seed for trial in results[first]]
    page = [
        f"# Table {number}: {experiment.title}",
        f"Means over the instances of `generate thesis --stations {first.stations} --seed N`,"
        f" for N from {seeds[0]} to {seeds[-1]}.",
        _markdown(table),
    ]
    files = {
        f"{stem}.csv": _csv(table),
        f"{stem}-instances.csv": _csv(table_of_trials(experiment, results)),
    }
    if tests := table_of_tests(experiment, results):
        page += ["## Do the total costs differ?", _markdown(tests)]
        files[f"{stem}-tests.csv"] = _csv(tests)
    if figure := experiment.figure:
        name = f"figure-{figure.number}.png"
        page.append(f"![Figure {figure.number}: the total cost of each instance]({name})")
        files[name] = draw(figure, results)
    return files | {f"{stem}.md": ("\n\n".join(page) + "\n").encode()}


def _markdown(table: Table) -> str:
    """Padded, so that it reads well as text too. A column without any figure is left out."""
    columns = []
    for cells in zip(*table, strict=True):
        if all(cell.value is None for cell in cells):
            continue
        head, *body = texts = [cells[0].column, *map(_shown, cells)]
        width, is_text = max(3, *map(len, texts)), isinstance(cells[0].value, str)
        rule, pad = ("-" * width, str.ljust) if is_text else (":".rjust(width, "-"), str.rjust)
        columns.append([pad(text, width) for text in (head, rule, *body)])
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*columns, strict=True))


def _shown(cell: Cell) -> str:
    if cell.value is None or isinstance(cell.value, str):
        return cell.value or ""
    return f"{cell.value:z,.{cell.decimals}f}"


def _csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(cell.column for cell in table[0])
    for row in table:
        values = (cell.value for cell in row)
        writer.writerow(round(v, _CSV_DECIMALS) if isinstance(v, float) else v for v in values)
    return text.getvalue().encode()
