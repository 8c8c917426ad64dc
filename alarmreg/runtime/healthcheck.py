"""`alarmreg pulse`: the health check of a worker or of the schedule, which have no port to ask."""

import argparse
import os
import time
from pathlib import Path

from alarmreg.common.errors import InputError

FILE_VARIABLE = "ALARMREG_PULSE_FILE"
MAX_AGE_S = 120


def touch(**signal: object) -> None:
    """Called for as long as the process is in touch with the broker."""
    if name := os.environ.get(FILE_VARIABLE):
        Path(name).touch()


def main(arguments: list[str]) -> None:
    about = f"Fail unless the worker or schedule that has the same {FILE_VARIABLE} is in touch with the broker."
    argparse.ArgumentParser("alarmreg pulse", description=about).parse_args(arguments)
    file = Path(os.environ.get(FILE_VARIABLE, ""))
    if not file.is_file() or time.time() - file.stat().st_mtime > MAX_AGE_S:
        raise InputError(f"No pulse in the file that {FILE_VARIABLE} names for {MAX_AGE_S} seconds.")
