"""Importing a table of tests, training and audits: all of it or nothing."""

from collections.abc import Sequence

from django.db.models import QuerySet

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import writing
from alarmreg.core.jobs import JobError, Result, conclude
from alarmreg.core.models import Job
from alarmreg.display import counted
from alarmreg.evidence.columns import EVIDENCE
from alarmreg.evidence.models import Evidence
from alarmreg.evidence.reading import LogReader
from alarmreg.evidence.services import record, withdraw_misread_passes
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.jobs import handles_table
from alarmreg.imports.rows import Reader
from alarmreg.register.matching import note_tags
from alarmreg.register.models import SeenTag

MAX_SHOWN = 100


@handles_table(EVIDENCE, Ability.EDIT)
def import_evidence(actor: Actor, job: Job) -> Result:
    reader = Reader.for_job(job, EVIDENCE)
    findings = reader.findings
    log = LogReader(actor, findings, job.options.get("record_kind", ""))
    for sheet in reader.sheets_of(job):
        log.add_sheet(sheet)
    if findings.errors:
        raise JobError(findings.refusal(), findings.listed())
    if not log.rows:
        raise JobError("The file has no rows below its header.", findings.listed())
    misread = misread_before(job, log.records, findings)
    result = {"dry_run": job.options["dry_run"], **summary_of(log), **findings.listed()}
    waiting = f"; {log.waiting:,} left out until a near match is confirmed" if log.waiting else ""
    if result["dry_run"]:
        return {"headline": f"Preview: {counted(len(log.records), 'record')}{waiting}", **result}
    with writing(actor, Ability.EDIT):
        withdraw_misread_passes(actor, misread, reason=f"Its file was read again: {job.title}")
        note_tags(actor.site, SeenTag.Source.EVIDENCE, log.near_tags)
        saved = record(actor, log.records)
        new = [each.pk for each, sent in zip(saved, log.records, strict=True) if each is sent]
        headline = f"Imported {counted(len(new), 'record')}; {len(saved) - len(new):,} already on record{waiting}"
        return conclude(job, {"headline": headline, "new": len(new), "records": new, **result})


def summary_of(log: LogReader) -> Result:
    shown = []
    for each in sorted(log.records, key=lambda each: each.passed)[:MAX_SHOWN]:  # failures first
        shown.append(
            {
                "alarm": str(each.alarm),
                "kind": each.get_kind_display(),
                "done_on": str(each.done_on),
                "passed": each.passed,
            }
        )
    passed = sum(each.passed for each in log.records)
    return {"passed": passed, "failed": len(log.records) - passed, "waiting": log.waiting, "as_read": shown}


def misread_before(job: Job, records: Sequence[Evidence], findings: Findings) -> list[Evidence]:
    """The passes that an earlier import made of these files, and that they are no longer read to hold."""
    identities = {each.identity for each in records}
    passes = []
    for earlier in job.site.jobs.filter(pk__in=job.options.get("replaces", ())):
        for each in made_by(earlier):
            if each.identity in identities:
                continue
            if each.passed:
                passes.append(each)
                message = f"The file no longer gives the passed {each}, so that record is withdrawn."
            else:
                message = f"The file no longer gives the failed {each}. It counts until an approver withdraws it."
            findings.warn(Place("The earlier import", 0, {}), "", message, kind=f"misread {each.passed}")
    return passes


def made_by(job: Job) -> list[Evidence]:
    """Its records that still stand. An import that did not list them is known by who made them, and when."""
    records: QuerySet[Evidence] = job.site.evidence.filter(
        imported=True, withdrawn_at=None, recorded_by=job.user, created_at__range=(job.created_at, job.finished_at)
    )
    listed = (job.result or {}).get("records")
    ids = None if listed is None else set(listed)
    return [each for each in records.select_related("alarm") if ids is None or each.pk in ids]
