"""The `alarmreg` program: every management command, and those that must act before Django starts."""

import errno
import gc
import io
import os
import pkgutil
import sys

from alarmreg.common.errors import InputError

# `kpi`, `replay`, `collect` and `healthcheck` need no Django. The others choose their data folder before the settings are read.
PROGRAMS = {
    "kpi": "assessments.kpis.command:main",
    "replay": "assessments.replay.command:main",
    "plan": "assessments.offline.plan_command:main",
    "assess": "assessments.offline.command:main",
    "collect": "alarmreg.collector.command:main",
    "healthcheck": "alarmreg.runtime.healthcheck:main",
    "pulse": "alarmreg.runtime.healthcheck:main",  # the former name
    "serve": "alarmreg.runtime.serve:main",
}

CLOSED_PIPE_STATUS = 141  # as a shell reports any program whose reader has gone

OVERVIEW = """\
alarmreg serve [--demo] [--port N]       run the site, with its worker and schedule
alarmreg kpi JOURNAL...                  ISA-18.2 KPIs from journal files
alarmreg replay JOURNAL... --design CSV  the KPIs that a changed design would have given
alarmreg plan JOURNAL...                 the work that brings each console towards its targets
alarmreg assess REGISTER [JOURNAL...]    verdicts, and a PDF, from files
alarmreg collect FILE.toml [--once]      deliver a plant's journals from folders, SQL or OPC UA
alarmreg token create USER ...           make a token for the REST API
alarmreg verify [REPORT.pdf]             check the audit trail, or work a report's verdicts again
alarmreg backup FILE.zip                 copy the database and the stored files; `restore` reads it

Each takes --help. `alarmreg help --commands` lists the management commands too."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "alarmreg.settings")
    gc.set_threshold(50_000)  # or much of the start goes on searching the libraries for garbage
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would write a file in a code page that lacks many tags
    arguments = sys.argv[1:]
    try:
        run(arguments)
    except InputError as error:
        sys.exit(f"alarmreg: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more as it exits
            sys.exit(CLOSED_PIPE_STATUS)
        from django.db import OperationalError

        if not isinstance(error, OperationalError) or "--traceback" in arguments:
            raise
        sys.exit(f"alarmreg: The database cannot be used: {error}")


def run(arguments: list[str]) -> None:
    try:
        if arguments in ([], ["-h"], ["--help"], ["help"]):
            print(OVERVIEW)
        elif arguments[0] in PROGRAMS:
            pkgutil.resolve_name(PROGRAMS[arguments[0]])(arguments[1:])
        else:
            from django.core.management import execute_from_command_line

            execute_from_command_line(["alarmreg", *arguments])
    finally:
        sys.stdout.flush()  # now, while a closed pipe can still be caught


def is_closed_pipe(error: Exception) -> bool:
    """Whether the output's reader has gone, as `head` does. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)
