"""Writes to units that are their own. Revising and approving are in `core.services`."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.models import Site
from alarmreg.core.services.revisions import prepare_revision, write_revisions
from alarmreg.modes.models import Unit
from alarmreg.names import fold


def new_unit(site: Site, name: str) -> Unit:
    """A unit that is checked but not saved."""
    unit = Unit(site=site, name=name.strip(), key=fold(name))
    unit.clean_fields(exclude={"site", "latest", "approved", "key"})
    return unit


def create_unit(actor: Actor, *, name: str, values: Mapping[str, Any], reason: str = "") -> Unit:
    with write_transaction(actor, Ability.EDIT):
        if existing := actor.site.units.filter(key=fold(name)).first():
            raise ValidationError({"name": f"There is already a unit {existing}."})
        unit = new_unit(actor.site, name)
        write_revisions(actor, [prepare_revision(unit, values)], reason=reason)
        return unit
