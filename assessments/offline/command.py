"""`alarmreg assess`: the whole job on files, in a site that exists only while it runs."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connections

from assessments.kpis.command import add_journal_options


def day(text: str) -> date:
    try:
        parsed = date.fromisoformat(text)
    except ValueError:
        parsed = date.min
    if not 1970 <= parsed.year <= 2999:
        raise argparse.ArgumentTypeError(f"{text!r} is not a day such as 2026-07-10")
    return parsed


def argument_parser() -> argparse.ArgumentParser:
    description = (
        "Judge the claims of a register against journals, and store nothing. "
        "A row whose status is `approved` counts as approved."
    )
    parser = argparse.ArgumentParser("alarmreg assess", description=description)
    parser.add_argument("register", type=Path, metavar="REGISTER")
    parser.add_argument("journals", type=Path, nargs="*", metavar="JOURNAL")
    add_register_options(parser)
    parser.add_argument(
        "--snapshot",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a DCS snapshot, dated at the end of the day that is judged. A native export can also stand among the journals",
    )
    parser.add_argument("--json", action="store_true", help="print every verdict in full")
    parser.add_argument("--report", type=Path, metavar="OUT.pdf", help="also write the audit report")
    add_journal_options(parser)
    return parser


def parse(arguments: list[str]) -> argparse.Namespace:
    return argument_parser().parse_intermixed_args(arguments)


def add_register_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--as-of", type=day, metavar="DATE", help="judge at the end of this day (default: today)")
    parser.add_argument("--console", default="", help="the console for rows that name none")
    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="KEY=CHOICE",
        help="answer a question that a file raises; may be repeated",
    )


def create_tables() -> None:
    """Straight from the models. This database has no past to migrate, and replaying every migration takes seconds."""
    settings.MIGRATION_MODULES = {app.label: None for app in apps.get_app_configs()}
    call_command("migrate", run_syncdb=True, verbosity=0)


def main(arguments: list[str]) -> None:
    options = parse(arguments)
    with temporary_database():
        from assessments.offline.services import assess_files  # its models need Django to be set up

        assess_files(options)


@contextmanager
def temporary_database() -> Iterator[None]:
    """Set Django up on a database in memory and a data folder, both of which are gone afterwards."""
    with TemporaryDirectory(prefix="alarmreg-") as home:
        os.environ.update(ALARMREG_HOME=home, DATABASE_URL="sqlite://:memory:", CELERY_BROKER_URL="memory://localhost")
        django.setup()
        try:
            create_tables()
            yield
        finally:
            connections.close_all()
