"""The import of a table, as a job: read, plan, then write all of it or nothing."""

from collections.abc import Callable, Sequence

from django.db import transaction

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import writing
from alarmreg.core.jobs import JobError, Result, handles, report_progress
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths, titled
from alarmreg.display import counted
from alarmreg.errors import ConflictError
from alarmreg.imports.columns import REGISTER, SCENARIOS, Columns
from alarmreg.imports.findings import Findings
from alarmreg.imports.plans import Plan
from alarmreg.imports.register import RegisterPlanner
from alarmreg.imports.rows import Reader, Row, UnmappedError
from alarmreg.imports.scenarios import plan_scenarios

ERRORS_QUOTED = 20


@handles("register", Ability.EDIT)
def import_register(actor: Actor, job: Job) -> Result:
    return import_table(
        actor, job, REGISTER, lambda plan, rows: RegisterPlanner(plan, job.options.get("console", "")).add(rows)
    )


@handles("scenarios", Ability.EDIT)
def import_scenarios(actor: Actor, job: Job) -> Result:
    return import_table(actor, job, SCENARIOS, plan_scenarios)


def import_table(actor: Actor, job: Job, columns: Columns, make_plan: Callable[[Plan, Sequence[Row]], None]) -> Result:
    options, uploads, findings = job.options, list(job.uploads.all()), Findings()
    reader = Reader(columns, findings, options.get("date_order"), options.get("mapping", {}))
    report_progress(job, 0.1, "Reading the rows")
    try:
        with local_paths(job) as paths:
            rows = reader.read(paths, [upload.name for upload in uploads])
    except UnmappedError as error:
        raise JobError(str(error), {"needs_mapping": True, **columns_as_read(reader)}) from error
    dry_run = bool(options.get("dry_run"))
    report_progress(job, 0.4, f"{'Checking' if dry_run else 'Checking and saving'} {counted(len(rows), 'row')}")
    with writing(actor, Ability.EDIT):
        plan = Plan(actor, findings, face_value=options.get("face_value", False))
        make_plan(plan, rows)
        result = {
            "dry_run": dry_run,
            "rows": len(rows),
            **columns_as_read(reader),
            **plan.summary(),
            **findings.listed(),
        }
        if findings.errors:
            raise JobError(refusal(findings), result)
        if options.get("basis", result["basis"]) != result["basis"]:
            raise ConflictError(
                "Some of these records have changed since the preview. Nothing was saved; preview it again."
            )
        if dry_run:
            transaction.set_rollback(True)  # planning made the consoles that were new
        else:
            plan.write(f"Imported from {titled(uploads)}")
    return {"headline": f"{'Preview' if dry_run else 'Imported'}: {result['counts'] or 'nothing'}", **result}


def columns_as_read(reader: Reader) -> Result:
    return {"columns": list(reader.understood.items()), "samples": reader.samples}


def refusal(findings: Findings) -> str:
    quoted, more = findings.errors[:ERRORS_QUOTED], len(findings.errors) - ERRORS_QUOTED
    lines = [f"Nothing was saved, because of {counted(len(findings.errors), 'error')}.", *map(str, quoted)]
    return "\n".join([*lines, f"… and {more:,} more."] if more > 0 else lines)
