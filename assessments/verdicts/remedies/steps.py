"""What remedies are made of."""

from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any, NamedTuple, Self

from pydantic import Field, computed_field

from assessments.kpis.results import Kpis
from assessments.verdicts.judge.result import Outcome
from assessments.verdicts.judge.snapshot import Facts, Snapshot


class RulingDraft(Facts):
    """A ruling, filled in as `POST rulings/` takes it. An approver records it only if it is true."""

    kind: str
    console: str
    alarm: int | None = None
    unit: int | None = Field(None, description="For a ruling on a unit's mode. The approver adds the `mode`.")
    start: datetime | None = Field(description="Null where it is the time at which the approver looked.")
    end: datetime | None = None
    reason: str


class Step(Facts):
    """A step without values is work for the team: no draft can answer a question or pass a test for it."""

    text: str
    claim: dict[str, Any] = Field({}, description="What a draft of the claim would be given.")
    alarm: dict[str, Any] = Field({}, description="What a draft of the alarm would be given.")
    ruling: RulingDraft | None = Field(None, description="The ruling that would do in place of the work.")
    check: str = Field("", description="The id of the check or the question that the work puts right, if there is one.")

    @property
    def is_draftable(self) -> bool:
        return bool(self.claim or self.alarm)


class Remedy(Facts):
    id: str
    title: str
    steps: tuple[Step, ...] = Field(description="All of them are needed.")
    outcome: Outcome = Field(description="What the judge gave with every step done and approved.")
    claimed_pfd: float
    supported_pfd: float
    promise: str

    @computed_field  # type: ignore[prop-decorator]
    @property
    def is_draftable(self) -> bool:
        return any(step.is_draftable for step in self.steps)

    @property
    def sentence(self) -> str:
        return " ".join([f"{self.title}.", *(step.text for step in self.steps), self.promise])


class BadActorFix(Facts):
    """A console's bad actors, worst first, and its window's KPIs worked out again without them."""

    alarms: tuple[str, ...]
    figures: Kpis


class RemedyPlan(NamedTuple):
    """The steps so far, and the snapshot as it would be after them."""

    snapshot: Snapshot
    steps: tuple[Step, ...] = ()

    def then(self, text: str | Step, snapshot: Snapshot, *, check: str = "") -> Self:
        """Add work for the team."""
        step = Step(text=text) if isinstance(text, str) else text
        step = step.but(check=check or step.check)
        return self._replace(snapshot=snapshot, steps=(*self.steps, step))

    def saving(self, step: Step) -> Self:
        """Add a step whose values are all that changes, so that what is judged is exactly what a draft would hold."""
        claim = self.snapshot.claim
        alarm = self.snapshot.alarm
        checked = type(claim).model_validate({"claimed_pfd": claim.claimed_pfd, **step.claim})
        changed = self.snapshot.but(
            claim=claim.but(**{name: getattr(checked, name) for name in step.claim}), alarm=alarm.but(**step.alarm)
        )
        return self._replace(snapshot=changed, steps=(*self.steps, step))


def with_claim(snapshot: Snapshot, **changes: Any) -> Snapshot:
    return snapshot.but(claim=snapshot.claim.but(**changes))


def rounded(value: float, *, up: bool, digits: int = 3, like: float | None = None) -> float:
    """The value rounded up or down to so many significant digits of itself, or of `like`."""
    reference = value if like is None else like
    last_place = Decimal(f"{reference:.12g}").adjusted() - digits + 1
    scaled = Decimal(f"{value:.12g}").scaleb(-last_place)
    whole = scaled.to_integral(ROUND_CEILING if up else ROUND_FLOOR)
    return float(whole.scaleb(last_place))
