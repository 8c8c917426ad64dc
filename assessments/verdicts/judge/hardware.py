"""The PFD of a claim's hardware, typed or from the library."""

import hrmodels
from assessments.verdicts.judge.snapshot import ClaimFacts, ComponentFacts


def hardware_pfd(claim: ClaimFacts, part: str) -> float | None:
    """The sum of the part's components, or without any the typed figure."""
    components = [component for component in claim.components if component.part == part]
    if not components:
        return claim.alarm_pfd if part == "alarm" else claim.response_pfd
    total = 0.0
    for component in components:
        pfd = component_pfd(component, claim.proof_test_interval_months)
        if pfd is None:
            return None
        total += pfd
    return min(total, 1)


def component_pfd(component: ComponentFacts, interval_months: float | None) -> float | None:
    if interval_months is None:
        return None
    if component.failures_per_year is not None:
        return hrmodels.hardware_pfd(
            failures_per_year=component.failures_per_year, test_interval_years=interval_months / 12
        ).pfd
    # A stated PFD grows if it is tested less often. Whether more tests would lower it is not known.
    stretch = max(interval_months / (component.test_interval_months or interval_months), 1)
    return None if component.pfd is None else min(component.pfd * stretch, 1)
