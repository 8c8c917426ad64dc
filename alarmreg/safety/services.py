"""Writes to scenarios, claims and rulings that are their own. Revising and approving are in `core.services`."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign, log, writing
from alarmreg.core.models import Console, Site
from alarmreg.core.services.revisions import propose, write
from alarmreg.core.signals import consoles_changed
from alarmreg.errors import InputError
from alarmreg.names import fold
from alarmreg.register.matching import sightings_of
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Ruling, Scenario


def new_scenario(site: Site, name: str) -> Scenario:
    """A scenario that is checked but not saved."""
    scenario = Scenario(site=site, name=name.strip(), key=fold(name))
    scenario.clean_fields(exclude={"site", "latest", "approved", "key"})
    return scenario


def create_scenario(actor: Actor, *, name: str, values: Mapping[str, Any], reason: str = "") -> Scenario:
    with writing(actor, Ability.EDIT):
        scenario = new_scenario(actor.site, name)
        if actor.site.scenarios.filter(key=scenario.key).exists():
            raise ValidationError({"name": "The site already has a scenario of this name."})
        write(actor, [propose(scenario, values)], reason=reason)
        return scenario


def create_claim(actor: Actor, *, alarm: Alarm, scenario: str, values: Mapping[str, Any], reason: str = "") -> Claim:
    """`scenario` is a name; the scenario is made if it is new."""
    with writing(actor, Ability.EDIT):
        _check_own(actor, alarm=alarm)
        known = actor.site.scenarios.filter(key=fold(scenario)).first()
        claim = Claim(site=actor.site, alarm=alarm, scenario=known or create_scenario(actor, name=scenario, values={}))
        if alarm.claims.filter(scenario=claim.scenario).exists():
            raise ValidationError({"scenario": f"{alarm} is already claimed in this scenario."})
        write(actor, [propose(claim, values)], reason=reason)
        return claim


def make_ruling(actor: Actor, **values: Any) -> Ruling:
    with writing(actor, Ability.APPROVE):
        _check_own(actor, console=values.get("console"), alarm=values.get("alarm"))
        ruling = Ruling(site=actor.site, approver=actor.user)
        changes = assign(ruling, values)
        if ruling.alarm and not _is_on(ruling.console, ruling.alarm):
            raise ValidationError({"alarm": f"{ruling.alarm} is neither on {ruling.console} nor in its journal."})
        ruling.save()
        log(actor, "ruled", ruling, changes, reason=ruling.reason)
        _announce(ruling, f"{actor.user} recorded the {ruling}")
        return ruling


def withdraw_ruling(actor: Actor, ruling: Ruling, *, reason: str) -> None:
    with writing(actor, Ability.APPROVE):
        if not reason.strip():
            raise ValidationError({"reason": "Say why the ruling is withdrawn."})
        if not actor.site.rulings.filter(pk=ruling.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            raise InputError(f"The {ruling} is already withdrawn.")
        log(actor, "withdrew", ruling, reason=reason)
        _announce(ruling, f"{actor.user} withdrew the {ruling}")


def _is_on(console: Console, alarm: Alarm) -> bool:
    """Whether the register has ever put the alarm on this console, or the console has reported it."""
    if alarm.revisions.filter(console=console).exists():
        return True
    sightings = sightings_of(console.site, [alarm.tag_key])[alarm.tag_key]
    return any(sighting.console_id == console.pk for sighting in sightings)


def _announce(ruling: Ruling, cause: str) -> None:
    consoles = {ruling.console}
    if ruling.alarm:
        consoles.add(ruling.alarm.of_record.console)
    consoles_changed.send(Ruling, site=ruling.site, consoles=list(consoles), cause=cause)


def _check_own(actor: Actor, **objects: Any) -> None:
    for name, thing in objects.items():
        if thing and thing.site_id != actor.site.pk:
            raise ValidationError({name: f"This {name} belongs to another site."})
