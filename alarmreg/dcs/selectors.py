"""Reading snapshots, and auditing a console against its latest."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from django.db.models import F

from alarmreg.core.models import Console
from alarmreg.dcs.comparison import LABELS, Difference, Setting, differences, leaves_open
from alarmreg.dcs.designs import NO_DESIGN, DesignInForce, UnitMode, designs_in_force, has_design
from alarmreg.dcs.models import Configuration, DcsSnapshot
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision, alarms_with_tags, policy_of
from alarmreg.register.policy import Policy


class DatedSetting(Setting):
    model_config = {"arbitrary_types_allowed": True}

    snapshot: DcsSnapshot


class ChangedAlarm(NamedTuple):
    alarm: Alarm
    differences: list[Difference]


@dataclass
class AuditResult:
    """How the DCS differs from the approved revisions of one console."""

    snapshot: DcsSnapshot
    matching: int = 0
    unconfirmed: int = 0  # nothing differs, but a setting is unknown or is an expression
    unapproved: int = 0  # in both, but with nothing approved to compare
    changed: list[ChangedAlarm] = field(default_factory=list)
    disabled: list[Alarm] = field(default_factory=list)
    missing: list[Alarm] = field(default_factory=list)
    unregistered: list[Setting] = field(default_factory=list)
    retired: list[Setting] = field(default_factory=list)  # still enabled in the DCS
    uncompared: Counter[str] = field(default_factory=Counter)  # by setting: approved values that it has no cell for
    designed: list[Alarm] = field(default_factory=list)  # suppressed or disabled, as their designs allowed at the time
    unit_modes: set[UnitMode] = field(default_factory=set)  # the modes whose settings were compared

    @property
    def unauthorised_changes(self) -> int:
        return len({*(change.alarm for change in self.changed), *self.disabled, *self.missing})

    @property
    def modes(self) -> list[UnitMode]:
        return sorted(self.unit_modes, key=str)

    def note(
        self,
        alarm: Alarm,
        approved: AlarmRevision,
        setting: Setting | None,
        policy: Policy,
        design: DesignInForce = NO_DESIGN,
    ) -> None:
        if setting is None:
            self.missing.append(alarm)
            return
        if design.unit_mode:
            self.unit_modes.add(design.unit_mode)
        if found := design.differences(approved, setting, policy):
            self.changed.append(ChangedAlarm(alarm, found))
        is_excused = design.excuses(setting)
        if not is_excused:
            self.disabled.append(alarm)
        elif setting.is_unavailable:
            self.designed.append(alarm)
        if found or not is_excused:
            return
        if leaves_open(approved, setting):
            self.unconfirmed += 1
        else:
            self.matching += 1

    def note_uncompared(self, approved: object, setting: Setting | None) -> None:
        if setting is None:
            return
        for name in LABELS:
            if getattr(approved, name) not in (None, "") and getattr(setting, name) in (None, ""):
                self.uncompared[name] += 1

    def note_others(self, settings: Mapping[AlarmKey, Setting], is_retired: Mapping[AlarmKey, bool]) -> None:
        """Sort out the settings that the console's alarms in use do not account for. `is_retired` has the register."""
        for key, setting in settings.items():
            if setting.enabled is False:
                continue
            if key not in is_retired:
                self.unregistered.append(setting)
            elif is_retired[key]:
                self.retired.append(setting)


@lru_cache(maxsize=32)
def _settings(digest: str) -> tuple[Setting, ...]:
    stored = Configuration.objects.get(pk=digest).settings
    return tuple(Setting(**values) for values in stored)


def settings_in(snapshot: DcsSnapshot, policy: Policy) -> dict[AlarmKey, Setting]:
    settings = {}
    for setting in _settings(snapshot.configuration_id):
        settings[policy.key(setting.tag, setting.condition)] = setting
    return settings


def latest_snapshot(console: Console, before: datetime | None = None) -> DcsSnapshot | None:
    in_force = console.dcs_snapshots.filter(withdrawn_at=None)
    return (in_force.filter(taken_at__lt=before) if before else in_force).first()


def setting_of(alarm: Alarm) -> DatedSetting | None:
    snapshot = latest_snapshot(alarm.of_record.console)
    policy = policy_of(alarm.site)
    setting = snapshot and settings_in(snapshot, policy).get(policy.key(alarm.tag, alarm.condition))
    return DatedSetting(**dict(setting), snapshot=snapshot) if snapshot and setting else None


def first_seen_enabled(
    console: Console, key: AlarmKey, policy: Policy, after: datetime, before: datetime
) -> datetime | None:
    """When a snapshot in this span first said outright that the alarm was enabled."""
    without: set[str] = set()
    for snapshot in console.dcs_snapshots.filter(taken_at__gt=after, taken_at__lt=before).reverse():
        if snapshot.configuration_id not in without:
            if (setting := settings_in(snapshot, policy).get(key)) and setting.enabled:
                return snapshot.taken_at
            without.add(snapshot.configuration_id)
    return None


def audit_of(console: Console, before: datetime | None = None) -> AuditResult | None:
    snapshot = latest_snapshot(console, before)
    if snapshot is None:
        return None
    policy = policy_of(console.site)
    return audit_against(snapshot, settings_in(snapshot, policy), policy)


def audit_against(snapshot: DcsSnapshot, settings: Mapping[AlarmKey, Setting], policy: Policy) -> AuditResult:
    """Compare a console's settings with its approved revisions.

    The snapshot need not be saved. Only the alarms that differ, or follow a unit, are read in full.
    """
    audit = AuditResult(snapshot)
    alarms = snapshot.console.site.alarms
    unseen = dict(settings)
    compared = {name: F(f"approved__{name}") for name in (*LABELS, "units", "mode_unit")}
    rows = alarms.on(snapshot.console).annotate(**compared).order_by()
    split_off = set(snapshot.console.site.splits.values_list("alarm", flat=True))  # no export has their names
    differing: dict[int, Setting | None] = {}
    for row in rows.values_list("pk", "tag", "condition", "approved", *compared, named=True):
        setting = unseen.pop(policy.key(row.tag, row.condition), None)
        if row.approved is None:
            audit.unapproved += setting is not None
            continue
        if row.pk in split_off and setting is None:
            continue
        audit.note_uncompared(row, setting)
        if setting is None or setting.is_unavailable or row.mode_unit or any(differences(row, setting, policy)):
            differing[row.pk] = setting
        elif leaves_open(row, setting):
            audit.unconfirmed += 1
        else:
            audit.matching += 1
    in_full = Alarm.objects.select_related("approved__decided_by").in_bulk(differing).values()
    designed = {}
    for alarm in in_full:
        if (setting := differing[alarm.pk]) and has_design(alarm.of_record):
            designed[alarm] = (alarm.of_record, setting)
    designs = designs_in_force(snapshot, designed)
    for alarm in sorted(in_full, key=attrgetter("tag_key", "condition_key")):
        audit.note(alarm, alarm.of_record, differing[alarm.pk], policy, designs.get(alarm, NO_DESIGN))
    others = alarms_with_tags(alarms.values_list("tag", "condition", "retired"), {key.tag for key in unseen})
    is_retired = {}
    for tag, condition, retired in others:
        is_retired[policy.key(tag, condition)] = retired
    audit.note_others(unseen, is_retired)
    return audit


def unauthorised_changes(console: Console) -> int | None:
    """The approved alarms that the latest snapshot has changed, disabled or not at all. None without a snapshot."""
    audit = audit_of(console)
    return audit.unauthorised_changes if audit else None
