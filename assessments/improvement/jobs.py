"""The background jobs that replay a console's journal and plan its work."""

import time

from django.urls import reverse

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, handles, report_progress
from alarmreg.core.models import Job
from alarmreg.core.services.uploads import local_paths
from assessments.improvement import headlines
from assessments.improvement.draft_designs import SiteDesign, design_from_drafts, draft_changes
from assessments.improvement.inputs import ReplayRequest
from assessments.improvement.models import Calculation, ConsolePlan, ConsoleReplay
from assessments.improvement.modes import RangeModes
from assessments.improvement.services.calculations import design_from_rows
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm
from assessments.replay import FixedLine, PlanOptions, plan, read_design, replay
from assessments.replay.comparison import Progress
from assessments.replay.site_guard import guard_for

PROGRESS_INTERVAL_S = 0.25


@handles("replay", Ability.READ)
def run_replay(actor: Actor, job: Job) -> Result:
    stored = ConsoleReplay.objects.get(job=job)
    report_progress(job, 0.05, "Reading the design")
    console_range = _range_of(stored)
    design, cannot_tell, warnings = _design_of(stored, console_range)
    report_progress(job, 0.1, "Reading the journal")
    result = replay(
        console_range.analysis,
        design,
        policy=console_range.policy,
        timezone=actor.site.time_zone,
        progress=_progress_of(job),
    )
    result = result.model_copy(update={"warnings": [*warnings, *result.warnings]})
    stored.content = result.model_dump(mode="json")
    stored.cannot_tell = list(cannot_tell)
    stored.save()
    return {
        "headline": headlines.of_replay(stored.console, result),
        "replay": stored.pk,
        "warnings": [*cannot_tell, *result.warnings],
        "url": reverse("api:replay-detail", args=[actor.site.slug, stored.pk]),
    }


def _design_of(stored: ConsoleReplay, console_range: ConsoleRange) -> SiteDesign:
    if stored.request is None:
        with local_paths(stored.job) as paths:
            file = read_design(paths[0], stored.source)
        return SiteDesign(file.design(stored.console.name), warnings=file.warnings)
    request = ReplayRequest.model_validate(stored.request)
    if request.drafts is None:
        return SiteDesign(design_from_rows(console_range, request.rows or ()))
    drafts = draft_changes(stored.site, request.drafts, console_range.policy)
    return design_from_drafts(console_range, drafts.get(stored.console_id, []))


@handles("plan", Ability.EDIT)
def run_plan(actor: Actor, job: Job) -> Result:
    stored = ConsolePlan.objects.get(job=job)
    if stored.content is None:  # work may already have been taken from what an earlier attempt stored
        _make_plan(stored)
    return {
        "headline": headlines.of_plan(stored.console, stored.result),
        "plan": stored.pk,
        "warnings": stored.result.warnings,
        "url": reverse("api:plan-detail", args=[actor.site.slug, stored.pk]),
    }


def _make_plan(stored: ConsolePlan) -> None:
    report_progress(stored.job, 0.05, "Reading the journal and the IPL claims")
    console_range = _range_of(stored)
    modes = RangeModes(console_range)
    for label, (unit, mode) in modes.by_label.items():
        stored.modes[label] = (unit, [mode])
    request = stored.options
    fixed = []
    for line in request.fixed:
        change = modes.change_for(line.change)
        fixed.append(FixedLine(work=line.work, change=change))
        if change.mode:
            stored.modes[change.mode] = (line.change.mode_unit, line.change.suppressed_in_modes)

    result = plan(
        console_range.analysis,
        PlanOptions(**{**dict(request), "fixed": fixed}),
        policy=console_range.policy,
        guard=guard_for(stored.console),
        modes=modes.for_the_planner(),
        progress=_progress_of(stored.job),
    )
    stored.content = result.model_dump(mode="json")
    stored.journal_version = console_range.memory.fingerprint.before_batches
    stored.save()


def _range_of(stored: Calculation) -> ConsoleRange:
    """The range that was asked for, as the journal now covers it. Its ends are noted on `stored`."""
    console_range = RangeForm(stored.range_parameters).study(stored.console)
    extent = console_range.covered.extent
    if extent is None:
        raise InputError(console_range.why_unknown())
    stored.start = extent.start
    stored.end = extent.end
    return console_range


def _progress_of(job: Job) -> Progress:
    """A callback that writes to the job's row a few times a second at most."""
    last_written = 0.0

    def report(share: float, doing: str) -> None:
        nonlocal last_written
        if time.monotonic() - last_written >= PROGRESS_INTERVAL_S:
            last_written = time.monotonic()
            report_progress(job, 0.15 + 0.85 * share, doing)

    return report
