"""The verdict in words: the answer, the reasons for it, and its caveats."""

from collections.abc import Iterator, Sequence

from alarmreg.common.formatting import (
    RoundsDown,
    RoundsUp,
    format_number,
    format_rounded_down,
    format_rounded_up,
    join_with_and,
    pluralize_count,
)
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.dcs_gates import UNAVAILABLE_WORDS
from assessments.verdicts.judge.mode_words import (
    exposed_time_in_words,
    is_over_exposed_time,
    late_releases,
    mode_caveats,
)
from assessments.verdicts.judge.outcome import cap_of, checks_with, is_within
from assessments.verdicts.judge.result import OUTCOME_LABELS, Budget, Check, Outcome, Value
from assessments.verdicts.judge.snapshot import Snapshot

CONSOLE_CHECKS = ["alarm_load", "performance_adequate", "performance_measured", "rationalized"]  # the worst first
# The checks whose figure the sentences round to the safe side.
VALUE_ROUNDING: dict[str, type[float]] = {
    "time_available": RoundsDown,
    "rationalized": RoundsDown,
    "hardware": RoundsUp,
    "governing_method": RoundsUp,
    "other_methods": RoundsUp,
    "availability": RoundsUp,
}
LIMIT_ROUNDING: dict[str, type[float]] = {"other_methods": RoundsDown}


def headline(
    snapshot: Snapshot, sums: Calculation, checks: Sequence[Check], outcome: Outcome, supported_pfd: float
) -> str:
    pfds = f"supports a PFD of {format_rounded_up(supported_pfd)}, against {format_number(snapshot.claim.claimed_pfd)} claimed"
    failed = sorted(checks_with(checks, "gate", "fail"), key=is_paperwork_or_console)
    missing = checks_with(checks, "gate", "missing")
    curve_governs = "time-curve" in snapshot.policy.limits.governing_methods  # the time needed is read from it
    if outcome == "credited" and curve_governs and sums.required_min is not None:
        summary = _times(sums)
    elif outcome in ("credited", "reduced"):
        summary = pfds
    elif outcome == "incomplete":
        summary = f"{pluralize_count(len(missing), 'check')} cannot be made yet"
    elif failed:
        summary = f"fails “{failed[0].title}”"
        if len(failed) > 1:
            summary += f" and {len(failed) - 1} more"
    else:
        summary = "its chances of failure add up to 1"
    fails_its_own_gate = failed and not is_paperwork_or_console(failed[0])
    if outcome != "credited" and is_unavailable_too_long(snapshot, sums) and not fails_its_own_gate:
        summary = f"{time_unavailable(snapshot)}; {summary}"
    return f"{OUTCOME_LABELS[outcome]}: {summary}"


def is_paperwork_or_console(check: Check) -> bool:
    """Whether the check says nothing of this alarm itself, and so comes after those that do."""
    return check.id in CONSOLE_CHECKS or (check.id == "approved" and check.status == "missing")


def is_unavailable_too_long(snapshot: Snapshot, sums: Calculation) -> bool:
    """Whether the time unavailable breaks the claim alone, or is what tips its sum over, or is that sum's largest part."""
    budget = sums.budget
    claimed = min(snapshot.claim.claimed_pfd, 0.999)
    if not is_within(budget.hidden_share, claimed):
        return True
    if not budget.hidden_share or budget.calculated is None or is_within(budget.calculated, claimed):
        return False
    others = [budget.alarm_pfd or 0, budget.operator_pfd or 0, budget.response_pfd or 0]
    return is_within(sum(others), claimed) or budget.hidden_share > max(others)


def time_unavailable(snapshot: Snapshot) -> str:
    states = join_with_and([UNAVAILABLE_WORDS[state] for state in snapshot.hidden_as], "or") or "unavailable"
    time = "its exposed time" if is_over_exposed_time(snapshot) else "the time"
    return f"{states} for {format_rounded_up(100 * snapshot.conduct.hidden_share)}% of {time}"


def _times(sums: Calculation) -> str:
    return f"{format_rounded_down(sums.timeline.available_min)} min available, {format_rounded_up(sums.required_min)} needed"


def reasons(snapshot: Snapshot, sums: Calculation, checks: Sequence[Check]) -> Iterator[str]:
    """Everything that stands between the claim and its credit: first what is worst about this alarm."""
    claimed = snapshot.claim.claimed_pfd
    cap = cap_of(snapshot, checks)
    failed_gates = checks_with(checks, "gate", "fail")
    failed_caps = []
    if cap is not None and not is_within(cap, min(claimed, 0.999)):
        failed_caps = checks_with(checks, "cap", "fail")

    missing = sorted(checks_with(checks, "gate", "missing"), key=is_paperwork_or_console)
    own_gates, general_gates = _own_and_general(failed_gates)
    own_caps, console_caps = _own_and_general(failed_caps)
    console_caps.sort(key=lambda check: CONSOLE_CHECKS.index(check.id))

    found = _messages(own_gates)
    if is_unavailable_too_long(snapshot, sums):
        added = f"adds {format_rounded_up(sums.budget.hidden_share)} to its PFD, against {format_number(claimed)} claimed in all"
        found.append(f"The alarm was {time_unavailable(snapshot)}, which {added}.")
        if why := late_releases(snapshot) or exposed_time_in_words(snapshot):
            found[-1] += f" {why}"
    found += _messages([*own_caps, *general_gates])
    found += _shortfalls(snapshot, sums)
    found += _messages([*missing, *console_caps])
    yield from dict.fromkeys(found)


def _own_and_general(checks: Sequence[Check]) -> tuple[list[Check], list[Check]]:
    """The checks that are about this alarm, and those that are about paperwork or its console."""
    own = [check for check in checks if not is_paperwork_or_console(check)]
    general = [check for check in checks if is_paperwork_or_console(check)]
    return own, general


def _messages(checks: Sequence[Check]) -> list[str]:
    return [check.message for check in checks]


def _shortfalls(snapshot: Snapshot, sums: Calculation) -> Iterator[str]:
    """Where the sum or the band falls short. If the time unavailable is all that is wrong with the sum, that has been said."""
    claimed = snapshot.claim.claimed_pfd
    budget = sums.budget
    if budget.calculated is not None:
        if is_unavailable_too_long(snapshot, sums):
            budget = budget.but(hidden_share=0)
        if not is_within(budget.calculated or 0, min(claimed, 0.999)):
            yield _shortfall(snapshot, sums, budget)
    if claimed < snapshot.policy.limits.safety_band_floor_pfd:
        yield f"No alarm is credited with a PFD below {format_number(snapshot.policy.limits.safety_band_floor_pfd)}."
    elif not is_within(sums.band.floor_pfd, claimed):
        yield f"A PFD below {format_number(sums.band.floor_pfd)} needs {join_with_and(sums.band.lacks)}."


def caveats(snapshot: Snapshot) -> Iterator[str]:
    """Where the verdict rests on a person's word, or on the lack of news."""
    if reason := snapshot.scenario.takes_nothing:
        yield f"{reason} The scenario takes nothing from this claim."
    for basis in snapshot.rests_on:
        yield f"The credit rests on {basis}."
    yield from mode_caveats(snapshot)
    for component in snapshot.claim.components:
        if component.last_change:
            yield f"It uses the component {component.name}. {component.last_change}."
    if snapshot.claim.approval.baseline:
        yield "The claim was loaded as a baseline, on one approver's word that it was approved elsewhere."
    if snapshot.is_never_seen:
        yield "The alarm has never been seen in the DCS: no snapshot lists it, and no journal has an activation or a state of it."


def _shortfall(snapshot: Snapshot, sums: Calculation, budget: Budget) -> str:
    claimed = snapshot.claim.claimed_pfd
    rest = budget.without_operator or 0
    if rest >= claimed:
        unavailable = f", with the alarm {time_unavailable(snapshot)}," if budget.hidden_share else ""
        total = format_rounded_up(rest)
        return f"The hardware{unavailable} comes to {total}, which leaves the operator nothing of the {format_number(claimed)} claimed."
    governing = [method for method in sums.methods if method.governs]
    worst = max(governing, key=lambda method: method.operator_pfd)
    if worst.name == "time-curve" and sums.required_min and (sums.timeline.available_min or 0) < sums.required_min:
        return f"The operator has too little time: {_times(sums)}."
    operator = f"{worst.title} gives the operator a PFD of {format_rounded_up(budget.operator_pfd)}"
    return f"{operator}, but the claim leaves only {format_rounded_down(claimed - rest)}."


def value_and_limit(check: Check) -> tuple[Value, Value]:
    """Its value and its limit, for `format_value` to round as the rest of the verdict does."""
    return _rounding(check.value, VALUE_ROUNDING.get(check.id)), _rounding(check.limit, LIMIT_ROUNDING.get(check.id))


def _rounding(value: Value, kind: type[float] | None) -> Value:
    return kind(value) if kind and isinstance(value, float) else value


def integrity(supported_pfd: float) -> str:
    if supported_pfd >= 1:
        return "No risk reduction"
    reduction = f"Risk reduction of {format_rounded_down(1 / supported_pfd)}"
    if is_within(0.1, supported_pfd):
        return f"{reduction}: a standard alarm (EEMUA 191); a low-integrity alarm function, LISIAF (UK HSE)"
    return f"{reduction}: a safety-related alarm (EEMUA 191); a safety instrumented alarm function, SIAF (UK HSE)"
