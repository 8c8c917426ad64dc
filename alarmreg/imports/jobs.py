"""The import of a table, as a job: read, plan, then write all of it or nothing."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from alarmreg.common.errors import ConflictError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Handler, JobError, Result, handles, report_progress, write_once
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


class _StalePlanError(Exception):
    """Records that the plan rests on were written while it was being made."""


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


def plan_and_write(
    actor: Actor, job: Job, findings: Findings, fill: FillPlan, also_write: Callable[[], None] | None = None
) -> Result:
    """Plan while others go on working, and lock the site only to write.

    `findings` are those of reading the files. `also_write` is called in the transaction that writes the plan.
    """

    def write(plan: ImportPlan, result: Result) -> Result:
        plan.write(f"Imported from {job_title(list(job.uploads.all()))}")
        if also_write:
            also_write()
        return result

    def write_unless_stale(plan: ImportPlan, result: Result) -> Result:
        if plan.grounds.have_moved():
            raise _StalePlanError
        return write(plan, result)

    for _ in range(UNLOCKED_TRIES):
        plan, result = _planned(actor, job, findings, fill)
        if result["dry_run"]:
            return result
        report_progress(job, 0.7, f"Saving {pluralize_count(len(plan.changes), 'change')}")
        with suppress(_StalePlanError):
            return write_once(actor, job, partial(write_unless_stale, plan, result))
    # People keep editing these very records, so now they must wait.
    return write_once(actor, job, lambda: write(*_planned(actor, job, findings, fill)))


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
    outcome = "Preview" if dry_run else "Imported"
    return plan, {"headline": f"{outcome}: {result['counts'] or 'nothing'}", **result}
