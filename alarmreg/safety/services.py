"""Creating scenarios, IPL claims and rulings. Revising and approving are in `core.services`."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.models import Site
from alarmreg.core.services.revisions import prepare_revision, revise, write_revisions
from alarmreg.names import fold
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.services import apply_without_second_approver, submit
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Ruling, Scenario
from alarmreg.safety.ruling_change import RulingChange, send_ruling_changed


def new_scenario(site: Site, name: str) -> Scenario:
    """A scenario that is checked but not saved."""
    scenario = Scenario(site=site, name=name.strip(), key=fold(name))
    scenario.clean_fields(exclude={"site", "latest", "approved", "key"})
    return scenario


def create_scenario(actor: Actor, *, name: str, values: Mapping[str, Any], reason: str = "") -> Scenario:
    with write_transaction(actor, Ability.EDIT):
        scenario = new_scenario(actor.site, name)
        if actor.site.scenarios.filter(key=scenario.key).exists():
            raise ValidationError({"name": "The site already has a scenario of this name."})
        write_revisions(actor, [prepare_revision(scenario, values)], reason=reason)
        return scenario


def create_claim(
    actor: Actor,
    *,
    alarm: Alarm,
    scenario: str,
    values: Mapping[str, Any],
    reason: str = "",
    alarm_values: Mapping[str, str] | None = None,
) -> Claim:
    """Save the first draft of an IPL claim.

    `scenario` is a name; the scenario is made if it is new. `alarm_values` fill blanks of the alarm, as a draft.
    """
    with write_transaction(actor, Ability.EDIT):
        if alarm.site_id != actor.site.pk:
            raise ValidationError({"alarm": "This alarm belongs to another site."})
        known = actor.site.scenarios.filter(key=fold(scenario)).first()
        claim = Claim(site=actor.site, alarm=alarm, scenario=known or create_scenario(actor, name=scenario, values={}))
        if alarm.claims.filter(scenario=claim.scenario).exists():
            raise ValidationError({"scenario": f"{alarm} is already claimed in this scenario."})
        if alarm_values:
            _fill_blanks(actor, alarm, alarm_values, reason or f"For its claim in {claim.scenario}")
        write_revisions(actor, [prepare_revision(claim, values)], reason=reason)
        return claim


def _fill_blanks(actor: Actor, alarm: Alarm, values: Mapping[str, str], reason: str) -> None:
    alarm = actor.site.alarms.select_related("latest").get(pk=alarm.pk)
    for name, value in values.items():
        if (written := getattr(alarm.latest, name)) and written != value:
            message = f"{alarm} has one by now: “{written}”. Clear this field to keep that."
            raise ValidationError({f"alarm_{name}": message})
    revise(actor, alarm, values=values, seen=alarm.latest.number, reason=reason)


def make_ruling(actor: Actor, **values: Any) -> Ruling:
    """Make a ruling on one approver's word. A site that asks for a second approver refuses it."""
    with write_transaction(actor, Ability.APPROVE):
        return apply_without_second_approver(actor, RulingChange(actor.site, actor.user, values))


def submit_ruling(actor: Actor, **values: Any) -> Ruling | Proposal:
    """Make the ruling, or propose it if the site asks for a second approver."""
    with write_transaction(actor, Ability.APPROVE):
        return submit(actor, RulingChange(actor.site, actor.user, values))


def withdraw_ruling(actor: Actor, ruling: Ruling, *, reason: str) -> None:
    with write_transaction(actor, Ability.APPROVE):
        if not reason.strip():
            raise ValidationError({"reason": "Say why the ruling is withdrawn."})
        if not actor.site.rulings.filter(pk=ruling.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            raise InputError(f"The {ruling} is already withdrawn.")
        log(actor, "withdrew", ruling, reason=reason)
        send_ruling_changed(ruling, f"{actor.user} withdrew the {ruling}")
