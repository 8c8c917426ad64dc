"""`alarmreg healthcheck`: the health check of a worker or of the schedule, which have no port to ask."""

import argparse
import os
import time
from pathlib import Path

from alarmreg.common.errors import InputError

FILE_VARIABLE = "ALARMREG_HEALTHCHECK_FILE"
FORMER_FILE_VARIABLE = "ALARMREG_PULSE_FILE"
MAX_AGE_S = 120


def _file_name() -> str:
    return os.environ.get(FILE_VARIABLE) or os.environ.get(FORMER_FILE_VARIABLE, "")


def touch(**signal: object) -> None:
    """Mark the process as healthy. It is called for as long as the process is in touch with the broker."""
    if name := _file_name():
        Path(name).touch()


def argument_parser() -> argparse.ArgumentParser:
    about = (
        f"Check a worker or the schedule, which touches the file that {FILE_VARIABLE} names while it reaches the broker. "
        f"Fail if that file is over {MAX_AGE_S} seconds old."
    )
    return argparse.ArgumentParser("alarmreg healthcheck", description=about)


def main(arguments: list[str]) -> None:
    argument_parser().parse_args(arguments)
    file = Path(_file_name())
    if not file.is_file() or time.time() - file.stat().st_mtime > MAX_AGE_S:
        raise InputError(f"The file that {FILE_VARIABLE} names has not been touched for {MAX_AGE_S} seconds.")
