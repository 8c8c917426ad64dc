"""The verdict in words: the answer, the reasons for it, and the working."""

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
from assessments.verdicts.judge.outcome import cap_of, checks_with, is_within
from assessments.verdicts.judge.result import OUTCOME_LABELS, Budget, Check, Outcome, Value
from assessments.verdicts.judge.snapshot import ComponentFacts, Snapshot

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
    if outcome == "credited" and sums.required_min is not None:
        gist = _times(sums)
    elif outcome in ("credited", "reduced"):
        gist = pfds
    elif outcome == "incomplete":
        gist = f"{pluralize_count(len(missing), 'check')} cannot be made yet"
    elif failed:
        gist = f"fails “{failed[0].title}”" + (f" and {len(failed) - 1} more" if failed[1:] else "")
    else:
        gist = "its chances of failure add up to 1"
    fails_its_own_gate = failed and not is_paperwork_or_console(failed[0])
    if outcome != "credited" and is_unavailable_too_long(snapshot, sums) and not fails_its_own_gate:
        gist = f"{time_unavailable(snapshot)}; {gist}"
    return f"{OUTCOME_LABELS[outcome]}: {gist}"


def is_paperwork_or_console(check: Check) -> bool:
    """Such a check says nothing of this alarm, so it comes after those that do."""
    return check.id in CONSOLE_CHECKS or (check.id == "approved" and check.status == "missing")


def is_unavailable_too_long(snapshot: Snapshot, sums: Calculation) -> bool:
    """Whether the time hidden breaks the claim alone, or is what tips its sum over, or is that sum's largest part."""
    budget = sums.budget
    claimed = min(snapshot.claim.claimed_pfd, 0.999)
    if not is_within(budget.hidden_share, claimed):
        return True
    if not budget.hidden_share or budget.calculated is None or is_within(budget.calculated, claimed):
        return False
    others = [budget.alarm_pfd or 0, budget.operator_pfd or 0, budget.response_pfd or 0]
    return is_within(sum(others), claimed) or budget.hidden_share > max(others)


def time_unavailable(snapshot: Snapshot) -> str:
    states = join_with_and([UNAVAILABLE_WORDS[state] for state in snapshot.hidden_as], "or") or "hidden"
    return f"{states} for {format_rounded_up(100 * snapshot.conduct.hidden_share)}% of the time"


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

    found = [check.message for check in failed_gates if not is_paperwork_or_console(check)]
    if is_unavailable_too_long(snapshot, sums):
        added = f"adds {format_rounded_up(sums.budget.hidden_share)} to its PFD, against {format_number(claimed)} claimed in all"
        found.append(f"The alarm was {time_unavailable(snapshot)}, which {added}.")
    found += [check.message for check in failed_caps if not is_paperwork_or_console(check)]
    found += [check.message for check in failed_gates if is_paperwork_or_console(check)]
    found += _shortfalls(snapshot, sums)
    found += [check.message for check in sorted(checks_with(checks, "gate", "missing"), key=is_paperwork_or_console)]
    console_caps = [check for check in failed_caps if is_paperwork_or_console(check)]
    found += [check.message for check in sorted(console_caps, key=lambda check: CONSOLE_CHECKS.index(check.id))]
    yield from dict.fromkeys(found)


def _shortfalls(snapshot: Snapshot, sums: Calculation) -> Iterator[str]:
    """Of the sum and the band. If the time hidden is all that is wrong with the sum, that has been said."""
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
    for aid in snapshot.rests_on:
        yield f"The credit rests on {aid}."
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
        hidden = f", with the alarm {time_unavailable(snapshot)}," if budget.hidden_share else ""
        total = format_rounded_up(rest)
        return f"The hardware{hidden} comes to {total}, which leaves the operator nothing of the {format_number(claimed)} claimed."
    worst = max((method for method in sums.methods if method.governs), key=lambda method: method.operator_pfd)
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


def working(snapshot: Snapshot, sums: Calculation, checks: Sequence[Check], supported_pfd: float) -> Iterator[str]:
    """The formulas with the numbers in them, in enough digits to work again by hand."""
    times = sums.timeline
    budget = sums.budget
    if times.available_min is not None:
        spent = (times.process_reaction_min, times.action_time_min, times.sensor_delay_min, times.on_delay_min)
        terms = " − ".join(map(_exact, (times.process_safety_time_min, *spent)))
        yield f"Available = safety time − process reaction − action − sensor delay − on-delay = {terms} = {_exact(times.available_min)} min"
    for part, total in (("alarm", budget.alarm_pfd), ("response", budget.response_pfd)):
        months = snapshot.claim.proof_test_interval_months
        parts = [
            f"{each.name} {_component(each, months)}"
            for each in snapshot.claim.components
            if each.part == part and months
        ]
        if parts and total is not None:
            yield f"{part.capitalize()} hardware, tested every {_exact(months)} months = {' + '.join(parts)} = {_exact(total)}"
    governing = [method for method in sums.methods if method.governs]
    for method in governing:
        yield from (f"{method.title}: {line}" for line in method.working)
    if governing:
        figures = [*(method.operator_pfd for method in governing), snapshot.policy.limits.operator_floor_pfd]
        yield f"Operator = max(governing methods, floor) = max({', '.join(map(_exact, figures))}) = {_exact(budget.operator_pfd)}"
    if budget.calculated is not None:
        terms = " + ".join(
            map(_exact, (budget.alarm_pfd, budget.operator_pfd, budget.response_pfd, budget.hidden_share))
        )
        yield f"Calculated = alarm + operator + response + time hidden = {terms} = {_exact(budget.calculated)}"
    yield from (f"Time needed: {line}" for line in sums.required_working)
    if budget.calculated is None or checks_with(checks, "gate", "fail") or checks_with(checks, "gate", "missing"):
        yield "Supported = 1, because a gate fails or lacks an input"
        return
    bounds = {"calculated": budget.calculated, "band floor": sums.band.floor_pfd, "cap": cap_of(snapshot, checks)}
    used = {name: _exact(pfd) for name, pfd in bounds.items() if pfd is not None}
    yield f"Supported = max({', '.join(used)}), at most 1 = max({', '.join(used.values())}) = {_exact(supported_pfd)}"


def _component(component: ComponentFacts, months: float) -> str:
    if component.failures_per_year is not None:
        return f"({_exact(component.failures_per_year)} a year × {_exact(months / 12)} / 2)"
    basis = component.test_interval_months or months
    return f"({component.pfd} × {_exact(months)} / {_exact(basis)})" if months > basis else f"({component.pfd})"


def _exact(value: float | None) -> str:
    return f"{value:.5g}"
