"""A console's KPIs against their targets, with those that rest on the register and the DCS snapshot."""

from typing import NamedTuple

from alarmreg.dcs.selectors import unauthorised_changes
from assessments.kpis.analysis import KpiResult, compare_with_targets
from assessments.kpis.analysis.definitions import SHELVED_UNDER, STANDING_UNDER, Status
from assessments.performance import tables
from assessments.performance.columns import Table
from assessments.performance.console_range import ConsoleRange


class Scorecard(NamedTuple):
    """Every KPI of one console and range, each against its target."""

    study: ConsoleRange
    readings: dict[str, KpiResult]  # none without covered time

    @property
    def targeted(self) -> list[KpiResult]:
        return [result for result in self.readings.values() if result.status]

    @property
    def untargeted(self) -> list[KpiResult]:
        return [result for result in self.readings.values() if not result.status]

    @property
    def missed(self) -> list[KpiResult]:
        return [result for result in self.targeted if result.status == "fail"]

    @property
    def unknown(self) -> list[KpiResult]:
        return [result for result in self.targeted if result.status == "unknown"]

    @property
    def status(self) -> Status:
        if self.missed:
            return "fail"
        if self.unknown or not self.readings or self.study.is_out_of_date:
            return "unknown"
        return "pass"

    @property
    def score(self) -> str:
        total = len(self.targeted)
        unknown = len(self.unknown)
        if self.missed:
            return f"misses {len(self.missed)} of {total} targets"
        return f"meets {total - unknown} targets, with {unknown} unknown" if unknown else f"meets all {total} targets"


def scorecard_of(study: ConsoleRange) -> Scorecard:
    if study.figures is None:
        return Scorecard(study, {})
    found = [
        *compare_with_targets(study.figures, study.policy.targets, study.policy.thresholds),
        _count_of_listed(study, tables.STANDING, "standing_alarms", "Standing alarms", STANDING_UNDER),
        _count_of_listed(study, tables.SHELVED, "shelved_alarms", "Shelved alarms", SHELVED_UNDER),
        _unauthorised_suppression(study),
        _unauthorised_changes(study),
    ]
    if study.designs:
        found.append(_designed_suppression(study))
    return Scorecard(study, {result.key: result for result in found})


def _count_of_listed(console_range: ConsoleRange, table: Table, key: str, label: str, under: int) -> KpiResult:
    rows = table.rows(console_range)
    return KpiResult(key, label, rows.about, rows.alarms, "", f"under {under}", under, _status(rows.alarms, under))


def _unauthorised_suppression(console_range: ConsoleRange) -> KpiResult:
    rows = tables.UNAUTHORISED.rows(console_range)
    return _none_allowed("unauthorised_suppression", rows.table.title, rows.about, len(rows))


def _designed_suppression(console_range: ConsoleRange) -> KpiResult:
    rows = tables.DESIGNED.rows(console_range)
    return KpiResult("designed_suppression", rows.table.title, rows.about, len(rows), "", "", None, None)


def _unauthorised_changes(console_range: ConsoleRange) -> KpiResult:
    text = "Approved alarms that are changed, disabled or missing in the latest DCS snapshot, whatever the range."
    return _none_allowed(
        "unauthorised_changes", "Unauthorised changes", text, unauthorised_changes(console_range.console)
    )


def _none_allowed(key: str, label: str, definition: str, count: int | None) -> KpiResult:
    return KpiResult(key, label, definition, count, "", "at most 0", 0, _status(count, under=1))


def _status(count: int | None, under: int) -> Status:
    if count is None:
        return "unknown"
    return "pass" if count < under else "fail"
