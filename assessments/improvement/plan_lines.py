"""A plan's lines beside today's record: the alarm that each is about, and any work that is already in hand."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from alarmreg.common.formatting import as_text
from alarmreg.dcs.comparison import Setting
from alarmreg.dcs.selectors import latest_snapshot, settings_in
from alarmreg.journal import store
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from assessments.improvement.draft_designs import DELAYS, baseline_revisions
from assessments.improvement.inputs import DesignRow
from assessments.improvement.models import ConsolePlan, PlannedWork
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import Placement, RegisterIndex
from assessments.replay import WORK_LABELS, ClaimResult, PlanLine, TargetResult
from assessments.verdicts.models import Verdict

DELAY_WORDS = {"on_delay_s": "on-delay", "off_delay_s": "off-delay"}


@dataclass(frozen=True)
class SiteLine:
    """One line of a plan, as the site stands now."""

    line: PlanLine
    row: DesignRow
    placement: Placement
    alarm: Alarm | None  # if the register certainly has it
    baseline: AlarmRevision | None  # of that alarm, to which a delay is added
    in_dcs: Setting | None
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
        """The fields that a draft would be given. A delay is added to today's, and never shortens a draft's."""
        row = self.row
        latest = self.alarm.latest if self.alarm else AlarmRevision()
        values: dict[str, Any] = {}
        for name in DELAYS:
            if added := getattr(row, name):
                values[name] = max(self._delay_today(name) + added, getattr(latest, name) or 0)
        if row.trigger_tag:
            values |= row.model_dump(include=set(AlarmRevision.TRIGGER_FIELDS))
        if row.mode_unit:
            values["mode_unit"] = row.mode_unit
            values["suppressed_in_modes"] = list(dict.fromkeys([*latest.suppressed_in_modes, *row.suppressed_in_modes]))
        return values

    def _delay_today(self, name: str) -> float:
        """The register's, or for an alarm that it lacks, the DCS's."""
        return getattr(self.baseline or self.in_dcs, name, None) or 0.0

    @property
    def _added_delays(self) -> list[str]:
        return [name for name in DELAYS if getattr(self.row, name)]

    @property
    def delay_conflict(self) -> str:
        """A sentence if the DCS and the register differ on a delay that the line adds to, or blank."""
        for name in self._added_delays:
            in_dcs = getattr(self.in_dcs, name, None)
            if in_dcs is not None and in_dcs != self._delay_today(name):
                delays = f"{as_text(in_dcs)} s in the DCS and {as_text(self._delay_today(name))} s in the register"
                return f"The {DELAY_WORDS[name]} of {self.key} is {delays}. Settle that first."
        return ""

    @property
    def delay_note(self) -> str:
        """What each delay would come to, if the alarm has one already."""
        if self.delay_conflict:
            return self.delay_conflict
        sentences = []
        for name in self._added_delays:
            if today := self._delay_today(name):
                total = today + getattr(self.row, name)
                sentences.append(f"That takes its {DELAY_WORDS[name]} from {as_text(today)} to {as_text(total)} s.")
        return " ".join(sentences)

    @property
    def returning_credits(self) -> list[str]:
        return [claim.after.label for claim in self.claims if claim.credit_returns]


def lines_of(plan: ConsolePlan, console_range: ConsoleRange) -> list[SiteLine]:
    result = plan.result
    policy = console_range.policy
    index = RegisterIndex(console_range)
    placements = [index.place(policy.key(*_key(line))) for line in result.lines]
    ids = [placement.alarm_id for placement in placements if placement.alarm_id]
    alarms = plan.site.alarms.select_related("latest", "approved").in_bulk(ids)
    baselines = baseline_revisions(alarms.values())
    snapshot = latest_snapshot(plan.console)
    dcs_settings = settings_in(snapshot, policy) if snapshot else {}
    in_hand = _work_in_hand(plan)
    lines = []
    for line, placement in zip(result.lines, placements, strict=True):
        alarm = None if placement.status == "near" else alarms.get(placement.alarm_id)
        site_line = SiteLine(
            line=line,
            row=plan.row_of(line),
            placement=placement,
            alarm=alarm,
            baseline=baselines[alarm.pk] if alarm else None,
            in_dcs=dcs_settings.get(_key(line)) or dcs_settings.get(placement.key),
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
