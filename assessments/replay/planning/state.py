"""The console as the lines of a plan so far would leave it."""

from dataclasses import dataclass, field

from assessments.kpis.analysis.measures import Measures
from assessments.replay.design import Change
from assessments.replay.journal_index import JournalIndex
from assessments.replay.replayed_history import replayed


@dataclass
class PlannedState:
    """The changes so far, by alarm. They are replayed only when `measures` is asked for."""

    index: JournalIndex
    last_replayed: Measures
    changes: dict[int, Change] = field(default_factory=dict)
    not_yet_replayed: dict[int, Change] = field(default_factory=dict)

    def with_change(self, alarm: int, change: Change) -> "PlannedState":
        added = {alarm: change}
        return PlannedState(self.index, self.last_replayed, self.changes | added, self.not_yet_replayed | added)

    @property
    def measures(self) -> Measures:
        if self.not_yet_replayed:
            self.last_replayed = replayed(self.index, self.last_replayed, self.not_yet_replayed)
            self.not_yet_replayed = {}
        return self.last_replayed
