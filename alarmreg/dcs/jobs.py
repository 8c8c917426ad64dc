"""The import of a DCS snapshot, as a job."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import chain, islice

from django.utils import timezone

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log
from alarmreg.core.jobs import JobError, Result, report_progress, write_once
from alarmreg.core.models import Console, Job
from alarmreg.core.services.sites import consoles_named
from alarmreg.core.services.uploads import local_paths
from alarmreg.core.signals import consoles_changed
from alarmreg.dcs.columns import SNAPSHOT
from alarmreg.dcs.comparison import Setting
from alarmreg.dcs.console_routing import by_console
from alarmreg.dcs.models import Configuration, DcsSnapshot
from alarmreg.dcs.native_formats import NativeReader
from alarmreg.dcs.reader import SettingRow, settings_in
from alarmreg.dcs.selectors import audit_against
from alarmreg.imports.jobs import handles_table
from alarmreg.imports.reader import TableReader
from alarmreg.names import AlarmKey, fold
from alarmreg.register.models import SeenTag, policy_of
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import record_seen_tags

MAX_SHOWN = 50


@handles_table(SNAPSHOT, Ability.INGEST)
def import_snapshot(actor: Actor, job: Job) -> Result:
    reader = TableReader.for_job(job, SNAPSHOT)
    findings = reader.findings
    dry_run = job.options["dry_run"]
    report_progress(job, 0.1, "Reading the settings")
    policy = policy_of(actor.site)
    native = NativeReader(policy, findings)
    rows = read_rows(job, reader, native)
    if findings.errors:  # a snapshot with rows left out would show their alarms as missing
        raise JobError(findings.refusal(), findings.listed())
    if not rows:
        raise JobError("The file has no alarm below its header.", findings.listed())
    groups = by_console(actor.site, policy, rows, job.options["console"], findings)
    report_progress(job, 0.6, "Comparing with the register")
    known = actor.site.console_names()
    taken_at = datetime.fromisoformat(job.options["taken_at"])
    summaries = {}
    for name, settings in groups.items():
        summaries[name] = summary_of(name, known.get(fold(name)), settings, policy, taken_at)

    def result(outcome: str) -> Result:
        count = pluralize_count(sum(map(len, groups.values())), "alarm")
        headline = f"{outcome}: the settings of {count}"
        details = {"consoles": list(summaries.values()), **findings.listed()}
        if native.titles:  # there are no columns to show, so the alarms themselves are
            details |= {"formats": native.titles, "as_read": first_settings(groups.values())}
        return {"headline": headline, "dry_run": dry_run, **details}

    def write() -> Result:
        withdraw_replaced(actor, job)
        for name, console in consoles_named(actor, groups).items():
            store(actor, job, console, groups[name].values())
            summaries[name] |= {"id": console.pk, "console": console.name}  # it may be new
        return result("Imported")

    return result("Preview") if dry_run else write_once(actor, job, write)


def read_rows(job: Job, reader: TableReader, native: NativeReader) -> list[SettingRow]:
    """The settings in the job's files, each of which is a control system's own export or else a table."""
    table_paths = []
    table_names = []
    with local_paths(job) as paths:
        for path, upload in zip(paths, job.uploads.all(), strict=True):
            if not native.accept(path, upload.name):
                table_paths.append(path)
                table_names.append(upload.name)
        rows = settings_in(reader.sheets(table_paths, table_names)) if table_paths else []
        return rows + native.rows()


def first_settings(consoles: Iterable[Mapping[AlarmKey, Setting]]) -> list[Result]:
    """A few alarms as they were read, for the preview."""
    settings = chain.from_iterable(console.values() for console in consoles)
    first = islice(settings, MAX_SHOWN)
    return [setting.model_dump(mode="json", exclude={"shown"}) for setting in first]


def summary_of(
    name: str,
    console: Console | None,
    settings: Mapping[AlarmKey, Setting],
    policy: Policy,
    taken_at: datetime | None = None,
) -> Result:
    """How one console's settings compare with the register. `console` is None if it is new."""
    audit = None
    if console:
        audit = audit_against(DcsSnapshot(console=console, taken_at=taken_at or timezone.now()), settings, policy)
    return {
        "id": console.pk if console else None,
        "console": console.name if console else name,
        "alarms": len(settings),
        "unknown": sum(setting.lacks_a_value for setting in settings.values()),
        "matching": audit.matching if audit else 0,
        "missing": len(audit.missing) if audit else 0,
        "unauthorised_changes": audit.unauthorised_changes if audit else 0,
    }


def withdraw_replaced(actor: Actor, job: Job) -> None:
    """Withdraw the snapshots that were made of the same files, which have the same date, when those are read again."""
    reason = "Its file was read again."
    for snapshot in actor.site.dcs_snapshots.filter(job__in=job.options.get("replaces", ()), withdrawn_at=None):
        row = DcsSnapshot.objects.filter(pk=snapshot.pk)
        row.update(withdrawn_at=timezone.now(), withdrawn_by=actor.user, withdrawal_reason=reason)
        log(actor, "withdrew", snapshot, {"taken_at": (snapshot.taken_at, None)}, reason=reason)
        consoles_changed.send(
            DcsSnapshot, site=actor.site, consoles=[snapshot.console], cause=f"A {snapshot} was read again"
        )


def store(actor: Actor, job: Job, console: Console, settings: Iterable[Setting]) -> None:
    content = []
    for setting in settings:
        content.append(setting.model_dump(mode="json", exclude_defaults=True))
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    Configuration.objects.bulk_create([Configuration(digest, content)], ignore_conflicts=True)
    taken_at = datetime.fromisoformat(job.options["taken_at"])
    snapshot = DcsSnapshot.objects.create(
        site=actor.site, console=console, job=job, configuration_id=digest, taken_at=taken_at
    )
    record_seen_tags(actor.site, SeenTag.Source.SNAPSHOT, [setting["tag"] for setting in content], console)
    log(actor, "imported", snapshot, {"taken_at": (None, taken_at), "digest": (None, digest)}, reason=job.title)
    consoles_changed.send(DcsSnapshot, site=actor.site, consoles=[console], cause=f"A {snapshot} was imported")
