"""What the planner asks of the register, so that it never weakens a safety alarm."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from alarmreg.names import AlarmKey
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.results import FrozenModel
from assessments.replay.design import Change

Outcome = Literal["credited", "reduced", "incomplete", "not_credited"]


class ClaimStatus(FrozenModel):
    """An IPL claim's verdict at one point of a plan."""

    claim: int = Field(description="Its id.")
    tag: str
    condition: str
    scenario: str
    outcome: Outcome
    claimed_pfd: float
    supported_pfd: float
    reasons: tuple[str, ...] = Field(description="Why it is not credited, the weightiest first.")

    @property
    def label(self) -> str:
        return f"{AlarmKey(self.tag, self.condition)} in {self.scenario}"


class Guard:
    """The planner's questions. This class answers as for a console without a register; `ClaimGuard` asks the judge."""

    def protects(self, alarm: AlarmKey) -> bool:
        """Whether the journal's alarm may be claimed or highly managed. It is then never removed or suppressed."""
        return False

    def is_relied_on(self, alarm: AlarmKey) -> bool:
        """Whether a protected alarm relies on this one: its bad-value alarm, its trigger or its unit's mode signal.

        Such an alarm may be repaired, and no more.
        """
        return False

    def allows_delay(self, change: Change) -> bool:
        """Whether every verdict on a protected alarm stands with these delays, now and once the console is calm."""
        return True

    def verdicts(self, logged: Measures, replayed: Measures, changes: Sequence[Change]) -> list[ClaimStatus]:
        """The console's claims under these changes, always in one order. A line that worsens any is left out."""
        return []

    def warnings(self, logged: Measures) -> list[str]:
        """What the reader of a plan must know about these answers."""
        return ["No register was given, so the plan cannot know which alarms are claimed or highly managed."]
