"""`alarmreg pulse`: the health check of a worker or of the schedule, which have no port to ask."""

import argparse
import os
import time
from pathlib import Path

from alarmreg.errors import InputError

VARIABLE = "ALARMREG_PULSE_FILE"
LONGEST_SILENCE_S = 120


def beat(**signal: object) -> None:
    """Called for as long as the process is in touch with the broker."""
    if name := os.environ.get(VARIABLE):
        Path(name).touch()


def main(arguments: list[str]) -> None:
    about = f"Fail unless the worker or schedule that has the same {VARIABLE} is in touch with the broker."
    argparse.ArgumentParser("alarmreg pulse", description=about).parse_args(arguments)
    file = Path(os.environ.get(VARIABLE, ""))
    if not file.is_file() or time.time() - file.stat().st_mtime > LONGEST_SILENCE_S:
        raise InputError(f"No pulse in the file that {VARIABLE} names for {LONGEST_SILENCE_S} seconds.")
