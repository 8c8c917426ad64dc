"""The import of a table, as a job: read, plan, then write all of it or nothing."""

from django.db import transaction

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import writing
from alarmreg.core.jobs import JobError, Result, conclude, handles, report_progress
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths, titled
from alarmreg.display import counted
from alarmreg.errors import ConflictError
from alarmreg.imports.columns import REGISTER
from alarmreg.imports.findings import Findings
from alarmreg.imports.plans import Plan
from alarmreg.imports.register import RegisterPlanner
from alarmreg.imports.rows import Reader, UnmappedError

ERRORS_QUOTED = 20


@handles("register", Ability.EDIT)
def import_register(actor: Actor, job: Job) -> Result:
    options, findings = job.options, Findings()
    reader = Reader(REGISTER, findings, options.get("date_order"), options.get("mapping", {}))
    report_progress(job, 0.1, "Reading the rows")
    try:
        with local_paths(job) as paths:
            rows = reader.read(paths, [upload.name for upload in job.uploads.all()])
    except UnmappedError as error:
        raise JobError(str(error), {"needs_mapping": True, **columns_as_read(reader)}) from error
    report_progress(
        job, 0.4, f"{'Checking' if options.get('dry_run') else 'Checking and saving'} {counted(len(rows), 'row')}"
    )
    with writing(actor, Ability.EDIT):
        plan = Plan(actor, findings, face_value=options.get("face_value", False))
        RegisterPlanner(plan, options.get("console", "")).add(rows)
        return carry_out(job, plan, {"rows": len(rows), **columns_as_read(reader)})


def carry_out(job: Job, plan: Plan, details: Result) -> Result:
    """Write the plan, unless it has errors or is only a preview. Call it inside the `writing` that made the plan."""
    dry_run = bool(job.options.get("dry_run"))
    result = {"dry_run": dry_run, **details, **plan.summary(), **plan.findings.listed()}
    if plan.findings.errors:
        raise JobError(refusal(plan.findings), result)
    if job.options.get("basis", result["basis"]) != result["basis"]:
        raise ConflictError(
            "Some of these records have changed since the preview. Nothing was saved; preview it again."
        )
    result = {"headline": f"{'Preview' if dry_run else 'Imported'}: {result['counts'] or 'nothing'}", **result}
    if dry_run:
        transaction.set_rollback(True)  # planning made the consoles that were new
        return result
    plan.write(f"Imported from {titled(list(job.uploads.all()))}")
    return conclude(job, result)  # a second run would undo whatever was edited after the first


def columns_as_read(reader: Reader) -> Result:
    return {"columns": list(reader.understood.items()), "samples": reader.samples}


def refusal(findings: Findings) -> str:
    quoted, more = findings.errors[:ERRORS_QUOTED], len(findings.errors) - ERRORS_QUOTED
    lines = [f"Nothing was saved, because of {counted(len(findings.errors), 'error')}.", *map(str, quoted)]
    return "\n".join([*lines, f"… and {more:,} more."] if more > 0 else lines)
