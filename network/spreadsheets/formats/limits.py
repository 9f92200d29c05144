"""How large a file may be. Each limit is checked before the work that it guards."""

from network.spreadsheets.formats.errors import SpreadsheetError

MAX_BYTES = 100 * 10**6
MAX_MATRIX_BYTES = 250 * 10**6  # a square of 5,000 places, with three decimals
MAX_UNPACKED_BYTES = 400 * 10**6
MAX_ROWS = 1_500_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 30_000_000
HEADER_WITHIN = 50  # rows that hold something
CELLS_REMEMBERED = 2**18  # different ones, so that a cell that recurs is read once


class TooLargeError(SpreadsheetError):
    """A file beyond a limit."""

    def __init__(self, limit: int, what: str, advice: str = "Split it into several.") -> None:
        self.limit, self.what = limit, what
        super().__init__(f"The file has more than {limit:,} {what}. {advice}")


def check_limit(limit: int, found: int, what: str) -> None:
    if found > limit:
        raise TooLargeError(limit, what)
