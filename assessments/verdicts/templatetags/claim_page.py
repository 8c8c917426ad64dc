"""What a claim's page needs beyond its verdict."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from django import template
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.access import Ability
from alarmreg.safety.models import Claim
from alarmreg.safety.questions import GATES
from assessments.verdicts.judge import Judgement
from assessments.verdicts.judge.result import Check
from assessments.verdicts.remedies.steps import RulingDraft

register = template.Library()

# Where in the claim's long form a check is put right.
ANCHORS = {"hardware": "#id_alarm_pfd", **{name: f"#id_{name}" for name in GATES}}


@register.simple_tag
def split_checks(checks: Sequence[Check]) -> dict[str, Any]:
    """Those that need attention, and the rest, which are folded away."""
    passed, idle = ([check for check in checks if check.status == status] for status in ("pass", "not_applicable"))
    settled = [*passed, *idle]
    unsettled = [check for check in checks if check not in settled]
    return {"open": unsettled, "settled": settled, "passed": len(passed), "idle": len(idle)}


@register.simple_tag
def ruling_url(claim: Claim, ruling: RulingDraft) -> str:
    """The form for a ruling, filled in."""
    times = {"start": ruling.start or timezone.now(), "end": ruling.end}
    query = {name: f"{time.astimezone(claim.site.zone):%Y-%m-%dT%H:%M}" for name, time in times.items() if time}
    if ruling.alarm:
        query["alarm"] = str(claim.alarm)
    console = claim.alarm.of_record.console_id
    return _url(claim, "rulings", console, kind=ruling.kind, reason=ruling.reason, **query) + "#new-ruling"


@register.filter
def ruling_name(kind: str) -> str:
    return {"settings": "ruling on its settings", "calm": "ruling that it was calm"}.get(kind, kind)


class Place(NamedTuple):
    label: str
    url: str
    needs: Ability = Ability.EDIT


@register.simple_tag(takes_context=True)
def places_to_mend(context: template.Context, claim: Claim, verdict: Judgement) -> dict[str, str]:
    """The pages on which the failed gates and caps are put right, as far as the reader's role reaches."""
    places, form = places_of(claim), _url(claim, "claim-edit", claim.pk)
    found: dict[str, Place] = {}
    for check in verdict.checks:
        if check.kind != "advice" and check.status in ("fail", "missing"):
            is_the_teams_answer = check.id in GATES and check.value != "contradicted"
            editing = [Place("Edit the claim", form + ANCHORS.get(check.id, ""))]
            for place in editing if is_the_teams_answer else places.get(check.id, editing):
                found.setdefault(place.label, place)
            if "near match" in check.message:
                found["near"] = Place("See the near matches", _url(claim, "near-matches"), Ability.READ)
            if "unknown word" in check.message:
                found["word"] = Place("Find the import and map its word", _url(claim, "journal-history"))
    return {place.label: place.url for place in found.values() if context["actor"].can(place.needs)}


def places_of(claim: Claim) -> dict[str, list[Place]]:
    """By the id of the check. Any other is put right in the claim itself."""
    alarm, console, url = claim.alarm, claim.alarm.of_record.console, partial(_url, claim)
    recording = partial(url, "evidence-new", alarms=alarm, claim=claim.pk)
    journal = Place("Import a journal", url("import-journal"))
    figures = Place(f"See the figures of {console}", url("console", console.pk), Ability.READ)
    scenario = Place("See the scenario", url("scenario", claim.scenario_id), Ability.READ)
    return {
        "documented": [Place("Edit the alarm", url("alarm-edit", alarm.pk))],
        "approved": [Place("Go to the review", url("review"))],
        "proof_test": [Place("Record a proof test", recording(kind="proof_test"))],
        "trained": [Place("Record the training", recording(kind="training"))],
        "change_controlled": [Place("Record the audit", recording(kind="audit"))],
        "dcs_match": [
            Place("Import a DCS snapshot", url("import-dcs-config")),
            Place("See or withdraw the snapshots", url("dcs-audit", console.pk), Ability.READ),
        ],
        "in_service": [journal],
        "performance_measured": [journal],
        "rationalized": [Place(f"Start a workshop on {console}", url("workshops", console=console, status="draft"))],
        "credible": [Place("See how the alarm behaves", url("alarm", alarm.pk), Ability.READ)],
        "drills": [Place("See the drills", url("drill-plans"), Ability.READ)],
        **{check: [figures] for check in ("alarm_load", "performance_adequate")},
        **{check: [scenario] for check in ("independent_of_cause", "independent_of_layers")},
        **{check: [scenario] for check in ("fits_scenario", "single_alarm", "bpcs_layers", "last_layer")},
    }


def _url(claim: Claim, route: str, /, *ids: int, **query: object) -> str:
    return reverse(route, args=[claim.site.slug, *ids], query={name: str(value) for name, value in query.items()})
