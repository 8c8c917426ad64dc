"""What an approver's rulings observe of one alarm."""

from collections.abc import Iterable, Iterator

from alarmreg.core.models import Status
from alarmreg.safety.models import Ruling
from assessments.verdicts.judge.observations import AVAILABLE, NOT_SET, SETTINGS, Fact, Observation
from assessments.verdicts.observations.entries import TimelineEntry


def ruling_entries(rulings: Iterable[Ruling]) -> Iterator[TimelineEntry]:
    for ruling in rulings:
        for fact, value in _values_of(ruling).items():
            yield TimelineEntry(
                Observation(fact=fact, value=value, at=ruling.start, source="ruling", by=str(ruling.approver))
            )


def _values_of(ruling: Ruling) -> dict[Fact, bool | float | str]:
    if ruling.kind == Ruling.Kind.CLOSURE:
        return {**AVAILABLE}
    if ruling.kind != Ruling.Kind.SETTINGS or ruling.alarm is None:
        return {}
    # The approver vouched for the settings that were approved at the time, and not for later ones.
    approved = ruling.alarm.revisions.filter(status=Status.APPROVED, decided_at__lte=ruling.created_at).first()
    values: dict[Fact, bool | float | str] = {"present": True}
    for fact in SETTINGS:
        value = getattr(approved, fact, None)
        if value is None and fact.endswith("_delay_s"):
            value = 0.0
        values[fact] = NOT_SET if value is None or value == "" else value
    return values
