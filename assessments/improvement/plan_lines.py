"""A plan's lines beside today's record: the alarm that each is about, and any work that is already in hand."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from alarmreg.common.formatting import as_text
from alarmreg.journal import store
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from assessments.improvement.draft_designs import DELAYS
from assessments.improvement.inputs import DesignRow
from assessments.improvement.models import ConsolePlan, PlannedWork
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import Placement, RegisterIndex
from assessments.replay import WORK_LABELS, ClaimResult, PlanLine, TargetResult
from assessments.verdicts.models import Verdict


@dataclass(frozen=True)
class SiteLine:
    """One line of a plan, as the site stands now."""

    line: PlanLine
    row: DesignRow
    placement: Placement
    alarm: Alarm | None  # if the register certainly has it
    work: PlannedWork | None
    targets: list[TargetResult]  # that are met from this line on
    claims: list[ClaimResult]  # whose verdicts improve at this line

    @property
    def key(self) -> AlarmKey:
        return AlarmKey(self.row.tag, self.row.condition)

    @property
    def label(self) -> str:
        return WORK_LABELS[self.line.work]

    @property
    def revision(self) -> int | None:
        return self.alarm.latest.number if self.alarm else None

    @property
    def draft_values(self) -> dict[str, Any]:
        """The fields that a draft would be given. A delay is added to that of record, and never shortens a draft's."""
        row = self.row
        latest = self.alarm.latest if self.alarm else AlarmRevision()
        of_record = self.alarm.of_record if self.alarm else latest
        values: dict[str, Any] = {}
        for name in DELAYS:
            if added := getattr(row, name):
                values[name] = max((getattr(of_record, name) or 0) + added, getattr(latest, name) or 0)
        if row.trigger_tag:
            values |= row.model_dump(include=set(AlarmRevision.TRIGGER_FIELDS))
        if row.mode_unit:
            values["mode_unit"] = row.mode_unit
            values["suppressed_in_modes"] = list(dict.fromkeys([*latest.suppressed_in_modes, *row.suppressed_in_modes]))
        return values

    @property
    def existing_delays(self) -> list[str]:
        """A sentence for each delay that the line adds to, and does not start from nothing."""
        sentences = []
        for name in DELAYS:
            now = getattr(self.alarm.of_record, name) if self.alarm else None
            if now and getattr(self.row, name):
                delay = name.removesuffix("_s").replace("_", "-")
                sentences.append(f"Its {delay} would go from {as_text(now)} to {as_text(self.draft_values[name])} s.")
        return sentences


def lines_of(plan: ConsolePlan, console_range: ConsoleRange) -> list[SiteLine]:
    result = plan.result
    policy = console_range.policy
    index = RegisterIndex(console_range)
    placements = [index.place(policy.key(*_key(line))) for line in result.lines]
    ids = [placement.alarm_id for placement in placements if placement.alarm_id]
    alarms = plan.site.alarms.select_related("latest", "approved").in_bulk(ids)
    in_hand = _work_in_hand(plan)
    lines = []
    for line, placement in zip(result.lines, placements, strict=True):
        site_line = SiteLine(
            line=line,
            row=plan.row_of(line),
            placement=placement,
            alarm=None if placement.status == "near" else alarms.get(placement.alarm_id),
            work=in_hand.get((_key(line), line.work)),
            targets=[target for target in result.targets if target.line == line.number],
            claims=[claim for claim in result.claims if claim.line == line.number],
        )
        lines.append(site_line)
    return lines


def _key(line: PlanLine) -> AlarmKey:
    return AlarmKey(line.change.tag, line.change.condition)


def _work_in_hand(plan: ConsolePlan) -> dict[tuple[AlarmKey, str], PlannedWork]:
    """Work that is outstanding, or was done so lately that the plan's range still shows the alarm as it was."""
    is_in_hand = Q(state__in=PlannedWork.OUTSTANDING) | Q(state=PlannedWork.State.DONE, done_at__gt=plan.start)
    pieces = plan.console.planned_work.filter(is_in_hand).select_related("site")
    return {(work.key, work.kind): work for work in pieces}


def why_out_of_date(plan: ConsolePlan, console_range: ConsoleRange) -> str:
    """What has changed since a plan was made that could change it, or blank."""
    made_at = plan.job.finished_at or plan.job.created_at
    if plan.journal_version != store.fingerprint(plan.console).before_batches:
        return "A journal has been imported or withdrawn since this plan was made."
    if plan.site.philosophies.filter(created_at__gt=made_at).exists():
        return "The philosophy has changed since this plan was made."
    alarms = plan.site.alarms.on(plan.console)
    if Verdict.objects.filter(claim__alarm__in=alarms, judged_at__gt=made_at).exists():
        return "A verdict on this console has changed since this plan was made, so other credits may return."
    window = console_range.covered.extent
    days_behind = (window.end - plan.end).days if window and plan.end else 0
    if days_behind >= 7 and not plan.range_parameters:
        return "The journal has gone on for over a week since this plan was made."
    return ""
