"""The import of a table, as a job: read, plan, then write all of it or nothing."""

from collections.abc import Callable

from alarmreg.common.errors import ConflictError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.jobs import Handler, JobError, Result, handles, mark_done, report_progress
from alarmreg.core.models import Job
from alarmreg.core.services.uploads import job_title
from alarmreg.imports.findings import Findings
from alarmreg.imports.plans import ImportPlan
from alarmreg.imports.reader import TableReader
from alarmreg.imports.register_columns import REGISTER
from alarmreg.imports.register_planner import RegisterPlanner
from alarmreg.imports.register_rows import register_rows
from alarmreg.imports.schema import SCHEMAS, TableSchema

UNLOCKED_TRIES = 2

FillPlan = Callable[[ImportPlan], Result]  # adds what was read to a plan, and gives more for the job's result


def handles_table(schema: TableSchema, ability: Ability) -> Callable[[Handler], Handler]:
    """Register the handler of a kind of table, which gives it the preview, the mapping page and the saved answers."""
    SCHEMAS[schema.kind] = schema
    return handles(schema.kind, ability)


@handles_table(REGISTER, Ability.EDIT)
def import_register(actor: Actor, job: Job) -> Result:
    reader = TableReader.for_job(job, REGISTER)
    report_progress(job, 0.1, "Reading the rows")
    rows = register_rows(reader, job)
    report_progress(job, 0.4, f"Checking {pluralize_count(len(rows), 'row')}")

    def fill(plan: ImportPlan) -> Result:
        RegisterPlanner(plan, job.options.get("console", "")).add(rows)
        return {"rows": len(rows)}

    return plan_and_write(actor, job, reader.findings, fill)


def plan_and_write(actor: Actor, job: Job, findings: Findings, fill: FillPlan) -> Result:
    """Plan while others go on working, and lock the site only to write. `findings` are those of reading the files."""
    for _ in range(UNLOCKED_TRIES):
        plan, result = _planned(actor, job, findings, fill)
        if result["dry_run"]:
            return result
        report_progress(job, 0.7, f"Saving {pluralize_count(len(plan.changes), 'change')}")
        with write_transaction(actor, Ability.EDIT):
            if not plan.grounds.have_moved():
                return _saved(job, plan, result)
    with write_transaction(actor, Ability.EDIT):  # people keep editing these very records, so now they must wait
        return _saved(job, *_planned(actor, job, findings, fill))


def _planned(actor: Actor, job: Job, findings: Findings, fill: FillPlan) -> tuple[ImportPlan, Result]:
    dry_run = bool(job.options.get("dry_run"))
    plan = ImportPlan(actor, findings.copy(), face_value=job.options.get("face_value", False))
    details = fill(plan)
    plan.finish()
    result = {"dry_run": dry_run, **details, **plan.summary(), **plan.findings.listed()}
    if plan.findings.errors:
        raise JobError(plan.findings.refusal(), result)
    if job.options.get("basis", result["basis"]) != result["basis"]:
        raise ConflictError(
            "Some of these records have changed since the preview. Nothing was saved; preview it again."
        )
    return plan, {"headline": f"{'Preview' if dry_run else 'Imported'}: {result['counts'] or 'nothing'}", **result}


def _saved(job: Job, plan: ImportPlan, result: Result) -> Result:
    plan.write(f"Imported from {job_title(list(job.uploads.all()))}")
    return mark_done(job, result)  # a second run would undo whatever was edited after the first
