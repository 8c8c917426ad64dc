"""A new version of the philosophy: how it is validated, shown to a second approver, and saved."""

from collections.abc import Mapping
from typing import Any, Self

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

import hrmodels
from alarmreg.common.errors import ConflictError
from alarmreg.common.formatting import as_text
from alarmreg.core.access import Actor
from alarmreg.core.audit import log
from alarmreg.core.models import Site
from alarmreg.core.signals import site_changed
from alarmreg.core.validation.schemas import changes_between, validated
from alarmreg.names import AlarmKey
from alarmreg.proposals.changes import ProposedChange
from alarmreg.proposals.models import ChangedValue, Proposal
from alarmreg.register.differences import Difference
from alarmreg.register.models import Philosophy
from alarmreg.register.policy import Policy


class PhilosophyChange(ProposedChange[Philosophy]):
    kind = Proposal.Kind.PHILOSOPHY

    def __init__(self, site: Site, author: User, content: Mapping[str, Any], seen: int, reason: str) -> None:
        super().__init__(site, author, reason)
        self.policy = checked_policy(site, content, seen)
        self.seen = seen
        self.current = site.philosophies.first()
        if not reason.strip():
            raise ValidationError({"reason": "Say why the philosophy changes."})

    @classmethod
    def from_proposal(cls, proposal: Proposal) -> Self:
        current = proposal.site.philosophies.latest()
        seen = proposal.basis["version"]
        if current.version != seen:
            raise ConflictError(f"This was proposed as a change to version {seen}, and {current} is now in force.")
        return cls(proposal.site, proposal.author, proposal.content, seen, proposal.reason)

    def subject(self) -> str:
        return f"change to philosophy version {self.seen}"

    def content(self) -> dict[str, Any]:
        return self.policy.model_dump(mode="json")

    def basis(self) -> dict[str, Any]:
        return {"version": self.seen}

    def changed_values(self) -> list[ChangedValue]:
        differences = changed_settings(self._policy_in_force(), self.policy)
        return [ChangedValue(each.label, each.old, each.new) for each in differences]

    def changes_nothing(self) -> bool:
        return self.policy == self._policy_in_force()

    def save(self, actor: Actor) -> Philosophy:
        if self.current and self.changes_nothing():
            return self.current
        philosophy = self.site.philosophies.create(
            version=self.seen + 1,
            content=self.content(),
            author=self.author,
            second_approver=self.second_approver(actor),
            reason=self.reason,
        )
        changes = changes_between(self.current.content, philosophy.content) if self.current else {}
        log(actor, "adopted", philosophy, self.with_author(actor, changes), reason=self.reason)
        site_changed.send(Philosophy, site=self.site, cause=f"{self.names(actor)} adopted {philosophy}")
        return philosophy

    def _policy_in_force(self) -> Policy:
        """The current policy. A new site has the defaults, so its first version needs no second approver."""
        return self.current.policy if self.current else Policy()


def checked_policy(site: Site, content: Mapping[str, Any], seen: int) -> Policy:
    """The content of the version after `seen`. What it leaves out takes its default."""
    policy = validated(Policy, content)
    current = site.philosophies.first()
    if current and current.version != seen:
        raise ConflictError(f"{current.author} has since adopted {current}; you saw version {seen}.")
    _check_no_alarms_merge(site, policy)
    return policy


def _check_no_alarms_merge(site: Site, policy: Policy) -> None:
    if not policy.condition_aliases:
        return
    conditions: dict[AlarmKey, str] = {}
    for tag, condition in site.alarms.values_list("tag", "condition"):
        other = conditions.setdefault(policy.key(tag, condition), condition)
        if other != condition:
            raise ValidationError(
                {"condition_aliases": f"These would make one alarm of {tag} {other} and {condition}."}
            )


def changed_settings(old: Policy, new: Policy) -> list[Difference]:
    """Each setting that differs between two policies, under its title in the form."""
    changes = changes_between(_settings_by_title(old), _settings_by_title(new))
    differences = []
    for name, (was, now) in changes.items():
        title = name.replace(" ›.", " › ")
        differences.append(Difference(title, title, as_text(was), as_text(now)))
    return differences


def _rows_by_name(table: tuple[Any, ...]) -> dict[str, dict[str, Any]]:
    """The cells of each row of a table of settings, under the row's name or number."""
    rows = {}
    for number, row in enumerate(table, 1):
        cells = _settings_by_title(row)
        cells.pop("Name", None)
        rows[getattr(row, "name", f"row {number}")] = cells
    return rows


def _settings_by_title(settings: Any) -> dict[str, Any]:
    """Settings under the titles that the form gives them. A table's rows go by their names, or else their places."""
    titled: dict[str, Any] = {}
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        title = field.title or name
        if hasattr(value, "model_dump"):
            titled[f"{title} ›"] = _settings_by_title(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], hrmodels.MultiplierLevel):
            titled[f"{title} ›"] = {f"{row.factor}; {row.level}": row.effect for row in value}
        elif isinstance(value, tuple) and value and hasattr(value[0], "model_dump"):
            rows = _rows_by_name(value)
            titled[f"{title} ›"] = {f"{row_name} ›": cells for row_name, cells in rows.items()}
            titled[title] = list(rows)
        else:
            titled[title] = as_text(value) or None
    return titled
