"""How far a credited claim is from losing its credit."""

import math
from bisect import bisect_left

from pydantic import Field

from alarmreg.common.formatting import as_text, format_rounded_down
from assessments.verdicts.judge import Judgement, Snapshot, is_credited
from assessments.verdicts.judge.snapshot import Facts
from assessments.verdicts.remedies.search import meets_claim
from assessments.verdicts.remedies.steps import with_claim


class Margin(Facts):
    spare_min: float = Field(description="The time that it could lose, by every method that governs.")
    spare_pfd: float = Field(description="The claimed PFD less the calculated one.")
    sentence: str


def margin(snapshot: Snapshot, judgement: Judgement) -> Margin | None:
    """The time and the PFD that the claim has to spare. None unless it is credited."""
    whole_min = snapshot.claim.process_safety_time_min
    available_min = judgement.available_min
    if judgement.outcome != "credited" or whole_min is None or available_min is None:
        return None

    limits = snapshot.policy.limits
    # The calculation alone is quicker, but blind to advice that the site has made a cap or a gate.
    keeps_credit = is_credited if limits.gates or limits.caps else meets_claim

    def is_too_much(tenths: int) -> bool:
        return not keeps_credit(with_claim(snapshot, process_safety_time_min=max(whole_min - tenths / 10, 0)))

    spare_min = bisect_left(range(1, math.floor(10 * available_min) + 1), True, key=is_too_much) / 10
    spare_pfd = max(round(judgement.claimed_pfd - _worst_sum(snapshot, judgement), 12), 0)
    time = f"lose {as_text(spare_min)} min" if spare_min else "lose no time at all"
    pfd = f"its PFD could rise by {format_rounded_down(spare_pfd)}" if spare_pfd else "its PFD cannot rise"
    joiner = "or" if spare_min and spare_pfd else "and"
    sentence = f"Margin before the credit is lost: the claim could {time}, {joiner} {pfd}."
    return Margin(spare_min=spare_min, spare_pfd=spare_pfd, sentence=sentence)


def _worst_sum(snapshot: Snapshot, judgement: Judgement) -> float:
    """The calculated PFD, by the worst of all the methods where the site requires every one to support the claim."""
    limits = snapshot.policy.limits
    budget = judgement.budget
    sums = [budget.calculated or 0]
    if "other_methods" in (*limits.gates, *limits.caps):
        sums += [(budget.without_operator or 0) + method.operator_pfd for method in judgement.methods]
    return max(sums)
