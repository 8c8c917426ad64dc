"""Importing a table of tests, training and audits: all of it or nothing."""

from collections.abc import Sequence

from django.db.models import QuerySet

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.jobs import JobError, Result, mark_done
from alarmreg.core.models import Job
from alarmreg.evidence.columns import EVIDENCE
from alarmreg.evidence.models import Evidence
from alarmreg.evidence.reader import LogReader
from alarmreg.evidence.services import record, withdraw_misread_passes
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.jobs import handles_table
from alarmreg.imports.reader import TableReader
from alarmreg.register.models import SeenTag
from alarmreg.register.tag_matching import record_seen_tags

MAX_SHOWN = 100


@handles_table(EVIDENCE, Ability.EDIT)
def import_evidence(actor: Actor, job: Job) -> Result:
    reader = TableReader.for_job(job, EVIDENCE)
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
        return {"headline": f"Preview: {pluralize_count(len(log.records), 'record')}{waiting}", **result}
    with write_transaction(actor, Ability.EDIT):
        withdraw_misread_passes(actor, misread, reason=f"Its file was read again: {job.title}")
        record_seen_tags(actor.site, SeenTag.Source.EVIDENCE, log.near_tags)
        saved = record(actor, log.records)
        new = [each.pk for each, sent in zip(saved, log.records, strict=True) if each is sent]
        headline = (
            f"Imported {pluralize_count(len(new), 'record')}; {len(saved) - len(new):,} already on record{waiting}"
        )
        return mark_done(job, {"headline": headline, "new": len(new), "records": new, **result})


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
            findings.warn(Location("The earlier import", 0, {}), "", message, kind=f"misread {each.passed}")
    return passes


def made_by(job: Job) -> list[Evidence]:
    """Its records that still stand. An import that did not list them is known by who made them, and when."""
    records: QuerySet[Evidence] = job.site.evidence.filter(
        imported=True, withdrawn_at=None, recorded_by=job.user, created_at__range=(job.created_at, job.finished_at)
    )
    listed = (job.result or {}).get("records")
    ids = None if listed is None else set(listed)
    return [each for each in records.select_related("alarm") if ids is None or each.pk in ids]
