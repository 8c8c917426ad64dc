"""How a check is declared: one decorated function, in `gates`, `caps` or `advice`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from assessments.verdicts.judge.result import Check, Kind, Status, Value
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.sums import Sums


class Finding(NamedTuple):
    status: Status
    message: str  # a sentence that an engineer can act on
    value: Value = None
    limit: Value = None


Look = Callable[[Snapshot, Sums], Finding]


@dataclass(frozen=True)
class Rule:
    id: str
    kind: Kind
    title: str
    source: str
    look: Look
    module: str

    def apply(self, snapshot: Snapshot, sums: Sums) -> Check:
        status, message, value, limit = self.look(snapshot, sums)
        kind = "gate" if self.id in snapshot.policy.limits.gates else self.kind
        if kind == "gate" and status == "advice":
            status = "fail"
        return Check(
            id=self.id,
            title=self.title,
            kind=kind,
            status=status,
            value=value,
            limit=limit,
            source=self.source,
            message=message,
        )


RULES: list[Rule] = []


def rule(kind: Kind, title: str, source: str = "This product") -> Callable[[Look], Look]:
    """The function's name is the check's id."""

    def register(look: Look) -> Look:
        RULES.append(Rule(look.__name__, kind, title, source, look, look.__module__))
        return look

    return register
