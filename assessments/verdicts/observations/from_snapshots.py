"""What the cells of DCS snapshots observe of one alarm. An absent column or a blank cell observes nothing."""

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime

from alarmreg.dcs.history import ActiveSnapshot, SettingsHistory, SettingsRun
from alarmreg.names import canonical_condition
from alarmreg.register.policy import Policy
from assessments.verdicts.judge.observations import absence, observations_in
from assessments.verdicts.observations.entries import Identity, ReportedName, TimelineEntry, Unavailability


def snapshot_entries(
    history: SettingsHistory,
    names: Sequence[ReportedName],
    alarm: Identity,
    policy: Policy,
    *,
    near: Collection[datetime],
    was_its_console: Callable[[ActiveSnapshot], bool],
) -> Iterator[TimelineEntry]:
    """The entries from one console's snapshots.

    A run of like snapshots is told by its first and last, and by those `near` to the given times.
    """
    places_near = history.places_around(near) if near else set()
    own_runs = []
    for name in names:
        for run in history.runs_of(name.tag):
            condition = canonical_condition(run.setting.condition, policy.condition_aliases)
            if not alarm.may_be(condition):
                continue
            is_trusted = name.is_certain and alarm.can_only_be(condition)
            if is_trusted:
                own_runs.append(run)
            places = {run.last, *(place for place in places_near if run.first <= place <= run.last)}
            if run.first > 0 or run.setting.is_unavailable:  # otherwise it neither starts nor ends anything
                places.add(run.first)
            for place in sorted(places):
                for observation in observations_in(
                    run.setting, history.exports[place].taken_at, name.console, name.near_match
                ):
                    is_open = observation.is_unavailable or observation.is_unknown
                    switch = Unavailability("state", alarm.key.condition) if is_open else None
                    yield TimelineEntry(observation, switch, is_trusted=is_trusted)

    if export := _latest_without(history.exports, own_runs, was_its_console):
        yield TimelineEntry(absence(export.taken_at, names[0].console))


def _latest_without(
    exports: Sequence[ActiveSnapshot], runs: Sequence[SettingsRun], was_its_console: Callable[[ActiveSnapshot], bool]
) -> ActiveSnapshot | None:
    """The latest snapshot of the alarm's own console that lacks it, unless a later one of that console has it."""
    last_present = max((run.last for run in runs), default=-1)
    for export in reversed(exports[last_present + 1 :]):
        if was_its_console(export):
            return export
    return None
