from copy import deepcopy

from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, handles, report_progress
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings
from alarmreg.imports.jobs import carry_out
from alarmreg.studies.drafts import Draft
from alarmreg.studies.open_pha import is_study, read_study
from alarmreg.studies.planning import StudyPlanner
from alarmreg.studies.workbook import read_workbook


@handles("scenarios", Ability.EDIT)
def import_scenarios(actor: Actor, job: Job) -> Result:
    findings = Findings()
    report_progress(job, 0.1, "Reading the scenarios")
    drafts = read_drafts(job, findings)
    return carry_out(actor, job, findings, lambda plan: {"unmatched": StudyPlanner(plan).add(deepcopy(drafts))})


def read_drafts(job: Job, findings: Findings) -> list[Draft]:
    with local_paths(job) as paths:
        files = [(path, upload.name) for path, upload in zip(paths, job.uploads.all(), strict=True)]
        studies = [file for file in files if is_study(*file)]
        if not studies:
            return read_workbook(job, paths, findings)
        if len(studies) < len(files):
            raise InputError("Import Open-PHA studies and workbooks one kind at a time.")
        return [draft for path, name in studies for draft in read_study(path, name, findings)]
