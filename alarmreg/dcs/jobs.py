import hashlib
import json
from datetime import datetime

from django.db import transaction

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, writing
from alarmreg.core.jobs import JobError, Result, handles, report_progress
from alarmreg.core.models import Console, Job
from alarmreg.core.services.sites import consoles_named
from alarmreg.core.signals import consoles_changed
from alarmreg.core.uploads import local_paths
from alarmreg.dcs.models import Configuration, DcsSnapshot
from alarmreg.dcs.reading import read_settings
from alarmreg.dcs.routing import by_console
from alarmreg.dcs.selectors import unauthorised_changes
from alarmreg.dcs.settings import Setting
from alarmreg.display import counted
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings
from alarmreg.imports.jobs import refusal
from alarmreg.register.models import policy_of


@handles("dcs-config", Ability.INGEST)
def import_snapshot(actor: Actor, job: Job) -> Result:
    findings, dry_run = Findings(), job.options["dry_run"]
    report_progress(job, 0.1, "Reading the settings")
    with local_paths(job) as paths:
        rows = read_settings(paths, [upload.name for upload in job.uploads.all()], findings)
    groups = by_console(actor.site, policy_of(actor.site), rows, job.options["console"], findings)
    if findings.errors:  # a snapshot with rows left out would show their alarms as missing
        raise JobError(refusal(findings), findings.listed())
    if not rows:
        raise InputError("The file has no alarm below its header.")
    report_progress(job, 0.6, "Comparing with the register")
    with writing(actor, Ability.INGEST):
        consoles = consoles_named(actor, groups)
        if not job.dcs_snapshots.exists():
            for name, settings in groups.items():
                store(actor, job, consoles[name], settings)
        summary = [
            {
                "id": console.pk,
                "console": console.name,
                "alarms": len(groups[name]),
                "unauthorised_changes": unauthorised_changes(console),
            }
            for name, console in consoles.items()
        ]
        transaction.set_rollback(dry_run)
    headline = (
        f"{'Preview' if dry_run else 'Imported'}: the settings of {counted(sum(map(len, groups.values())), 'alarm')}"
    )
    return {"headline": headline, "dry_run": dry_run, "consoles": summary, **findings.listed()}


def store(actor: Actor, job: Job, console: Console, settings: list[Setting]) -> None:
    content = [setting.model_dump(mode="json", exclude_defaults=True) for setting in settings]
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    Configuration.objects.bulk_create([Configuration(digest, content)], ignore_conflicts=True)
    taken_at = datetime.fromisoformat(job.options["taken_at"])
    snapshot = DcsSnapshot.objects.create(
        site=actor.site, console=console, job=job, configuration_id=digest, taken_at=taken_at
    )
    log(actor, "imported", snapshot, {"taken_at": (None, taken_at), "digest": (None, digest)}, reason=job.title)
    consoles_changed.send(DcsSnapshot, site=actor.site, consoles=[console], cause=f"A {snapshot} was imported")
