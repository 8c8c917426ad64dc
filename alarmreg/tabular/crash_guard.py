"""A trial reading of a binary workbook in another process.

A binary workbook cannot be checked beforehand, and a damaged one can abort its reader, so another process goes first.
"""

import subprocess
import sys
from contextlib import suppress

MAX_BYTES = 4 * 2**30
MAX_SECONDS = 600


def reads_without_crashing(workbook: bytes) -> bool:
    try:
        tried = subprocess.run(
            [sys.executable, "-P", __file__], input=workbook, capture_output=True, timeout=MAX_SECONDS
        )
    except subprocess.TimeoutExpired:
        return False
    return tried.returncode == 0


def _read_every_sheet() -> None:
    import fastexcel

    if sys.platform != "win32":
        import resource

        with suppress(ValueError):  # there is a lower limit already
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))
    with suppress(fastexcel.FastExcelError):  # the real reading meets it too, and says what it is
        reader = fastexcel.read_excel(sys.stdin.buffer.read())
        for sheet in reader.sheet_names:
            reader.load_sheet(sheet, header_row=None)


if __name__ == "__main__":
    _read_every_sheet()
