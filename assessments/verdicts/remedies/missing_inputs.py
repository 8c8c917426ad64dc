"""The value that a missing input would need for the claim to be credited. Only the team can enter it."""

from collections.abc import Iterator
from functools import partial

from alarmreg.common.formatting import as_text, format_number, join_with_and
from assessments.verdicts.judge.hardware import hardware_pfd
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.remedies.improvements import HARDWARE_PFDS, MAX_EXTRA_MIN, PARTS
from assessments.verdicts.remedies.search import Improvement
from assessments.verdicts.remedies.steps import RemedyPlan, with_claim

TENTHS = 10 * MAX_EXTRA_MIN
# The words for each time, its bound, and its values in tenths of a minute from the loosest to the strictest.
TIMES = {
    "process_safety_time_min": ("process safety time", "at least", range(1, TENTHS)),
    "action_time_min": ("action time", "at most", range(TENTHS, 0, -1)),
    "dead_time_min": ("dead time", "at most", range(TENTHS, 9, -1)),
}


def missing_inputs(snapshot: Snapshot) -> Iterator[Improvement]:
    claim = snapshot.claim
    for name, (words, _, tenths) in TIMES.items():
        if getattr(claim, name) is None:
            yield Improvement(name, words, tenths, partial(enter_time_step, name))
    if parts := [part for part in PARTS if hardware_pfd(claim, part) is None]:
        from_library = any(component.part in parts for component in claim.components)  # it waits for the interval
        yield Improvement(
            "hardware", "hardware", () if from_library else HARDWARE_PFDS, partial(enter_hardware_step, parts)
        )


def enter_time_step(name: str, plan: RemedyPlan, tenths: int) -> RemedyPlan:
    words, bound, _ = TIMES[name]
    text = f"Find and enter the {words}; the credit needs {bound} {as_text(tenths / 10)} min."
    return plan.then(text, with_claim(plan.snapshot, **{name: tenths / 10}), check="time_available")


def enter_hardware_step(parts: list[str], plan: RemedyPlan, pfd: float) -> RemedyPlan:
    together = " together" if len(parts) > 1 else ""
    names = join_with_and(f"{part} PFD" for part in parts)
    text = f"Find and enter the {names}; the credit needs at most {format_number(pfd)}{together}."
    values = {f"{part}_pfd": pfd / len(parts) for part in parts}
    return plan.then(text, with_claim(plan.snapshot, **values), check="hardware")
