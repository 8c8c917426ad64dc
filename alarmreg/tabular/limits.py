"""How large a file may be. Anything past these is refused, never cut short."""

from alarmreg.common.errors import InputError

UNPACKED_BYTES = 4 * 2**30
WORKBOOK_BYTES = 2**30  # unpacked; unlike text, a workbook is held in memory whole
WORKBOOK_CELLS = 30_000_000
ARCHIVE_FILES = 1_500
ARCHIVE_DEPTH = 2
ROWS = 50_000_000
ROWS_ONE_BY_ONE = 1_000_000  # for imports that handle each row in Python
ROWS_OF_RECORDS = 500_000  # for a register or scenarios, whose rows become revisions
COLUMNS = 500
CELL_CHARACTERS = 32_767  # as in Excel
LINE_BYTES = 2**21
TITLE_ROWS = 100


def check(amount: int, limit: int, what: str, place: str) -> None:
    if amount > limit:
        raise InputError(f"{place}: more than the limit of {limit:,} {what}.")
