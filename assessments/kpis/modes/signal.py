"""Reading a unit's mode from journal rows: `operating_mode` events, and the rows that its rules name. No Django."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from alarmreg.journal.events import EVERY_CONDITION, UNAVAILABLE_STARTS
from alarmreg.modes.rules import ModeRule
from alarmreg.names import canonical_condition, fold, is_bad_value_condition
from assessments.kpis.modes.timeline import WhyUnknown

MAKES_UNAVAILABLE = (*UNAVAILABLE_STARTS, "fault")
TELLING_KINDS = ("alarm", "return", "change", "other", "operating_mode")  # an acknowledgement only repeats a row
STATUS_KINDS = ("change", "other", "operating_mode")
NEW_VALUE = re.compile(r"NEW VALUE ?= ?(?P<value>.+?)(,? ?OLD VALUE ?=.*)?$", re.IGNORECASE)


class SignalRow(NamedTuple):
    """A journal row of a unit, or of a tag that its mode is derived from."""

    time: datetime
    tag: str
    condition: str
    kind: str
    description: str | None
    value: str | None


class ModeReading(NamedTuple):
    mode: str | None
    why_unknown: WhyUnknown = ""


class ModeSignal:
    """How one unit's mode is told."""

    def __init__(self, unit: str, modes: Sequence[str], rules: Sequence[ModeRule]) -> None:
        self.unit_tag = fold(unit)
        self._modes = {fold(mode): mode for mode in modes}
        self._rules: dict[str, list[ModeRule]] = {}
        for rule in rules:
            self._rules.setdefault(fold(rule.tag), []).append(rule)
        self._readings: dict[tuple[object, ...], ModeReading | None] = {}

    @property
    def tags(self) -> set[str]:
        return {self.unit_tag, *self._rules}

    def read(self, row: SignalRow) -> ModeReading | None:
        """What the row says of the mode, or None if it is not about the mode."""
        content = row[1:]  # rows that differ only in their time are read once
        if content not in self._readings:
            self._readings[content] = self._read_row(row)
        return self._readings[content]

    def _read_row(self, row: SignalRow) -> ModeReading | None:
        if row.kind == "operating_mode" and row.tag == self.unit_tag and row.condition in self._modes:
            return ModeReading(self._modes[row.condition])
        rules = self._rules.get(row.tag, [])
        for rule in rules:
            if fits(rule, row):
                return ModeReading(rule.mode)
        if row.kind == "operating_mode" and row.tag == self.unit_tag:
            return ModeReading(None, "unlisted")
        if any(is_another_state(rule, row) for rule in rules):
            return ModeReading(None, "unlisted")
        if any(silences_the_signal(rule, row) for rule in rules):
            return ModeReading(None, "signal_unavailable")
        return None


def fits(rule: ModeRule, row: SignalRow) -> bool:
    """Whether a row of the rule's tag has all that the rule asks for."""
    kinds = TELLING_KINDS if rule.event == "any" else (rule.event,)
    if row.kind not in kinds or not _has_its_condition(rule, row):
        return False
    if rule.value and not _is_same_value(new_value(rule.value), new_value(row.value or "")):
        return False
    return not rule.text or _words_of(rule.text) in _words_of(row.description or "")


def is_another_state(rule: ModeRule, row: SignalRow) -> bool:
    """Whether a row that no rule fits comes from the same signal, which has then gone to a state that has no rule."""
    if rule.event != "any":
        return row.kind in ("alarm", "return") and _has_its_condition(rule, row)
    if not rule.value and not rule.text:
        return row.kind in STATUS_KINDS
    cell = row.value if rule.value else row.description
    return row.kind in TELLING_KINDS and _has_its_condition(rule, row) and bool(cell)


def silences_the_signal(rule: ModeRule, row: SignalRow) -> bool:
    """Whether the row makes the signal unavailable, so that a change of mode may go unlogged."""
    if row.kind == "alarm" and is_bad_value_condition(row.condition):
        return True
    return row.kind in MAKES_UNAVAILABLE and (row.condition in ("", EVERY_CONDITION) or _has_its_condition(rule, row))


def new_value(cell: str) -> str:
    """The value that a row gives. DeltaV logs a change as `NEW VALUE = Run, OLD VALUE = Idle`."""
    change = NEW_VALUE.match(cell)
    return change["value"] if change else cell


def _has_its_condition(rule: ModeRule, row: SignalRow) -> bool:
    return not rule.condition or canonical_condition(rule.condition) == canonical_condition(row.condition)


def _is_same_value(wanted: str, found: str) -> bool:
    try:
        return float(wanted) == float(found)
    except ValueError:
        return fold(wanted) == fold(found)


def _words_of(text: str) -> str:
    """The words with a space on each side, so that `Step 1` is not found in `Step 10`."""
    words = re.findall(r"\w+|[^\w\s]", fold(text))
    return f" {' '.join(words)} "
