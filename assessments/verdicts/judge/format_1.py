"""Verdicts and reports of format 1 keep the journal's last state and the latest DCS snapshot, and no observations."""

from datetime import date, datetime, time
from typing import Protocol
from zoneinfo import ZoneInfo

from alarmreg.dcs.comparison import Setting
from assessments.kpis.results import AlarmStats
from assessments.verdicts.judge.observations import AVAILABLE, FACT_OF_STATE, Observation, absence, observations_in


class LatestSnapshot(Protocol):
    @property
    def taken_on(self) -> date: ...

    @property
    def setting(self) -> Setting | None: ...


def observations_of_format_1(
    conduct: AlarmStats, dcs: LatestSnapshot | None, time_zone: str
) -> tuple[Observation, ...]:
    """Where two are of one fact, the later in the list counts, so the journal's bad news comes last."""
    found: list[Observation] = []
    if dcs:
        taken_at = datetime.combine(dcs.taken_on, time(), ZoneInfo(time_zone))
        found += observations_in(dcs.setting, taken_at) if dcs.setting else [absence(taken_at)]
    if conduct.hidden_state:
        fact = FACT_OF_STATE[conduct.hidden_state]
        value = None if conduct.hidden_is_doubtful else not AVAILABLE[fact]
        journal = Observation(fact=fact, value=value, at=conduct.hidden_since, source="journal")
        if conduct.hidden_is_doubtful and _shows_unavailable(found):
            found.insert(0, journal)
        else:
            found.append(journal)
    if conduct.last_activation_log_only:
        found.append(Observation(fact="priority", value="log-only", at=None, source="activation", is_log_only=True))
    return tuple(found)


def _shows_unavailable(observations: list[Observation]) -> bool:
    return any(observation.is_unavailable for observation in observations)
