"""How large a file may be. Each limit is checked before the work that it guards."""

from network.spreadsheets.remarks import SpreadsheetError

MOST_BYTES = 100 * 10**6
MOST_UNPACKED_BYTES = 400 * 10**6
MOST_ROWS = 1_500_000
MOST_COLUMNS = 16_384  # as in Excel
MOST_CELLS = 30_000_000
HEADER_WITHIN = 50  # rows that hold something


def refuse_above(limit: int, found: int, what: str) -> None:
    if found > limit:
        raise SpreadsheetError(f"The file has more than {limit:,} {what}. Split it into several.")
