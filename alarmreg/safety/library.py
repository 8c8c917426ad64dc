"""Writes to the library of components. They take an approver, since they change verdicts at once."""

from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError

import hrmodels
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign, log, writing
from alarmreg.core.models import Site
from alarmreg.core.signals import records_changed
from alarmreg.names import fold
from alarmreg.safety.models import Claim, Component

GENERIC_SOURCE = "Generic value from Stauffer and Clarke, table 2; the yearly test is assumed."


def save_component(actor: Actor, component: Component | None = None, *, reason: str = "", **values: Any) -> Component:
    with writing(actor, Ability.APPROVE):
        key = fold(values.get("name", component.name if component else ""))
        if component is None and actor.site.components.filter(key=key).exists():
            raise ValidationError({"name": "The library already has a component of this name."})
        stored = actor.site.components.get(pk=component.pk) if component else Component(site=actor.site, key=key)
        if stored.key != key:
            raise ValidationError({"name": "The name cannot change. Add another component instead."})
        if changes := assign(stored, values):
            stored.save()
            log(actor, "changed" if component else "created", stored, changes, reason=reason)
        if changes and (claims := claims_by_component(actor.site)[key]):
            records_changed.send(
                Claim, site=actor.site, records=claims, cause=f"{actor.user} changed the component {stored}"
            )
        return stored


def add_generic_components(actor: Actor) -> None:
    with writing(actor, Ability.APPROVE):
        for level in hrmodels.GENERIC_HARDWARE.values():
            name = level.label.replace(", ", " (") + ")" * level.label.count(", ")
            if not actor.site.components.filter(key=fold(name)).exists():
                save_component(actor, name=name, pfd=level.value, test_interval_months=12, source=GENERIC_SOURCE)


def claims_by_component(site: Site) -> defaultdict[str, list[Claim]]:
    """The live claims whose revision of record uses each component, by its key."""
    uses = defaultdict(list)
    for claim in site.claims.filter(retired=False).select_related("latest", "approved").order_by():
        for key in set(map(fold, [*claim.of_record.alarm_components, *claim.of_record.response_components])):
            uses[key].append(claim)
    return uses
