"""The audit's first page, for a manager. Lists and sentences are cut short, so that it stays legible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from alarmreg.common.formatting import format_number, join_with_and, pluralize_count
from assessments.lopa.risk import NEVER_SHOWN
from assessments.reports import blocks
from assessments.reports.blocks import Block, Table, shortened
from assessments.reports.scope import STATES, UNJUDGED, ReportedClaim, ReportedScenario, ReportScope
from assessments.reports.sections import permits
from assessments.reports.sections.consoles import ReportedRange, overview_table
from assessments.reports.sections.scenarios import brief_scenario_table, times_over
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
    intolerable = [each for each in scope.exposures if each.risk.status in ("lost", "gap")]
    state = "pass" if cases else "unknown"
    if lost or intolerable or _bypassed_credits(scope):
        state = "fail"
    yield blocks.answer(state, site_headline(scope), list(_scenario_sentence(scope.exposures)))
    counts = Counter(case.state for case in cases)
    shown_states = list(STATES)
    if not counts[UNJUDGED]:
        shown_states.remove(UNJUDGED)
    yield blocks.tiles((each, counts[each]) for each in shown_states)
    yield from permits.first_page(scope)
    caveats = caveats_among(cases)
    if sentences := list(caveats.sentences(MAX_BASES)):
        yield blocks.caption("Taken on trust", "each claim's pages say so in full")
        yield blocks.items(("", shortened(sentence, ACTION_LENGTH)) for sentence in sentences)
    if resting_on_modes := caveats.mode_sentence():
        yield blocks.caption("Credit that rests on operating modes")
        yield blocks.text(shortened(resting_on_modes, 2 * ACTION_LENGTH))
    if lost:
        yield from _actions(scope, lost)
    if intolerable:
        yield blocks.caption("Scenarios that are not tolerable", "events a year, the worst first")
        yield from _first_rows(brief_scenario_table(intolerable), MAX_SCENARIOS, "Scenarios")
    if cases:
        yield blocks.caption("Credits lost or at risk")
        yield blocks.facts([*_alarms_by_state(lost), _at_risk(cases)])


def caveats_among(cases: Sequence[ReportedClaim]) -> Caveats:
    bases = []
    never_seen = []
    baselines = 0
    for case in cases:
        if case.record.snapshot and case.record.inputs.claim.approval.baseline:
            baselines += 1
        if case.valid:
            alarm = str(case.claim.alarm)
            bases.append((alarm, case.valid.rests_on))
            if case.valid.is_never_seen:
                never_seen.append(alarm)
    return Caveats(rests_on=group_by_basis(bases), baselines=baselines, never_seen=never_seen)


def site_headline(scope: ReportScope) -> str:
    """The headline on the verdicts, with the credits that a bypass permit suspends."""
    bypassed = _bypassed_credits(scope)
    if not bypassed:
        return headline(scope.cases)
    verb = "is" if bypassed == 1 else "are"
    return f"{headline(scope.cases)}; {pluralize_count(bypassed, 'credited claim')} {verb} bypassed under a permit"


def _bypassed_credits(scope: ReportScope) -> int:
    alarm_ids = {status.permit.alarm_id for status in scope.permits if status.is_bypassing}
    return sum(case.state.state == "credited" and case.claim.alarm_id in alarm_ids for case in scope.cases)


def headline(cases: Sequence[ReportedClaim]) -> str:
    lost = sum(case.state.state != "credited" for case in cases)
    if not cases:
        return "No claim is on record, so no alarm is credited"
    if len(cases) == 1:
        verb = "does not earn" if lost else "earns"
        return f"The one claim {verb} the credit taken for it"
    if lost:
        verb = "does" if lost == 1 else "do"
        return f"{lost:,} of {len(cases):,} claims {verb} not earn the credit that the risk study takes"
    return f"All {len(cases):,} claims earn the credit that the risk study takes"


def _scenario_sentence(exposures: Sequence[ReportedScenario]) -> Iterator[str]:
    counts = Counter[str]()
    for _, risk in exposures:
        counts["never shown" if risk.label == NEVER_SHOWN else risk.status] += 1
    meanings = {
        "lost": "no longer tolerable",
        "never shown": "not shown to be tolerable",
        "gap": "not tolerable even as claimed",
        "unknown": "unknown, for want of a frequency or an approval",
        "tolerable": "tolerable",
    }
    parts = []
    for status, meaning in meanings.items():
        if count := counts[status]:
            verb = "is" if count == 1 else "are"
            parts.append(f"{count:,} {verb} {meaning}")
    if parts:
        yield f"Of {pluralize_count(len(exposures), 'scenario')}, {join_with_and(parts)}."


def _actions(scope: ReportScope, lost: Sequence[ReportedClaim]) -> Iterator[Block]:
    """The first things to do, one for all the claims that need the same. The one with most risk at stake comes first."""
    times_over_by_scenario = {}
    for revision, risk in scope.exposures:
        times_over_by_scenario[revision.record_id] = times_over(risk) or 0
    claims_by_remedy: dict[str, list[ReportedClaim]] = {}
    for case in sorted(lost, key=lambda case: STATES.index(case.state)):
        claims_by_remedy.setdefault(_first_remedy(case), []).append(case)

    def risk_at_stake(remedy: str) -> float:
        total = 0.0
        for case in claims_by_remedy[remedy]:
            total += times_over_by_scenario.get(case.claim.scenario_id, 0)
        return total

    actions = []
    for remedy in sorted(claims_by_remedy, key=risk_at_stake, reverse=True)[:MAX_ACTIONS]:
        actions.append((f"{alarm_names(claims_by_remedy[remedy], 45)}:", _first_sentences(remedy)))
    yield blocks.caption("What to do first", "by the risk at stake; each claim's pages give its remedies in full")
    yield blocks.items(actions, numbered=True)


def _first_remedy(case: ReportedClaim) -> str:
    if not case.remedies:
        return f"Take no credit until there is a valid verdict. {case.doubt}"
    return " ".join(step.text for step in case.remedies[0].steps)


def _first_sentences(action: str) -> str:
    """As many whole sentences as fit."""
    if len(action) <= ACTION_LENGTH:
        return action
    sentences, stop, _ = action[:ACTION_LENGTH].rpartition(". ")
    return f"{sentences}. There is more on the claim's pages." if stop else shortened(action, ACTION_LENGTH)


def _alarms_by_state(lost: Sequence[ReportedClaim]) -> Iterator[tuple[str, str]]:
    for state in STATES:
        if alike := [case for case in lost if case.state == state]:
            yield state.text, alarm_names(alike, NAMES_LENGTH)


def _at_risk(cases: Sequence[ReportedClaim]) -> tuple[str, str]:
    credited = [case for case in cases if case.state.state == "credited"]
    thin_margin = f"{format_number(THIN_MARGIN_MIN)} min to spare"
    sentences = []
    if due := [case for case in credited if falling_due(case)]:
        sentences.append(f"Something falls due soon: {alarm_names(due, NAMES_LENGTH // 2)}.")
    if thin := [case for case in credited if _has_thin_margin(case)]:
        sentences.append(f"Under {thin_margin}: {alarm_names(thin, NAMES_LENGTH // 2)}.")
    return "At risk", " ".join(sentences) or f"No credited claim has anything falling due soon, or under {thin_margin}."


def _has_thin_margin(case: ReportedClaim) -> bool:
    return case.margin is not None and case.margin.spare_min < THIN_MARGIN_MIN


def falling_due(case: ReportedClaim) -> bool:
    if case.valid is None:
        return False
    advice = [check.id for check in case.valid.checks if check.status == "advice"]
    return "falling_due" in advice


def alarm_names(cases: Sequence[ReportedClaim], length: int) -> str:
    """As many of the alarms as fit, and a count of the rest."""
    labels = [shortened(str(case.claim.alarm), 40) for case in cases]
    shown = 1
    while shown < len(labels) and len(", ".join(labels[: shown + 1])) <= length:
        shown += 1
    listed = labels[:shown]
    if rest := labels[shown:]:
        listed.append(f"{len(rest):,} more")
    return join_with_and(listed)


def consoles(scope: ReportScope, surveys: Sequence[ReportedRange]) -> Iterator[Block]:
    worst_first = sorted(surveys, key=lambda survey: (bool(survey.health.readings), -len(survey.health.missed)))
    others = "and the site's chosen KPIs " if scope.policy.limits.extra_figures else ""
    yield blocks.caption(
        "Consoles", f"of the targets, only the alarm rate and the time in flood {others}limit a credit"
    )
    yield from _first_rows(overview_table(worst_first), MAX_CONSOLES, "Console KPIs")


def _shortened_cell(cell: object) -> object:
    return shortened(cell, CELL_LENGTH) if isinstance(cell, str) else cell


def _first_rows(table: Table, most: int, chapter: str) -> Iterator[Block]:
    """The first rows of a table, and which chapter has the rest."""
    rows = [list(map(_shortened_cell, row)) for row in table.rows[:most]]
    yield replace(table, rows=rows).block()
    if more := table.rows[most:]:
        yield blocks.note(f"And {len(more):,} more, under “{chapter}”.")
