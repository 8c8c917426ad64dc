"""Importing a table of tests, training and audits: all of it or nothing."""

from collections.abc import Sequence

from django.db.models import QuerySet

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import JobError, Result, write_once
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
    misread = passes_no_longer_in_file(job, log.records, findings)
    result = {"dry_run": job.options["dry_run"], **summary_of(log), **findings.listed()}
    waiting = f"; {log.waiting:,} left out until a near match is confirmed" if log.waiting else ""
    if result["dry_run"]:
        return {"headline": f"Preview: {pluralize_count(len(log.records), 'record')}{waiting}", **result}

    def write() -> Result:
        withdraw_misread_passes(actor, misread, reason=f"Its file was read again: {job.title}")
        record_seen_tags(actor.site, SeenTag.Source.EVIDENCE, log.near_tags)
        saved = record(actor, log.records)
        new = []
        for on_record, sent in zip(saved, log.records, strict=True):
            if on_record is sent:
                new.append(sent.pk)
        known = len(saved) - len(new)
        headline = f"Imported {pluralize_count(len(new), 'record')}; {known:,} already on record{waiting}"
        return {"headline": headline, "new": len(new), "records": new, **result}

    return write_once(actor, job, write)


def summary_of(log: LogReader) -> Result:
    shown = []
    for evidence in sorted(log.records, key=lambda evidence: evidence.passed)[:MAX_SHOWN]:  # failures first
        shown.append(
            {
                "alarm": str(evidence.alarm),
                "kind": evidence.get_kind_display(),
                "done_on": str(evidence.done_on),
                "passed": evidence.passed,
            }
        )
    passed = sum(evidence.passed for evidence in log.records)
    return {"passed": passed, "failed": len(log.records) - passed, "waiting": log.waiting, "as_read": shown}


def passes_no_longer_in_file(job: Job, records: Sequence[Evidence], findings: Findings) -> list[Evidence]:
    """The passes that an earlier import made of these files, and that they are no longer read to hold."""
    identities = {evidence.identity for evidence in records}
    passes = []
    for earlier in job.site.jobs.filter(pk__in=job.options.get("replaces", ())):
        for evidence in records_made_by(earlier):
            if evidence.identity in identities:
                continue
            if evidence.passed:
                passes.append(evidence)
                message = f"The file no longer gives the passed {evidence}, so that record is withdrawn."
            else:
                message = f"The file no longer gives the failed {evidence}. It counts until an approver withdraws it."
            findings.warn(Location("The earlier import", 0, {}), "", message, kind=f"misread {evidence.passed}")
    return passes


def records_made_by(job: Job) -> list[Evidence]:
    """The records of an import that are not withdrawn. One that did not list them is known by its user and its time."""
    records: QuerySet[Evidence] = job.site.evidence.filter(
        imported=True, withdrawn_at=None, recorded_by=job.user, created_at__range=(job.created_at, job.finished_at)
    )
    made = list(records.select_related("alarm"))
    listed = (job.result or {}).get("records")
    if listed is None:
        return made
    ids = set(listed)
    return [evidence for evidence in made if evidence.pk in ids]
