import pytest
from django.core.exceptions import ValidationError

from alarmreg.core.services.revisions import revise
from alarmreg.core.validation.schemas import flattened
from alarmreg.register.services import adopt_philosophy
from alarmreg.safety.models import Claim
from alarmreg.safety.worksheets import WORKSHEETS, validate_worksheets, worksheet_differences
from assessments.methods.services import save_worksheet
from assessments.verdicts.judge.methods.readers import OWN_MODELS
from tests.factories import approved, judged, make_alarm, make_claim, standing, work
from tests.methods.sheets import INPUTS, sheets
from tests.methods.test_calculators import as_typed
from tests.selection import sampled


def address(claim, name):
    return f"/sites/works/claims/{claim.pk}/worksheets/{name}/"


def latest(claim):
    return Claim.objects.get(pk=claim.pk).latest


def typed(inputs):
    rows = {name: dict(enumerate(value)) if isinstance(value, list) else value for name, value in inputs.items()}
    return {name: str(value) for name, value in flattened(rows).items()}


def test_every_worksheet_previews_and_saves_a_draft(claim, facilitator, pages):
    browser = pages(facilitator)
    generic = [name for name in WORKSHEETS if name not in OWN_MODELS]  # those have forms, and tests, of their own
    for seen, name in enumerate(sampled(generic, one_in=4), 1):
        assert browser.get(address(claim, name)).status_code == 200
        sent = {**typed(INPUTS[name]), "seen": seen}
        assert "Governing method" in browser.post(f"{address(claim, name)}preview/", sent).text, name
        assert browser.post(address(claim, name), sent).status_code == 302, name
        assert latest(claim).worksheets[name]["inputs"].items() <= INPUTS[name].items()
    assert latest(claim).status == "draft"
    assert standing(claim).outcome == "credited"


def test_an_approved_worksheet_governs_and_every_method_is_on_the_verdict_page(claim, facilitator, approver, pages):
    approved(approver, revise(facilitator, claim, values={"worksheets": sheets(*WORKSHEETS)}, seen=1))
    work()
    page = pages(facilitator).get(claim.get_absolute_url())
    points = page.context["comparison"].points
    assert [(point.title, point.supports) for point in points if point.governs] == [
        ("SPAR-H", False),
        ("Time curve", True),
    ]
    assert len(points) == 14
    assert "The customary rule would have granted the whole layer 0.1" in page.text
    assert "Critical cue: Sump" in page.text


def test_what_the_claim_has_is_not_asked_for_and_cannot_be_stored(claim, facilitator, pages):
    form = pages(facilitator).get(address(claim, "hcr")).context["form"]
    assert "median_min" in form.fields
    assert "available_min" not in form.fields
    with pytest.raises(ValidationError, match="available_min: The claim gives this"):
        validate_worksheets({"hcr": {"inputs": INPUTS["hcr"] | {"available_min": 99}}})


@pytest.mark.parametrize(
    "content",
    [
        [],
        {"lopa": {}},
        {"spar-h": {"inputs": {"diagnosis": {"stress": "some"}}}},
        {"spar-h": {"inputs": {"diagnosis": 0}}},
        {"spar-h": {"reasons": {"dependency": "x" * 1001}}},
        {"hcr": {"inputs": {"behaviour": "rule"}}},
        {"expert-screen": {"inputs": {"diagnosis": "simple", "several_people": False, "feedback": True}}},
        {"slim": {"inputs": INPUTS["slim"] | {"factors": [{"rating": 5}] * 51}}},
    ],
)
def test_a_worksheet_that_could_not_be_judged_is_refused(content):
    with pytest.raises(ValidationError):
        validate_worksheets(content)


def test_a_reason_stays_with_its_row(claim, facilitator, pages):
    row = {"conditions.1.condition": "overload", "conditions.1.proportion": "0.5", "why.conditions.1": "Trips flood it"}
    pages(facilitator).post(address(claim, "heart"), {"seen": 1, "task": "F", "why.task": "By the book", **row})
    assert latest(claim).worksheets["heart"]["reasons"] == {"task": "By the book", "conditions.0": "Trips flood it"}


def test_saving_an_imported_worksheet_untouched_makes_no_revision(claim, facilitator, pages):
    revise(facilitator, claim, values={"worksheets": {"spar-h": {"inputs": INPUTS["spar-h"] | {"action": {}}}}}, seen=1)
    browser = pages(facilitator)
    form = browser.get(address(claim, "spar-h")).context["form"]
    assert browser.post(address(claim, "spar-h"), as_typed(form)).status_code == 302
    assert latest(claim).number == 2


def test_a_clash_keeps_the_typing_and_the_other_change(claim, facilitator, approver, pages):
    revise(approver, claim, values={"action_time_min": 6}, seen=1)
    browser = pages(facilitator)
    page = browser.post(address(claim, "cream"), {"seen": 1, "training": "reducing", "why.training": "New crew"})
    assert "now at revision 2" in page.text
    browser.post(address(claim, "cream"), as_typed(page.context["form"]))
    assert (latest(claim).action_time_min, latest(claim).worksheets["cream"]["reasons"]) == (
        6,
        {"training": "New crew"},
    )


def test_a_worksheet_can_be_removed(claim, facilitator, pages):
    revise(facilitator, claim, values={"worksheets": sheets("cream", "heart")}, seen=1)
    pages(facilitator).post(f"{address(claim, 'cream')}remove/", {"seen": 2})
    assert list(latest(claim).worksheets) == ["heart"]


def test_an_auditor_may_try_but_not_save_and_an_outsider_sees_nothing(claim, auditor, outsider, pages):
    page = address(claim, "cream")
    assert pages(auditor).post(f"{page}preview/", {"seen": 1}).status_code == 200
    assert [pages(auditor).post(each, {"seen": 1}).status_code for each in (page, f"{page}remove/")] == [403, 403]
    assert pages(outsider).get(page).status_code == 404
    assert pages(auditor).get(address(claim, "lopa")).status_code == 404


def test_the_human_factors_worksheet_sets_dead_time_and_t99(claim, facilitator):
    inputs = INPUTS["human-factors-time"] | {"noticing_delay_s": 20}
    draft = save_worksheet(facilitator, claim, "human-factors-time", {"inputs": inputs}, seen=1).latest
    assert (draft.dead_time_min, draft.t99_min) == (2.34, 5)  # 140 s rounded up, and 300 s


def test_the_process_safety_time_comes_from_the_alarm_s_own_setpoint(facilitator, console, pages):
    claim = make_claim(facilitator, make_alarm(facilitator, console, condition="LO", setpoint=30))
    browser, page = pages(facilitator), address(claim, "process-safety-time")
    assert "setpoint" not in browser.get(page).context["form"].fields
    assert "must lie below the setpoint of 30" in browser.post(page, {"seen": 1, "limit": 50, "rate_per_min": 0.3}).text
    browser.post(page, {"seen": 1, "limit": 10, "rate_per_min": 0.3})
    assert (latest(claim).process_safety_time_min, latest(claim).rate_of_change_per_minute) == (66.6, -0.3)
    assert "rate_per_min" not in browser.get(page).context["form"].fields


def test_a_worked_out_safety_time_stops_counting_when_the_setpoint_moves(facilitator, approver, console):
    alarm = make_alarm(facilitator, console, approver=approver, setpoint=80)
    sheet = {"inputs": {"limit": 100, "rate_per_min": 0.5}}
    claim = save_worksheet(facilitator, make_claim(facilitator, alarm), "process-safety-time", sheet, seen=1)
    approved(approver, claim)
    assert judged(claim).check("time_available").status == "pass"
    approved(approver, revise(facilitator, alarm, values={"setpoint": 99}, seen=1))
    assert (judged(claim).outcome, judged(claim).check("time_available").status) == ("incomplete", "missing")


def test_the_site_s_ratings_are_entered_once_and_fill_new_worksheets(claim, approver, pages):
    browser = pages(approver)
    form = browser.get("/sites/works/philosophy/").context["form"]
    sent = {field.name: field.value() for field in form if field.value() not in (None, False)}
    sent |= {"control_room.attendance": "steps_out", "control_room.interface": "poor", "reason": "Surveyed"}
    previewed = browser.post("/sites/works/philosophy/", sent).context["shown"]
    assert browser.post("/sites/works/philosophy/", sent | {"adopt": previewed}).status_code == 302
    assert approver.site.philosophies.latest().policy.control_room.dead_time_min == 5
    filled = {
        ("spar-h", "action.ergonomics"): "poor",
        ("cream", "interface"): "reducing",
        ("expert-screen", "left_unattended"): True,
    }
    for (name, field), value in filled.items():
        assert browser.get(address(claim, name)).context["form"][field].value() == value


def test_rounds_need_the_time_to_get_back(approver):
    with pytest.raises(ValidationError, match="time to get back"):
        adopt_philosophy(approver, content={"control_room": {"attendance": "field_rounds"}}, seen=1, reason="Rounds")


def test_differences_name_each_judgement_in_the_team_s_words():
    old = {"spar-h": {"inputs": {"diagnosis": {"stress": "high", "procedures": "poor"}}}}
    new = sheets("heart") | {
        "spar-h": {
            "inputs": {"diagnosis": {"stress": "extreme", "procedures": "poor"}},
            "reasons": {"diagnosis.stress": "Gas"},
        }
    }
    assert worksheet_differences(old, new) == {
        "SPAR-H, Diagnosis, Stress": ("High", "Extreme\nReason: Gas"),
        "HEART (worksheet)": ("", "filled in"),
        "HEART, Kind of task": ("", "F: by procedure, with checks"),
        "HEART, Error-producing conditions, row 1": ("", "Condition: 2: short of time; Proportion of its effect: 0.4"),
    }


def test_rest_writes_reads_and_removes_a_worksheet(claim, facilitator, auditor, api):
    client, route = api(facilitator), f"/api/v1{address(claim, 'hcr')}"
    sent = {"revision": 1, "inputs": INPUTS["hcr"], "reasons": {"median_min": "Timed in drills"}}
    assert api(auditor, "read").put(route, sent).status_code == 403
    assert client.put(route, {**sent, "inputs": {}}).json()["error"]["fields"].keys() == {"median_min", "behaviour"}
    assert client.put(route, sent).json()["status"] == "draft"
    assert client.put(route, sent).status_code == 409
    assert client.get(route).json() == {**sent, "revision": 2}
    assert client.delete(f"{route}?revision=2").json()["worksheets"] == {}
    assert client.get(route).status_code == 404


def test_the_draft_panel_shows_each_changed_judgement(claim, facilitator, pages):
    save_worksheet(facilitator, claim, "spar-h", {"inputs": INPUTS["spar-h"]}, seen=1)
    page = pages(facilitator).get(claim.get_absolute_url()).text
    assert "SPAR-H, Diagnosis, Procedures" in page
    assert "inputs=" not in page


def test_a_new_claim_starts_from_the_site_s_dead_time(approver, pages):
    adopt_philosophy(approver, content={"control_room": {"attendance": "steps_out"}}, seen=1, reason="Surveyed")
    assert pages(approver).get("/sites/works/claims/new/").context["form"]["dead_time_min"].value() == "5"
