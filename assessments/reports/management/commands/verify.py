from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from alarmreg.attachments.verification import attachment_faults
from alarmreg.common.errors import InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.models import Site
from assessments.reports.audit_trail import TrailCheck, check_trail
from assessments.reports.verification import attached_data, check_report


class Command(BaseCommand):
    help = (
        "Check every site's audit trail and attachments, or work a report's verdicts again and check it against its site. "
        "It names the first bad entry of a trail, each lost or changed attachment, and each verdict that differs. "
        "It exits with 1 at a fault."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "report",
            type=Path,
            nargs="?",
            metavar="REPORT.pdf",
            help="check this report alone; its site need not be here",
        )

    def handle(self, *args: Any, report: Path | None, **options: Any) -> None:
        faults = 0
        for finding in check_report_file(report) if report else check_sites():
            if finding.is_sound:
                self.stdout.write(finding.words)
            else:
                self.stderr.write(finding.words)
                faults += 1
        if faults:
            raise CommandError(f"Not verified: {pluralize_count(faults, 'fault')}.")


def sites() -> dict[str, Site]:
    is_set_up = Site._meta.db_table in connection.introspection.table_names()
    return Site.objects.in_bulk(field_name="slug") if is_set_up else {}


def check_sites() -> Iterator[TrailCheck]:
    if not (found := sites()):
        raise CommandError(f"There is no site in {settings.HOME}. ALARMREG_HOME chooses the data folder.")
    for site in found.values():
        yield check_trail(site)
        yield from check_attachments(site)


def check_attachments(site: Site) -> Iterator[TrailCheck]:
    faults = list(attachment_faults(site))
    for fault in faults:
        yield TrailCheck(False, f"{site.slug}: {fault}")
    if not faults and (count := site.attachments.count()):
        yield TrailCheck(True, f"{site.slug}: {pluralize_count(count, 'attachment')} checked, and none has changed.")


def check_report_file(path: Path) -> Iterator[TrailCheck]:
    try:
        pdf = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    data = attached_data(pdf, str(path))
    yield TrailCheck(True, data.title)
    yield from check_report(data, pdf, sites().get(data.site))
