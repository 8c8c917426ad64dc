from urllib.parse import parse_qsl, urlsplit

import pytest

from alarmreg.core.services.revisions import revise
from alarmreg.safety.component_library import save_component
from alarmreg.safety.layer_claims import new_claim_url
from alarmreg.safety.questions import GATES
from alarmreg.safety.services import create_scenario
from tests.factories import approved, judged, make_alarm, make_claim, work

NEW = "/sites/works/claims/new/"
GENERIC = {
    "alarm_components": ["Generic pressure sensor", "Generic logic solver", "Generic operator station"],
    "response_components": ["Generic solenoid valve"],
}
TYPED = {"alarm": "LT-1 HI", "scenario": "Overfill", "claimed_pfd": "0.1"}


def scenario_with(actor, **layer):
    values = {
        "initiating_event": "The pump stops",
        "initiating_per_year": 0.1,
        "tolerable_per_year": 0.01,
        "layers": [{"kind": "alarm", **layer}],
    }
    return create_scenario(actor, name="Overfill", values=values)


def carried(url):
    return dict(parse_qsl(urlsplit(url).query))


@pytest.mark.parametrize(
    ("layer", "expected"),
    [
        (
            {"tag": "lt-1", "pfd": 0.1, "equipment": ["XV-1", "XV-2"], "responder": "Board"},
            {"alarm": "LT-1 HI", "claimed_pfd": "0.1", "equipment": "XV-1; XV-2", "responder": "Board"},
        ),
        ({"name": "Level in T-9, alarm LT-1."}, {"alarm": "LT-1 HI"}),
        ({"tag": "PT-7", "pfd": 0.2}, {"alarm": "PT-7", "claimed_pfd": "0.2"}),
    ],
)
def test_what_the_layer_says_is_carried_to_its_claim(facilitator, console, pages, layer, expected):
    make_alarm(facilitator, console, "LT-1")
    scenario = scenario_with(facilitator, **layer)
    assert carried(new_claim_url(scenario)) == {"scenario": "Overfill", **expected}
    [unclaimed] = pages(facilitator).get(scenario.get_absolute_url()).context["unlinked"]
    assert unclaimed.claim_url == new_claim_url(scenario)


def test_a_layer_that_has_its_claim_is_not_offered_again(facilitator, console):
    scenario = scenario_with(facilitator, tag="LT-1", pfd=0.1)
    make_claim(facilitator, make_alarm(facilitator, console, "LT-1"), "Overfill")
    assert carried(new_claim_url(scenario)) == {"scenario": "Overfill"}


def test_a_tag_with_several_conditions_asks_which(facilitator, console, pages):
    for condition in ("HI", "LO"):
        make_alarm(facilitator, console, "LT-1", condition=condition)
    client = pages(facilitator)
    assert "LT-1 has several conditions. Which is claimed?" in client.get(f"{NEW}?alarm=LT-1").text
    assert client.post(NEW, TYPED | {"alarm": "LT-1"}).context["form"].errors == {"which_alarm": ["Choose one."]}
    client.post(NEW, TYPED | {"alarm": "LT-1", "which_alarm": "LT-1 LO"})
    assert str(facilitator.site.claims.get()) == "LT-1 LO in Overfill"


def test_the_claims_form_fills_in_what_its_alarm_lacks_and_answers_nothing_by_itself(facilitator, console, pages):
    make_alarm(facilitator, console, "LT-1", cause="", response="")
    scenario = scenario_with(facilitator, tag="LT-1", pfd=0.1)
    client = pages(facilitator)
    form = client.get(new_claim_url(scenario)).context["form"]
    assert {field.name: field.value() for field in form.alarm_fields()} == {
        "alarm_cause": "The pump stops",
        "alarm_response": None,
    }
    client.post(NEW, TYPED | {"alarm_cause": "A trip", "alarm_response": "Shut XV-1", "ask_for_review": ""})
    claim = facilitator.site.claims.get()
    revision = claim.alarm.latest
    assert (revision.cause, revision.response, revision.status) == ("A trip", "Shut XV-1", "in_review")
    assert {getattr(claim.latest, name) for name in GATES} == {None}


def test_it_does_not_overwrite_what_was_written_meanwhile(facilitator, approver, console, pages):
    revise(approver, make_alarm(facilitator, console, "LT-1", response=""), values={"response": "Theirs"}, seen=1)
    page = pages(facilitator).post(NEW, TYPED | {"alarm_response": "Mine"})
    assert "LT-1 HI has one by now: “Theirs”" in page.text
    assert "Mine" in page.text
    assert not facilitator.site.claims.exists()


def test_generic_hardware_needs_no_library_and_a_sites_own_figure_is_declared(facilitator, approver, console):
    alarm = make_alarm(facilitator, console)
    claim = make_claim(facilitator, alarm, alarm_pfd=None, response_pfd=None, proof_test_interval_months=24, **GENERIC)
    budget = judged(claim).budget
    assert budget.alarm_pfd == pytest.approx(2 * (1.11e-3 + 6.16e-3 + 1.1e-2))  # Stauffer and Clarke, table 2
    assert budget.response_pfd == pytest.approx(2 * 2.71e-2)

    save_component(approver, name="Generic solenoid valve", pfd=0.001, test_interval_months=12)
    assert "approver changed its PFD from 0.0271 to 0.001" in " ".join(judged(claim).caveats)


def test_suggestions_begin_with_the_tags_that_begin_so(facilitator, console, pages):
    make_alarm(facilitator, console, "FT-2", description="Feed to LT-1's tank")
    make_alarm(facilitator, console, "LT-1", description="Level")
    make_alarm(facilitator, console, "PT-3")

    def suggested(text):
        answer = pages(facilitator).get("/sites/works/alarms/suggestions/", {"q": text})
        return [each["name"] for each in answer.json()["suggestions"]]

    assert suggested("lt-") == ["LT-1 HI", "FT-2 HI"]
    assert suggested("lt-1 level") == ["LT-1 HI"]
    assert suggested("") == []


@pytest.mark.parametrize("is_approved", [False, True])
def test_a_scenario_that_never_had_its_credit_has_not_lost_it(facilitator, approver, console, pages, is_approved):
    scenario = approved(approver if is_approved else None, scenario_with(facilitator, tag="LT-1", pfd=0.1))
    make_claim(facilitator, make_alarm(facilitator, console, "LT-1"), "Overfill")
    work()
    page = pages(facilitator).get(scenario.get_absolute_url()).text
    assert "Not shown to be tolerable: 0.1 a year" in page
    assert "No longer tolerable" not in page
