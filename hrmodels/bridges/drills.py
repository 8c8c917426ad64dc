"""What a set of drills shows."""

from typing import Annotated

from pydantic import Field

from hrmodels.bridges.binomial import upper_bound
from hrmodels.errors import InvalidInputError
from hrmodels.fields import WHOLE, ConstantsStanding, Result, Version, label
from hrmodels.registry import method
from hrmodels.working import capped

# A drill lacks the stress of the real thing, which Bridges takes to double the failure rate.
STRESS_FACTOR = 2
RISK = 0.05
MAX_DRILLS = 1_000_000


class DrillResult(Result):
    observed_rate: Annotated[float, label("Observed failure rate")]
    rate_with_stress: Annotated[float, label("Doubled for stress", "Bridges's figure.")]
    upper_bound: Annotated[float, label("95% upper bound on the rate")]
    operator_pfd: Annotated[float, label("Operator PFD", "Twice the upper bound, which is stricter than Bridges.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "drill-result",
    title="Drill result",
    family="bridges",
    source="Bridges, section 5.3; the confidence bound is our addition",
    headline="operator_pfd",
    example={"drills": 131, "failures": 1},
)
def drill_result(
    *,
    drills: Annotated[
        int, Field(ge=1, le=MAX_DRILLS), WHOLE, label("Drills held", "Each is one operator responding to one alarm.")
    ],
    failures: Annotated[
        int, Field(ge=0, le=MAX_DRILLS), WHOLE, label("Drills failed", "The response was wrong, or later than MART.")
    ],
) -> DrillResult:
    """The operator's PFD that a record of drills supports, allowing for stress and for the size of the sample.

        rate with stress = 2 × failures / drills
        upper bound = the rate p at which P(failures or fewer) = 0.05 (one-sided Clopper-Pearson)
        operator PFD = 2 × upper bound, at most 1

    There is at least one drill, and no more failures than drills. Source: Bridges, section 5.3, for the doubling.

    The bound is our addition. Without it, three clean drills would show a PFD of zero. With it, showing 0.1 takes 59
    drills without a failure.

    >>> round(drill_result(drills=59, failures=0).operator_pfd, 3)
    0.099
    """
    if failures > drills:
        raise InvalidInputError({"failures": f"cannot be more than the {drills} drills held"})
    observed = failures / drills
    bound = upper_bound(failures, drills, RISK)
    with_stress, with_stress_shown = capped(STRESS_FACTOR * observed)
    operator_pfd, shown = capped(STRESS_FACTOR * bound)
    basis = (
        "every drill failed" if failures == drills else f"P(at most {failures} of {drills} fail) = {RISK} at that rate"
    )
    return DrillResult(
        observed_rate=observed,
        rate_with_stress=with_stress,
        upper_bound=bound,
        operator_pfd=operator_pfd,
        working=(
            f"rate with stress = {STRESS_FACTOR} × {failures} / {drills} = {with_stress_shown}",
            f"upper bound = {bound:.4g}: {basis}",
            f"operator PFD = {STRESS_FACTOR} × {bound:.4g} = {shown}",
        ),
    )
