"""The working of a verdict: its formulas with the numbers in them."""

import math
from collections.abc import Iterable, Iterator, Sequence

from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.mode_words import exposed_time_in_words
from assessments.verdicts.judge.outcome import cap_of, checks_with
from assessments.verdicts.judge.result import Check, Timeline
from assessments.verdicts.judge.snapshot import ClaimFacts, ComponentFacts, Snapshot


def working(snapshot: Snapshot, sums: Calculation, checks: Sequence[Check], supported_pfd: float) -> Iterator[str]:
    """One line for each step, in enough digits to work it again by hand."""
    budget = sums.budget
    yield from _available_time(sums.timeline)
    yield from _hardware(snapshot.claim, "alarm", budget.alarm_pfd)
    yield from _hardware(snapshot.claim, "response", budget.response_pfd)
    yield from _operator(snapshot, sums)
    yield from _exposed_time(snapshot)
    if budget.calculated is not None:
        terms = _joined(" + ", [budget.alarm_pfd, budget.operator_pfd, budget.response_pfd, budget.hidden_share])
        yield f"Calculated = alarm + operator + response + time unavailable = {terms} = {_exact(budget.calculated)}"
    for line in sums.required_working:
        yield f"Time needed: {line}"
    yield _supported(snapshot, sums, checks, supported_pfd)


def _available_time(times: Timeline) -> Iterator[str]:
    if times.available_min is None:
        return
    spent = [times.process_reaction_min, times.action_time_min, times.sensor_delay_min, times.on_delay_min]
    terms = _joined(" − ", [times.process_safety_time_min, *spent])
    formula = "safety time − process reaction − action − sensor delay − on-delay"
    yield f"Available = {formula} = {terms} = {_exact(times.available_min)} min"


def _hardware(claim: ClaimFacts, part: str, total: float | None) -> Iterator[str]:
    months = claim.proof_test_interval_months
    if not months or total is None:
        return
    terms = []
    for component in claim.components:
        if component.part == part:
            terms.append(f"{component.name} {_component(component, months)}")
    if terms:
        title = f"{part.capitalize()} hardware, tested every {_exact(months)} months"
        yield f"{title} = {' + '.join(terms)} = {_exact(total)}"


def _component(component: ComponentFacts, months: float) -> str:
    if component.failures_per_year is not None:
        return f"({_exact(component.failures_per_year)} a year × {_exact(months / 12)} / 2)"
    stated_months = component.test_interval_months or months
    if months > stated_months:
        return f"({component.pfd} × {_exact(months)} / {_exact(stated_months)})"
    return f"({component.pfd})"


def _operator(snapshot: Snapshot, sums: Calculation) -> Iterator[str]:
    pfds = []
    for method in sums.methods:
        if method.governs:
            pfds.append(method.operator_pfd)
            for line in method.working:
                yield f"{method.title}: {line}"
    if sums.budget.operator_pfd is not None:
        terms = _joined(", ", [*pfds, snapshot.policy.limits.operator_floor_pfd])
        yield f"Operator = max(governing methods, floor) = max({terms}) = {_exact(sums.budget.operator_pfd)}"


def _exposed_time(snapshot: Snapshot) -> Iterator[str]:
    exposure = snapshot.exposure
    if exposure is None or not exposure.exposed_h:
        return
    yield exposed_time_in_words(snapshot)
    share = exposure.unavailable_h / exposure.exposed_h
    terms = f"{_exact(exposure.unavailable_h)} h / {_exact(exposure.exposed_h)} h"
    line = f"Time unavailable = unavailable within exposed time / exposed time = {terms} = {_exact(share)}"
    counted = snapshot.conduct.hidden_share
    if not math.isclose(share, counted):
        line += f", and {_exact(counted)} with its outages in time that the window leaves out"
    yield line


def _supported(snapshot: Snapshot, sums: Calculation, checks: Sequence[Check], supported_pfd: float) -> str:
    is_barred = checks_with(checks, "gate", "fail") or checks_with(checks, "gate", "missing")
    if sums.budget.calculated is None or is_barred:
        return "Supported = 1, because a gate fails or lacks an input"
    bounds = {"calculated": sums.budget.calculated, "band floor": sums.band.floor_pfd}
    cap = cap_of(snapshot, checks)
    if cap is not None:
        bounds["cap"] = cap
    terms = _joined(", ", bounds.values())
    return f"Supported = max({', '.join(bounds)}), at most 1 = max({terms}) = {_exact(supported_pfd)}"


def _joined(separator: str, values: Iterable[float | None]) -> str:
    return separator.join(map(_exact, values))


def _exact(value: float | None) -> str:
    return f"{value:.5g}"
