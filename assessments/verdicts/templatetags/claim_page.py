"""What a claim's page needs beyond its verdict."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from django import template
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.access import Ability
from alarmreg.core.models import Status
from alarmreg.safety.models import Claim
from alarmreg.safety.questions import GATES, QUESTIONS
from assessments.verdicts.judge.explanation import value_and_limit
from assessments.verdicts.judge.result import Check
from assessments.verdicts.remedies.alternatives import alternatives_among
from assessments.verdicts.remedies.steps import RulingDraft, Step

register = template.Library()
register.filter(value_and_limit)
register.filter(alternatives_among)

# Where in the claim's long form a check is put right.
ANCHORS = {
    "hardware": "#id_alarm_components",
    "time_available": "#id_process_safety_time_min",
    **{name: f"#id_{name}" for name in QUESTIONS},
}
MAX_ALIASES = 3
LOAD_CHECKS = ("alarm_load", "performance_adequate")


@register.simple_tag
def split_checks(checks: Sequence[Check]) -> dict[str, Any]:
    """The checks in two groups: those that need attention, and the rest, which are folded away."""
    passed = [check for check in checks if check.status == "pass"]
    idle = [check for check in checks if check.status == "not_applicable"]
    settled = [*passed, *idle]
    unsettled = [check for check in checks if check not in settled]
    return {"open": unsettled, "settled": settled, "passed": len(passed), "idle": len(idle)}


@register.simple_tag
def ruling_url(claim: Claim, ruling: RulingDraft) -> str:
    """The URL of the form for a ruling, filled in."""
    query = {}
    for name, time in (("start", ruling.start or timezone.now()), ("end", ruling.end)):
        if time:
            query[name] = f"{time.astimezone(claim.site.zone):%Y-%m-%dT%H:%M}"
    if ruling.alarm:
        query["alarm"] = str(claim.alarm)
    if ruling.unit:
        query["unit"] = str(ruling.unit)
    console = claim.alarm.of_record.console_id
    return _url(claim, "rulings", console, kind=ruling.kind, reason=ruling.reason, **query) + "#new-ruling"


@register.filter
def ruling_name(kind: str) -> str:
    names = {"settings": "ruling on its settings", "calm": "ruling that it was calm", "mode": "ruling on the mode"}
    return names.get(kind, kind)


class FixLink(NamedTuple):
    """A page on which a remedy's step is done, and the ability that it needs."""

    label: str
    url: str
    needs: Ability = Ability.EDIT


@register.simple_tag(takes_context=True)
def step_buttons(context: template.Context, step: Step) -> list[FixLink]:
    """The pages on which a remedy's step is done, as far as the reader's role reaches."""
    claim = context["claim"]
    places = []
    if step.check and not (step.is_draftable and step.check == "time_available"):
        check = next((check for check in context["verdict"].checks if check.id == step.check), None)
        places += links_for_check(claim, step.check, check)
    elif not step.is_draftable and not step.ruling:
        places.append(FixLink("Edit the claim", _url(claim, "claim-edit", claim.pk)))
    if step.check == "in_service":
        places += alias_links(claim, context["standing"].inputs.hidden_conditions)
    if step.ruling:
        name = ruling_name(step.ruling.kind)
        label = f"Open the {name}" if context["actor"].can(Ability.APPROVE) else f"The {name}, for an approver"
        places.append(FixLink(label, ruling_url(claim, step.ruling)))
    return [place for place in places if context["actor"].can(place.needs)]


@register.simple_tag(takes_context=True)
def alias_buttons(context: template.Context, claim: Claim, conditions: Sequence[str]) -> list[FixLink]:
    places = alias_links(claim, conditions)
    return [place for place in places if context["actor"].can(place.needs)]


@register.simple_tag
def load_buttons(claim: Claim, check: Check) -> list[FixLink]:
    """The way to the console's plan, for a check that its load fails."""
    return [plan_link(claim)] if check.id in LOAD_CHECKS and check.status in ("fail", "advice") else []


def plan_link(claim: Claim) -> FixLink:
    console = claim.alarm.of_record.console
    return FixLink(f"See the plan for {console}", _url(claim, "console-plan", console.pk), Ability.READ)


def alias_links(claim: Claim, conditions: Sequence[str]) -> list[FixLink]:
    """The pages that settle whether each of the journal's conditions of the tag is this alarm or another."""
    alarm = claim.alarm
    places = []
    for condition in conditions[:MAX_ALIASES]:
        aliasing = _url(claim, "philosophy", alias=condition, alias_of=alarm.condition)
        places.append(FixLink(f"Add the alias {condition} = {alarm.condition}", aliasing))
        registering = _url(claim, "alarm-new", tag=alarm.tag, condition=condition, console=alarm.of_record.console_id)
        places.append(FixLink(f"Register {condition}", registering))
    return places


def links_for_check(claim: Claim, check_id: str, check: Check | None) -> list[FixLink]:
    """Where a check is put right. `check` is what the verdict found, if it has a check of that id."""
    editing = [FixLink("Edit the claim", _url(claim, "claim-edit", claim.pk) + ANCHORS.get(check_id, ""))]
    if check_id in GATES and check and check.value != "contradicted":
        return editing  # it is the team's answer, and not the record, that stands in the way
    places = list(links_by_check(claim).get(check_id, editing))
    if check and check.status in ("pass", "not_applicable"):
        return places[:1]  # it fails only after an earlier step, so there is nothing to withdraw or to map yet
    if check and "near match" in check.message:
        places.append(FixLink("See the near matches", _url(claim, "near-matches"), Ability.READ))
    if check and "unknown word" in check.message:
        places.append(FixLink("Find the import and map its word", _url(claim, "journal-history")))
    return places


def links_by_check(claim: Claim) -> dict[str, list[FixLink]]:
    """The pages on which each check is put right, by its id. Any other is put right in the claim itself."""
    alarm = claim.alarm
    console = claim.alarm.of_record.console
    url = partial(_url, claim)
    recording = partial(url, "evidence-new", alarms=alarm, claim=claim.pk)
    journal = FixLink("Import a journal", url("import-journal", console=console))
    bad_actors = FixLink(f"See the bad actors of {console}", url("console-bad-actors", console.pk), Ability.READ)
    behaviour = FixLink("See how the alarm behaves", url("alarm", alarm.pk), Ability.READ)
    review = url("review") if claim.latest.status == Status.IN_REVIEW else url("review", q=alarm.tag)
    scenario = FixLink("See the scenario", url("scenario", claim.scenario_id), Ability.READ)
    return {
        "documented": [FixLink("Edit the alarm", url("alarm-edit", alarm.pk))],
        "approved": [FixLink("Go to management of change", review)],
        "proof_test": [FixLink("Record a proof test", recording(kind="proof_test"))],
        "trained": [FixLink("Record the training", recording(kind="training"))],
        "change_controlled": [FixLink("Record the audit", recording(kind="audit"))],
        "dcs_match": [
            FixLink("Open the change list", url("dcs-changes", console.pk), Ability.READ),
            FixLink("Import a DCS snapshot", url("import-dcs-config", console=console)),
            FixLink("See or withdraw the snapshots", url("dcs-audit", console.pk), Ability.READ),
        ],
        "in_service": [journal],
        "suppression_design": [FixLink("Edit the alarm", url("alarm-edit", alarm.pk)), scenario],
        "performance_measured": [journal],
        "rationalized": [FixLink(f"Start a workshop on {console}", url("workshops", console=console, status="draft"))],
        "credible": [behaviour],
        "availability": [behaviour],
        "drills": [FixLink("See the drills", url("drill-plans"), Ability.READ)],
        "alarm_load": [plan_link(claim), bad_actors],
        "performance_adequate": [plan_link(claim), bad_actors],
        "independent_of_cause": [scenario],
        "independent_of_layers": [scenario],
        "fits_scenario": [scenario],
        "single_alarm": [scenario],
        "bpcs_layers": [scenario],
        "last_layer": [scenario],
    }


def _url(claim: Claim, route: str, /, *ids: int, **query: object) -> str:
    return reverse(route, args=[claim.site.slug, *ids], query={name: str(value) for name, value in query.items()})
