"""Writes to the library of components. They take an approver, since they change verdicts at once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Self

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.common.formatting import as_text
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Site
from alarmreg.core.signals import records_changed
from alarmreg.names import fold
from alarmreg.proposals.changes import ProposedChange
from alarmreg.proposals.models import ChangedValue, Proposal
from alarmreg.proposals.services import apply_without_second_approver, submit
from alarmreg.safety.generic_components import GENERIC_COMPONENTS
from alarmreg.safety.models import Claim, Component

GENERIC_SOURCE = "Generic value from Stauffer and Clarke, table 2; the yearly test is assumed."
FIELDS = ["name", "pfd", "test_interval_months", "failures_per_year", "source"]


def save_component(actor: Actor, component: Component | None = None, *, reason: str = "", **values: Any) -> Component:
    """Save a component on one approver's word. A site that asks for a second approver refuses it."""
    with write_transaction(actor, Ability.APPROVE):
        return apply_without_second_approver(actor, ComponentChange(actor.site, actor.user, component, values, reason))


def submit_component(
    actor: Actor, component: Component | None = None, *, reason: str = "", **values: Any
) -> Component | Proposal:
    """Save the component, or propose it if the site asks for a second approver."""
    with write_transaction(actor, Ability.APPROVE):
        return submit(actor, ComponentChange(actor.site, actor.user, component, values, reason))


def add_generic_components(actor: Actor) -> None:
    """Add the generic components on one approver's word. A site that asks for a second approver refuses it."""
    with write_transaction(actor, Ability.APPROVE):
        for values in _missing_generic_components(actor.site):
            save_component(actor, **values)


def submit_generic_components(actor: Actor) -> list[Proposal]:
    """Add the generic components, or return a proposal for each if the site asks for a second approver."""
    with write_transaction(actor, Ability.APPROVE):
        proposals = []
        for values in _missing_generic_components(actor.site):
            outcome = submit_component(actor, reason="A generic starting value", **values)
            if isinstance(outcome, Proposal):
                proposals.append(outcome)
        return proposals


def _missing_generic_components(site: Site) -> Iterator[dict[str, Any]]:
    for key, generic in GENERIC_COMPONENTS.items():
        if not site.components.filter(key=key).exists():
            yield {**generic.values(), "source": GENERIC_SOURCE}


class ComponentChange(ProposedChange[Component]):
    """A new component, or new values for one."""

    kind = Proposal.Kind.COMPONENT

    def __init__(
        self, site: Site, author: User, component: Component | None, values: Mapping[str, Any], reason: str
    ) -> None:
        super().__init__(site, author, reason)
        key = fold(values.get("name", component.name if component else ""))
        if component is None and site.components.filter(key=key).exists():
            raise ValidationError({"name": "The library already has a component of this name."})
        self.is_new = component is None
        self.component = site.components.get(pk=component.pk) if component else Component(site=site, key=key)
        if self.component.key != key:
            raise ValidationError({"name": "The name cannot change. Add another component instead."})
        self.before = {} if self.is_new else _values_of(self.component)
        self.changes = assign_fields(self.component, values)

    @classmethod
    def from_proposal(cls, proposal: Proposal) -> Self:
        stored = proposal.site.components.filter(key=fold(proposal.content["name"])).first()
        if stored and _values_of(stored) != proposal.basis:
            verb = "changed" if proposal.basis else "added"
            raise ConflictError(f"{stored.changed_by} has {verb} the component {stored} since this was proposed.")
        return cls(proposal.site, proposal.author, stored, proposal.content, proposal.reason)

    def subject(self) -> str:
        return f"new component {self.component}" if self.is_new else f"change to the component {self.component}"

    def content(self) -> dict[str, Any]:
        return _values_of(self.component)

    def basis(self) -> dict[str, Any]:
        return self.before

    def changed_values(self) -> list[ChangedValue]:
        shown = []
        for field in Component._meta.fields:
            if field.name in self.changes:
                old, new = self.changes[field.name]
                shown.append(ChangedValue(str(field.verbose_name), as_text(old), as_text(new)))
        return shown

    def changes_nothing(self) -> bool:
        return not self.changes

    def save(self, actor: Actor) -> Component:
        component = self.component
        if self.changes_nothing():
            return component
        component.changed_by = self.author
        component.second_approver = self.second_approver(actor)
        component.save()
        action = "created" if self.is_new else "changed"
        log(actor, action, component, self.with_author(actor, self.changes), reason=self.reason)
        if claims := claims_by_component(self.site)[component.key]:
            cause = f"{self.names(actor)} changed the component {component}"
            records_changed.send(Claim, site=self.site, records=claims, cause=cause)
        return component


def _values_of(component: Component) -> dict[str, Any]:
    return {name: getattr(component, name) for name in FIELDS}


def claims_by_component(site: Site) -> defaultdict[str, list[Claim]]:
    """The live claims whose revision of record uses each component, by its key."""
    uses = defaultdict(list)
    for claim in site.claims.filter(retired=False).select_related("latest", "approved").order_by():
        for key in set(map(fold, [*claim.of_record.alarm_components, *claim.of_record.response_components])):
            uses[key].append(claim)
    return uses
