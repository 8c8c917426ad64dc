"""The audit's first page, for a manager. Lists and sentences are cut short, so that it stays one page."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from alarmreg.display import counted, figure, listed
from assessments.reports import blocks
from assessments.reports.blocks import Block, shortened
from assessments.reports.scope import STATES, UNJUDGED, Case, Exposure, Scope
from assessments.reports.sections.consoles import Survey
from assessments.reports.sections.verdicts import brief_scenario_table

MOST_ACTIONS = 4
MOST_SCENARIOS = 5
MOST_CONSOLES = 5
NAMES_LENGTH = 170
ACTION_LENGTH = 240
THIN_MARGIN_MIN = 1


def summary(scope: Scope) -> Iterator[Block]:
    cases = scope.cases
    lost = [case for case in cases if case.state.state != "credited"]
    intolerable = [exposure for exposure in scope.exposures if exposure.risk.status in ("lost", "gap")]
    state = "fail" if lost or intolerable else "pass" if cases else "unknown"
    yield blocks.answer(state, headline(cases), list(_scenario_sentence(scope.exposures)))
    counts = Counter(case.state for case in cases)
    yield blocks.tiles((each, counts[each]) for each in STATES if each != UNJUDGED or counts[each])
    if lost:
        yield from _actions(scope, lost)
    if intolerable:
        yield blocks.caption("Scenarios that are not tolerable", "events a year, the worst first")
        table = brief_scenario_table(intolerable[:MOST_SCENARIOS])
        yield replace(table, rows=[_cut(row) for row in table.rows]).block()
        if more := intolerable[MOST_SCENARIOS:]:
            yield blocks.note(f"And {len(more):,} more, under Scenarios.")
    if cases:
        yield blocks.caption("Credits lost or at risk")
        yield blocks.facts([*_lost(lost), _at_risk(cases)])


def headline(cases: Sequence[Case]) -> str:
    lost = sum(case.state.state != "credited" for case in cases)
    if not cases:
        return "No claim is on record, so no alarm is credited"
    if len(cases) == 1:
        return f"The one claim {'does not earn' if lost else 'earns'} the credit taken for it"
    if lost:
        return f"{lost:,} of {len(cases):,} claims {'does' if lost == 1 else 'do'} not earn the credit that the risk study takes"
    return f"All {len(cases):,} claims earn the credit that the risk study takes"


def _scenario_sentence(exposures: Sequence[Exposure]) -> Iterator[str]:
    counts = Counter(exposure.risk.status for exposure in exposures)
    meanings = {
        "lost": "no longer tolerable",
        "gap": "not tolerable even as claimed",
        "unknown": "without the frequencies to tell",
        "tolerable": "tolerable",
    }
    if parts := [
        f"{count:,} {'is' if count == 1 else 'are'} {words}"
        for status, words in meanings.items()
        if (count := counts[status])
    ]:
        yield f"Of {counted(len(exposures), 'scenario')}, {listed(parts)}."


def _actions(scope: Scope, lost: Sequence[Case]) -> Iterator[Block]:
    """One action for all the claims that need the same, in the order of their scenarios' risk."""
    ranks = {
        exposure.revision.record_id: at
        for at, exposure in enumerate(scope.exposures)
        if exposure.risk.status in ("lost", "gap")
    }
    needs: dict[str, list[Case]] = {}
    for case in sorted(
        lost, key=lambda case: (ranks.get(case.claim.scenario_id, len(ranks)), STATES.index(case.state))
    ):
        needs.setdefault(first_remedy(case), []).append(case)
    yield blocks.caption("What to do first", "by the risk at stake; each claim's pages give its remedies in full")
    actions = [(f"{names(cases, 45)}:", shortened(action, ACTION_LENGTH)) for action, cases in needs.items()]
    yield blocks.items(actions[:MOST_ACTIONS], numbered=True)


def first_remedy(case: Case) -> str:
    if not case.remedies:
        return f"Take no credit until there is a valid verdict. {case.doubt}"
    return " ".join(step.text for step in case.remedies[0].steps)


def _lost(lost: Sequence[Case]) -> Iterator[tuple[str, str]]:
    for state in STATES:
        if alike := [case for case in lost if case.state == state]:
            yield state.text, names(alike, NAMES_LENGTH)


def _at_risk(cases: Sequence[Case]) -> tuple[str, str]:
    credited = [case for case in cases if case.valid and case.valid.outcome == "credited"]
    risks = {
        "Something falls due soon": [case for case in credited if falling_due(case)],
        f"Under {figure(THIN_MARGIN_MIN)} min to spare": [
            c for c in credited if c.margin and c.margin.spare_min < THIN_MARGIN_MIN
        ],
    }
    said = " ".join(f"{risk}: {names(found, NAMES_LENGTH // 2)}." for risk, found in risks.items() if found)
    return (
        "At risk",
        said or f"No credited claim has anything falling due soon, or under {figure(THIN_MARGIN_MIN)} min to spare.",
    )


def falling_due(case: Case) -> bool:
    return any(
        check.id == "falling_due" and check.status == "advice" for check in (case.valid.checks if case.valid else ())
    )


def names(cases: Sequence[Case], length: int) -> str:
    """As many of the alarms as fit, and a count of the rest."""
    labels, shown = [shortened(str(case.claim.alarm), 40) for case in cases], 1
    while shown < len(labels) and len(", ".join(labels[: shown + 1])) <= length:
        shown += 1
    return listed([*labels[:shown], *([f"{len(labels) - shown:,} more"] if labels[shown:] else [])])


def consoles_sentence(surveys: Sequence[Survey]) -> str:
    worst_first = sorted(surveys, key=lambda survey: (bool(survey.health.readings), -len(survey.health.missed)))
    said = [f"{shortened(each.console.name, 30)}: {each.state.text.lower()}." for each in worst_first[:MOST_CONSOLES]]
    rest = [f"And {len(surveys) - MOST_CONSOLES} more."] if surveys[MOST_CONSOLES:] else []
    return " ".join([*said, *rest]) or "The site has no console."


def _cut(row: Sequence[object]) -> list[object]:
    return [shortened(cell, 60) if isinstance(cell, str) else cell for cell in row]
