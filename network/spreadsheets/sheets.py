"""Which sheet of a workbook to read."""

from network.spreadsheets.cells import folded
from network.spreadsheets.headers import IsHeading, find_header
from network.spreadsheets.options import named
from network.spreadsheets.remarks import Remark, SpreadsheetError, quoted
from network.spreadsheets.workbook import Workbook


def choose_sheet(
    book: Workbook, is_heading: IsHeading, asked: str, usual: str, warnings: list[Remark]
) -> str:
    listed = ", ".join(map(quoted, book.sheets))
    if asked:
        for name in book.sheets:
            if folded(name) == folded(asked):
                return name
        raise SpreadsheetError(f"There is no sheet {quoted(asked)}. The workbook has {listed}.")
    found = {name: find_header(book.rows(name), is_heading) for name in book.visible}
    known = {name: likeness.known for name, (likeness, line) in found.items() if line}
    if not known:
        raise SpreadsheetError("The file is empty.")
    best = [name for name in known if folded(name).replace(" ", "-") == usual]
    best = best or [name for name in known if known[name] == max(known.values())]
    if len(best) > 1:
        raise SpreadsheetError(f"The workbook has the sheets {listed}. Give {named('sheet')}.")
    if len(known) > 1:
        message = f"Of {listed}, only {quoted(best[0])} was read; {named('sheet')} changes that."
        warnings.append(Remark(message))
    return best[0]
