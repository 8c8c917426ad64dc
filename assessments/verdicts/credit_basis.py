"""What a credit rests on apart from the evidence: rulings, departures from the defaults, near matches and modes."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from alarmreg.register.tag_matching import Match
from alarmreg.safety.models import Ruling
from assessments.verdicts.judge.mode_words import OPERATING_MODES_OF
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.policy_deviations import Deviation


@dataclass(frozen=True)
class ScenarioModes:
    """That the scenario can happen only in some of a unit's operating modes."""

    unit: str


CreditBasis = Ruling | Deviation | Match | ScenarioModes


def needed_for_credit(
    bases: Sequence[CreditBasis], taken_pfd: Callable[[Collection[CreditBasis]], float]
) -> list[CreditBasis]:
    """The bases that a credit needs. `taken_pfd` judges the claim without some, and gives what a scenario would take."""
    if not bases:
        return []
    pfd = taken_pfd(())

    def is_worse_without(some: Collection[CreditBasis]) -> bool:
        return not is_within(taken_pfd(some), pfd)

    if pfd >= 1 or not is_worse_without(bases):
        return []
    if len(bases) == 1:
        return list(bases)

    # Where two would each do alone, one of them is named: each basis is dropped in turn, for as long as the credit holds.
    dropped: list[CreditBasis] = []
    for basis in bases:
        if not is_worse_without([*dropped, basis]):
            dropped.append(basis)
    return [basis for basis in bases if basis not in dropped]


def describe_basis(basis: CreditBasis, zone: ZoneInfo) -> str:
    if isinstance(basis, Deviation):
        return basis.words
    if isinstance(basis, ScenarioModes):
        return OPERATING_MODES_OF + basis.unit
    if isinstance(basis, Match):
        return f"an approver's ruling that {basis.tag} is another alarm"
    return f"the ruling “{describe_ruling(basis, zone)}”"


def describe_ruling(ruling: Ruling, zone: ZoneInfo) -> str:
    times = [time.astimezone(zone) for time in (ruling.start, ruling.end) if time]
    when = " to ".join(f"{time:%Y-%m-%d %H:%M}" for time in times)
    what = f"{ruling.unit} was in {ruling.mode}" if ruling.unit_id else ruling.get_kind_display()
    return f"{what}, {when} ({approvers_of(ruling)}): {ruling.reason}"


def approvers_of(ruling: Ruling) -> str:
    return f"{ruling.approver} and {ruling.second_approver}" if ruling.second_approver_id else str(ruling.approver)
