from copy import deepcopy

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import writing
from alarmreg.core.jobs import Result, report_progress
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings
from alarmreg.imports.jobs import carry_out, handles_table
from alarmreg.imports.plans import Plan
from alarmreg.register.matching import note_tags
from alarmreg.register.models import SeenTag
from alarmreg.studies.columns import SCENARIOS
from alarmreg.studies.drafts import Draft
from alarmreg.studies.open_pha import read_study
from alarmreg.studies.open_pha_file import is_study
from alarmreg.studies.planning import StudyPlanner
from alarmreg.studies.previews import scenarios_as_read
from alarmreg.studies.sheet_reading import read_workbook


@handles_table(SCENARIOS, Ability.EDIT)
def import_scenarios(actor: Actor, job: Job) -> Result:
    findings = Findings.for_job(job)
    report_progress(job, 0.1, "Reading the scenarios")
    drafts = read_drafts(job, findings)
    tags: set[str] = set()

    def fill(plan: Plan) -> Result:
        planner = StudyPlanner(plan)
        planned = deepcopy(drafts)
        unmatched = planner.add(planned)
        tags.update(filter(None, planner.tags))
        return {"unmatched": unmatched, "as_read": [] if findings.errors else scenarios_as_read(planned)}

    result = carry_out(actor, job, findings, fill)
    if tags and not result["dry_run"]:
        with writing(actor, Ability.EDIT):
            note_tags(actor.site, SeenTag.Source.STUDY, tags)
    return result


def read_drafts(job: Job, findings: Findings) -> list[Draft]:
    with local_paths(job) as paths:
        files = [(path, upload.name) for path, upload in zip(paths, job.uploads.all(), strict=True)]
        studies = [file for file in files if is_study(*file)]
        if not studies:
            return read_workbook(job, paths, findings)
        if len(studies) < len(files):
            raise InputError("Import Open-PHA studies and workbooks one kind at a time.")
        return [draft for path, name in studies for draft in read_study(path, name, findings)]
