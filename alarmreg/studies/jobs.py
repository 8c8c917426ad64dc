"""The import of a study's scenarios, as a job."""

from copy import deepcopy

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, report_progress
from alarmreg.core.models import Job
from alarmreg.core.services.uploads import local_paths
from alarmreg.imports.findings import Findings
from alarmreg.imports.jobs import handles_table, plan_and_write
from alarmreg.imports.plans import ImportPlan
from alarmreg.register.models import SeenTag
from alarmreg.register.tag_matching import record_seen_tags
from alarmreg.studies.columns import SCENARIOS
from alarmreg.studies.drafts import ScenarioDraft
from alarmreg.studies.open_pha import read_study
from alarmreg.studies.open_pha_file import is_study
from alarmreg.studies.planner import StudyPlanner
from alarmreg.studies.previews import scenarios_as_read
from alarmreg.studies.sheet_reader import read_workbook


@handles_table(SCENARIOS, Ability.EDIT)
def import_scenarios(actor: Actor, job: Job) -> Result:
    findings = Findings.for_job(job)
    report_progress(job, 0.1, "Reading the scenarios")
    drafts = read_drafts(job, findings)
    tags: set[str] = set()

    def fill(plan: ImportPlan) -> Result:
        planner = StudyPlanner(plan)
        planned = deepcopy(drafts)
        unmatched = planner.add(planned)
        tags.update(filter(None, planner.tags))
        return {"unmatched": unmatched, "as_read": [] if findings.errors else scenarios_as_read(planned)}

    def record_tags() -> None:
        if tags:
            record_seen_tags(actor.site, SeenTag.Source.STUDY, tags)

    return plan_and_write(actor, job, findings, fill, also_write=record_tags)


def read_drafts(job: Job, findings: Findings) -> list[ScenarioDraft]:
    with local_paths(job) as paths:
        names = [upload.name for upload in job.uploads.all()]
        files = list(zip(paths, names, strict=True))
        studies = [file for file in files if is_study(*file)]
        if not studies:
            return read_workbook(job, paths, findings)
        if len(studies) < len(files):
            raise InputError("Import Open-PHA studies and workbooks one kind at a time.")
        drafts = []
        for path, name in studies:
            drafts += read_study(path, name, findings)
        return drafts
