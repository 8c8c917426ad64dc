"""How a check is declared: one decorated function, in one of the modules that `judge` lists."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from alarmreg.register.policy import Policy
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.result import Check, CheckKind, Status, Value
from assessments.verdicts.judge.snapshot import Snapshot


class Finding(NamedTuple):
    status: Status
    message: str  # a sentence that an engineer can act on
    value: Value = None
    limit: Value = None
    lacks: str = ""  # for advice that is silent for want of an input: a sentence that asks for it


CheckFunction = Callable[[Snapshot, Calculation], Finding]


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    kind: CheckKind
    title: str
    source: str
    look: CheckFunction
    module: str
    documentation: str = ""  # the rule in words, which the manual prints

    @property
    def description(self) -> str:
        """When the check passes: the first paragraph of its documentation, as plain text that stands alone."""
        first_paragraph = self.documentation.partition("\n\n")[0]
        return " ".join(first_paragraph.split())

    def kind_under(self, policy: Policy) -> CheckKind:
        """Its kind under a philosophy, which may have made it stricter."""
        if self.id in policy.limits.gates:
            return "gate"
        return "cap" if self.id in policy.limits.caps else self.kind

    def apply(self, snapshot: Snapshot, sums: Calculation) -> Check:
        return _check(self, self.kind_under(snapshot.policy), self.look(snapshot, sums))


@lru_cache(maxsize=4096)  # most checks come out the same for most claims, and a Check cannot be changed
def _check(rule: Rule, kind: CheckKind, finding: Finding) -> Check:
    status, message, value, limit, lacks = finding
    if kind != "advice" and status == "advice":
        status = "fail"
    elif kind != "advice" and lacks:  # unknown never counts as good
        status = "missing" if kind == "gate" else "fail"
        message = f"{message} {lacks}"
    return Check(
        id=rule.id,
        title=rule.title,
        kind=kind,
        status=status,
        value=value,
        limit=limit,
        source=rule.source,
        message=message,
    )


RULES: list[Rule] = []


def rule(kind: CheckKind, title: str, source: str = "This product") -> Callable[[CheckFunction], CheckFunction]:
    """Register a function as a check. Its name is the check's id, and its docstring is the manual's text for it."""

    def register(look: CheckFunction) -> CheckFunction:
        documentation = inspect.getdoc(look) or ""
        RULES.append(Rule(look.__name__, kind, title, source, look, look.__module__, documentation))
        return look

    return register
