"""The audit's first page, for a manager. Lists and sentences are cut short, so that it stays legible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from alarmreg.common.formatting import format_number, join_with_and, pluralize_count
from assessments.lopa.risk import NEVER_SHOWN
from assessments.reports import blocks
from assessments.reports.blocks import Block, Table, shortened
from assessments.reports.scope import STATES, UNJUDGED, Exposure, ReportedClaim, ReportScope
from assessments.reports.sections.consoles import ReportedRange, overview_table
from assessments.reports.sections.verdicts import brief_scenario_table, times_over
from assessments.verdicts.caveats import Caveats, group_by_basis

MAX_ACTIONS = 5
MAX_BASES = 3
MAX_SCENARIOS = 7
MAX_CONSOLES = 5
CELL_LENGTH = 60
NAMES_LENGTH = 170
ACTION_LENGTH = 240
THIN_MARGIN_MIN = 1


def summary(scope: ReportScope) -> Iterator[Block]:
    cases = scope.cases
    lost = [case for case in cases if case.state.state != "credited"]
    intolerable = [exposure for exposure in scope.exposures if exposure.risk.status in ("lost", "gap")]
    state = "fail" if lost or intolerable else "pass" if cases else "unknown"
    yield blocks.answer(state, headline(cases), list(_scenario_sentence(scope.exposures)))
    counts = Counter(case.state for case in cases)
    yield blocks.tiles((each, counts[each]) for each in STATES if each != UNJUDGED or counts[each])
    if sentences := list(caveats_among(cases).sentences(MAX_BASES)):
        yield blocks.caption("Taken on trust", "each claim's pages say so in full")
        yield blocks.items(("", shortened(sentence, ACTION_LENGTH)) for sentence in sentences)
    if lost:
        yield from _actions(scope, lost)
    if intolerable:
        yield blocks.caption("Scenarios that are not tolerable", "events a year, the worst first")
        yield from _head(brief_scenario_table(intolerable), MAX_SCENARIOS, "Scenarios")
    if cases:
        yield blocks.caption("Credits lost or at risk")
        yield blocks.facts([*_lost(lost), _at_risk(cases)])


def caveats_among(cases: Sequence[ReportedClaim]) -> Caveats:
    judged = [(str(case.claim.alarm), case.valid) for case in cases if case.valid]
    return Caveats(
        rests_on=group_by_basis((alarm, verdict.rests_on) for alarm, verdict in judged),
        baselines=sum(case.record.inputs.claim.approval.baseline for case in cases if case.record.snapshot),
        never_seen=[alarm for alarm, verdict in judged if verdict.is_never_seen],
    )


def headline(cases: Sequence[ReportedClaim]) -> str:
    lost = sum(case.state.state != "credited" for case in cases)
    if not cases:
        return "No claim is on record, so no alarm is credited"
    if len(cases) == 1:
        return f"The one claim {'does not earn' if lost else 'earns'} the credit taken for it"
    if lost:
        return f"{lost:,} of {len(cases):,} claims {'does' if lost == 1 else 'do'} not earn the credit that the risk study takes"
    return f"All {len(cases):,} claims earn the credit that the risk study takes"


def _scenario_sentence(exposures: Sequence[Exposure]) -> Iterator[str]:
    counts = Counter[str](
        "never shown" if exposure.risk.label == NEVER_SHOWN else exposure.risk.status for exposure in exposures
    )
    meanings = {
        "lost": "no longer tolerable",
        "never shown": "not shown to be tolerable",
        "gap": "not tolerable even as claimed",
        "unknown": "unknown, for want of a frequency or an approval",
        "tolerable": "tolerable",
    }
    if parts := [
        f"{count:,} {'is' if count == 1 else 'are'} {words}"
        for status, words in meanings.items()
        if (count := counts[status])
    ]:
        yield f"Of {pluralize_count(len(exposures), 'scenario')}, {join_with_and(parts)}."


def _actions(scope: ReportScope, lost: Sequence[ReportedClaim]) -> Iterator[Block]:
    """One action for all the claims that need the same. The one whose scenarios are furthest over comes first."""
    over = {revision.record_id: times_over(risk) or 0 for revision, risk in scope.exposures}
    needs: dict[str, list[ReportedClaim]] = {}
    for case in sorted(lost, key=lambda case: STATES.index(case.state)):
        needs.setdefault(_first_remedy(case), []).append(case)
    ranked = sorted(needs, key=lambda need: -sum(over.get(case.claim.scenario_id, 0) for case in needs[need]))
    yield blocks.caption("What to do first", "by the risk at stake; each claim's pages give its remedies in full")
    actions = [(f"{names(needs[need], 45)}:", _opening(need)) for need in ranked[:MAX_ACTIONS]]
    yield blocks.items(actions, numbered=True)


def _first_remedy(case: ReportedClaim) -> str:
    if not case.remedies:
        return f"Take no credit until there is a valid verdict. {case.doubt}"
    return " ".join(step.text for step in case.remedies[0].steps)


def _opening(action: str) -> str:
    """As many whole sentences as fit."""
    if len(action) <= ACTION_LENGTH:
        return action
    sentences, stop, _ = action[:ACTION_LENGTH].rpartition(". ")
    return f"{sentences}. There is more on the claim's pages." if stop else shortened(action, ACTION_LENGTH)


def _lost(lost: Sequence[ReportedClaim]) -> Iterator[tuple[str, str]]:
    for state in STATES:
        if alike := [case for case in lost if case.state == state]:
            yield state.text, names(alike, NAMES_LENGTH)


def _at_risk(cases: Sequence[ReportedClaim]) -> tuple[str, str]:
    credited = [case for case in cases if case.valid and case.valid.outcome == "credited"]
    risks = {
        "Something falls due soon": [case for case in credited if falling_due(case)],
        f"Under {format_number(THIN_MARGIN_MIN)} min to spare": [
            c for c in credited if c.margin and c.margin.spare_min < THIN_MARGIN_MIN
        ],
    }
    said = " ".join(f"{risk}: {names(found, NAMES_LENGTH // 2)}." for risk, found in risks.items() if found)
    return (
        "At risk",
        said
        or f"No credited claim has anything falling due soon, or under {format_number(THIN_MARGIN_MIN)} min to spare.",
    )


def falling_due(case: ReportedClaim) -> bool:
    return any(
        check.id == "falling_due" and check.status == "advice" for check in (case.valid.checks if case.valid else ())
    )


def names(cases: Sequence[ReportedClaim], length: int) -> str:
    """As many of the alarms as fit, and a count of the rest."""
    labels = [shortened(str(case.claim.alarm), 40) for case in cases]
    shown = 1
    while shown < len(labels) and len(", ".join(labels[: shown + 1])) <= length:
        shown += 1
    return join_with_and([*labels[:shown], *([f"{len(labels) - shown:,} more"] if labels[shown:] else [])])


def consoles(scope: ReportScope, surveys: Sequence[ReportedRange]) -> Iterator[Block]:
    worst_first = sorted(surveys, key=lambda survey: (bool(survey.health.readings), -len(survey.health.missed)))
    others = "and the site's chosen figures " if scope.policy.limits.extra_figures else ""
    yield blocks.caption(
        "Consoles", f"of the targets, only the alarm rate and the time in flood {others}limit a credit"
    )
    yield from _head(overview_table(worst_first), MAX_CONSOLES, "Console figures")


def _head(table: Table, most: int, chapter: str) -> Iterator[Block]:
    rows = [
        [shortened(cell, CELL_LENGTH) if isinstance(cell, str) else cell for cell in row] for row in table.rows[:most]
    ]
    yield replace(table, rows=rows).block()
    if more := table.rows[most:]:
        yield blocks.note(f"And {len(more):,} more, under “{chapter}”.")
