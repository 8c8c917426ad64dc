from django.db import transaction

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import writing
from alarmreg.core.jobs import JobError, Result, handles, report_progress
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths, titled
from alarmreg.errors import ConflictError, InputError
from alarmreg.imports.findings import Findings
from alarmreg.imports.jobs import refusal
from alarmreg.imports.plans import Plan
from alarmreg.studies.drafts import Draft
from alarmreg.studies.open_pha import is_study, read_study
from alarmreg.studies.planning import StudyPlanner
from alarmreg.studies.workbook import read_workbook


@handles("scenarios", Ability.EDIT)
def import_scenarios(actor: Actor, job: Job) -> Result:
    findings, options, dry_run = Findings(), job.options, bool(job.options.get("dry_run"))
    report_progress(job, 0.1, "Reading the scenarios")
    drafts = read_drafts(job, findings)
    with writing(actor, Ability.EDIT):
        planner = StudyPlanner(Plan(actor, findings))
        planner.add(drafts)
        result = {"dry_run": dry_run, "unmatched": planner.unmatched, **planner.plan.summary(), **findings.listed()}
        if findings.errors:
            raise JobError(refusal(findings), result)
        if options.get("basis", result["basis"]) != result["basis"]:
            raise ConflictError(
                "Some of these records have changed since the preview. Nothing was saved; preview it again."
            )
        if dry_run:
            transaction.set_rollback(True)
        else:
            planner.plan.write(f"Imported from {titled(list(job.uploads.all()))}")
    return {"headline": f"{'Preview' if dry_run else 'Imported'}: {result['counts'] or 'nothing'}", **result}


def read_drafts(job: Job, findings: Findings) -> list[Draft]:
    with local_paths(job) as paths:
        files = [(path, upload.name) for path, upload in zip(paths, job.uploads.all(), strict=True)]
        studies = [file for file in files if is_study(*file)]
        if not studies:
            return read_workbook(job, paths, findings)
        if len(studies) < len(files):
            raise InputError("Import Open-PHA studies and workbooks one kind at a time.")
        return [draft for path, name in studies for draft in read_study(path, name, findings)]
