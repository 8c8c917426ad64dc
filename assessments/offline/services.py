"""The steps of `alarmreg assess`, by the services that the site itself uses."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time
from pathlib import Path

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import Actor, actor_on
from alarmreg.core.jobs import run_now
from alarmreg.core.services.sites import create_site
from alarmreg.dcs.native_formats import format_of
from alarmreg.dcs.services import import_snapshot
from alarmreg.imports.findings import Message
from alarmreg.imports.register_columns import REGISTER
from alarmreg.imports.services import import_table
from alarmreg.journal.services import import_journal
from alarmreg.tabular import read_tables
from alarmreg.tabular.archives import sources
from alarmreg.tabular.questions import parse_answers
from assessments.reports.documents.audit import audit
from assessments.reports.render import render_report
from assessments.reports.scope import ReportScope, recomputed_standings
from assessments.verdicts.models import StandingQuerySet
from assessments.verdicts.selectors import outcome_counts, standings_of, worst_first
from assessments.verdicts.serializers import verdict_of_record


def assess_files(options: Namespace) -> None:
    actor = temporary_site(options.register.stem, options.timezone)
    load(actor, options)
    as_of = options.as_of or actor.site.today()
    standings = recomputed_standings(actor.site, as_of)
    if options.report:
        files = render_report(audit(ReportScope(actor.site, as_of, "the command line", from_files=True)))
        with file_errors_named(options.report):
            options.report.write_bytes(files.pdf)
        warn(files.warnings)
    if options.json:
        print(json.dumps({"verdicts": [verdict_of_record(standing) for standing in standings]}, indent=1))
    else:
        print(*summary(standings_of(actor.site)), sep="\n")


def temporary_site(name: str, time_zone: str) -> Actor:
    user = User.objects.create(username="assess", is_superuser=True)
    try:
        return actor_on(create_site(user, slug="files", name=name[:100], time_zone=time_zone).slug, user)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error


def load(actor: Actor, options: Namespace) -> None:
    """Import the files. Journals that name their console go first, so that a register that names none joins the only one."""
    shared = {"console": options.console, "date_order": options.date_order}
    answers = parse_answers(getattr(options, "answer", ()))
    native_exports = list(filter(is_native_export, options.journals))
    journals = [path for path in options.journals if path not in native_exports]
    named = list(filter(names_console, journals))

    def load_journals(paths: Sequence[Path]) -> None:
        if paths:
            with open_files(paths) as files:
                job = import_journal(
                    actor, files, layout=options.layout, start=options.start, end=options.end, **shared
                )
                warn(run_now(job)["warnings"])

    goes_first = named if named and not names_console(options.register) else []
    load_journals(goes_first)
    with open_files([options.register]) as files:
        register_job = import_table(actor, "register", files, face_value=True, answers=answers, **shared)
        warnings = run_now(register_job)["warnings"]
    warn([str(Message(**warning)) for warning in warnings])
    load_journals([path for path in journals if path not in goes_first])
    if snapshots := [*getattr(options, "snapshot", ()), *native_exports]:
        load_snapshot(actor, snapshots, options.console, options.as_of, answers)


def load_snapshot(
    actor: Actor, paths: Sequence[Path], console: str, as_of: date | None, answers: dict[str, str]
) -> None:
    """Import these files as one DCS snapshot, which is dated at the end of the day that is judged."""
    taken_at = timezone.now()
    if as_of:
        taken_at = min(taken_at, datetime.combine(as_of, time(23, 59, 59), actor.site.zone))
    with open_files(paths) as files:
        result = run_now(import_snapshot(actor, files, console=console, taken_at=taken_at, answers=answers))
    warn([str(Message(**warning)) for warning in result["warnings"]])


def is_native_export(path: Path) -> bool:
    """Whether a file that was given among the journals is a control system's own export of its settings."""
    with file_errors_named(path):
        return any(map(format_of, sources(path, path.name)))


def names_console(path: Path) -> bool:
    with file_errors_named(path):
        for table in read_tables(path):
            if "console" in map(REGISTER.recognise, table.headers):
                return True
    return False


def warn(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"warning: {note}", file=sys.stderr)


@contextmanager
def file_errors_named(path: Path) -> Iterator[None]:
    """Turn an error of the operating system into one that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error


@contextmanager
def open_files(paths: Sequence[Path]) -> Iterator[list[File[bytes]]]:
    with ExitStack() as stack:
        files = []
        for path in paths:
            with file_errors_named(path):
                files.append(File(stack.enter_context(path.open("rb")), name=path.name))
        yield files


def summary(standings: StandingQuerySet) -> Iterator[str]:
    for standing in worst_first(standings):
        judgement = standing.summary
        if judgement:
            yield f"{standing.claim}\n  {judgement.headline}"
            for reason in judgement.reasons:
                yield f"  - {reason}"
        else:
            yield f"{standing.claim}\n  {standing.error}"
    totals = outcome_counts(standings)
    counts = ", ".join(f"{each['count']} {each['label'].lower()}" for each in totals)
    yield f"\n{counts}" if standings else "The register has no claim. A row with a claimed_pfd makes one."
