"""A claim's remedies as a reader weighs them: what is needed in any case, and where there is a choice."""

from collections.abc import Sequence
from typing import NamedTuple

from assessments.verdicts.judge.explanation import CONSOLE_CHECKS
from assessments.verdicts.remedies.steps import Remedy, Step

SMALLER_CLAIM = "claim"  # the id of the remedy that gives up some of the credit


class Option(NamedTuple):
    remedy: Remedy
    steps: list[Step]  # without those that every option needs


class Alternatives(NamedTuple):
    needed: list[Step]  # whichever option is taken
    options: list[Option]  # with the steps above, any one of them is enough
    smaller_claim: Option | None  # in place of all that


def alternatives_among(remedies: Sequence[Remedy]) -> Alternatives:
    restoring = [remedy for remedy in remedies if remedy.id != SMALLER_CLAIM]
    needed = _shared_work(restoring)
    options = []
    for remedy in restoring:
        own_steps = [step for step in remedy.steps if step not in needed]
        options.append(Option(remedy, sorted(own_steps, key=_is_paperwork_or_console)))
    smaller = None
    for remedy in remedies:
        if remedy.id == SMALLER_CLAIM:
            smaller = Option(remedy, list(remedy.steps))
            break
    return Alternatives(needed, options, smaller)


def _is_paperwork_or_console(step: Step) -> bool:
    """Whether a step is an approval or work on the console. These come after the work on the alarm itself."""
    return step.check in ("approved", *CONSOLE_CHECKS)


def _shared_work(remedies: Sequence[Remedy]) -> list[Step]:
    """The steps that every remedy needs. A step with values stays with its remedy, whose draft holds them."""
    if len(remedies) < 2:
        return []
    first, *others = remedies
    shared = []
    for step in first.steps:
        if not step.is_draftable and all(step in other.steps for other in others):
            shared.append(step)
    return shared
