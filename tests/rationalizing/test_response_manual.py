import io

import pytest
from pypdf import PdfReader

from alarmreg.core import jobs
from alarmreg.core.services import revisions
from alarmreg.workshop.response_manual import GuideStep, find_guide, guide_url
from assessments.rationalizing.services import request_manual
from tests.factories import approved, make_alarm, make_claim


@pytest.fixture
def guide(pages, auditor):
    return lambda **name: pages(auditor).get("/sites/works/guide/", name).text


@pytest.fixture
def made(facilitator, approver, console):
    return lambda tag="LAH-1", **values: make_alarm(facilitator, console, tag, approver=approver, **values)


def test_a_guide_gives_the_four_steps_from_the_approved_revision_only(made, facilitator, guide):
    alarm = made(confirmation="The gauge agrees", fix="Start the spare", classes=["Safety IPL"])
    revisions.revise(facilitator, alarm, values={"response": "Do nothing"}, seen=1)
    page = guide(tag="LAH-1", condition="HI")
    in_order = ["Act now", "Shut the inlet", "Is it real", "The gauge agrees", "Find the cause", "The pump stops"]
    places = [page.index(words) for words in [*in_order, "Fix or bypass", "Start the spare", "may not be shelved"]]
    assert places == sorted(places)
    assert "Do nothing" not in page
    assert "<nav" not in page


@pytest.mark.parametrize("condition", ["HI", "high", "PVHIALM.TP", "HI_ALM", ""])
def test_any_usual_spelling_finds_it(made, guide, condition):
    made("U1/LI 2&3/PV")
    assert "Shut the inlet" in guide(tag=" u1/li 2&3/pv", condition=condition)


def test_the_alarms_page_links_to_its_guide(made, pages, auditor):
    alarm = made("../A#1?")
    assert guide_url(alarm).replace("&", "&amp;") in pages(auditor).get(alarm.get_absolute_url()).text
    assert "Shut the inlet" in pages(auditor).get(guide_url(alarm)).text


def test_without_a_guide_the_page_says_why(made, facilitator, approver, console, guide):
    make_alarm(facilitator, console, "DRAFT-1")
    approved(approver, revisions.retire(facilitator, made("OLD-1"), seen=1, reason="The tank is gone"))
    made("TWO-1")
    made("TWO-1", condition="LO")
    for tag, condition, words in [
        ("DRAFT-1", "HI", "has no approved revision"),
        ("OLD-1", "HI", "was retired on"),
        ("TWO-1", "", "Choose the condition"),
        ("TWO-1", "HIHI", "is not in the register"),
    ]:
        page = guide(tag=tag, condition=condition)
        assert (words in page, "Shut the inlet" in page) == (True, False)


@pytest.mark.parametrize(
    ("cause", "response", "steps"),
    [
        ("Leak", "Stop\nDrain", [("Stop", ""), ("Drain", "")]),
        ("Leak\nFire", "Stop", [("Stop", "")]),
        ("Leak\nFire", "Stop\nStop", [("Stop", "")]),
        ("Leak\nFire", "Stop\nRun", [("Stop", "Leak"), ("Run", "Fire")]),
    ],
)
def test_a_cause_stands_beside_a_response_only_where_it_decides(made, site, cause, response, steps):
    made(cause=cause, response=response)
    assert find_guide(site, "LAH-1", "HI").guide.act_now == [GuideStep(*step) for step in steps]


def test_only_approved_claims_are_named(made, facilitator, approver, api):
    alarm = made()
    make_claim(facilitator, alarm, "S-1", approver=approver)
    make_claim(facilitator, alarm, "S-2")
    assert api(facilitator).get("/api/v1/sites/works/guide/?tag=lah-1").json()["safeguard_in"] == ["S-1"]


def test_a_guide_promises_no_more_time_than_a_claim_has(made, facilitator, approver, guide):
    make_claim(facilitator, made(time_to_respond_min=25), approver=approver, process_safety_time_min=17)
    page = guide(tag="LAH-1")
    assert ("17 min" in page, "25 min" in page) == (True, False)


def test_a_guide_never_invites_shelving_a_safeguard(made, facilitator, approver, guide):
    alarm = made(classes=["General"])
    assert "allows shelving" in guide(tag="LAH-1")
    make_claim(facilitator, alarm, approver=approver)
    assert "allows shelving" not in guide(tag="LAH-1")


def test_the_pdf_has_a_bookmarked_page_a_guide_and_names_the_alarms_without(made, facilitator, console, api, auditor):
    made("LAH-1", response='#panic("x") *not bold* $x$')
    made("LAH-2")
    make_alarm(facilitator, console, "LAH-3")
    client = api(auditor, "read")
    job = jobs.run(client.post("/api/v1/sites/works/manuals/", {"console": "tanks"}).json()["id"])
    assert client.get(f"/api/v1/sites/works/reports/{job.pk}/workbook/").status_code == 404
    pdf = PdfReader(io.BytesIO(client.get(job.result["url"]).getvalue()))
    assert [mark.title for mark in pdf.outline] == ["Alarms without a guide", "LAH-1 HI", "LAH-2 HI"]
    cover, first, _ = (page.extract_text() for page in pdf.pages)
    assert "LAH-3 HI" in cover
    assert '#panic("x") *not bold* $x$' in first


def test_a_console_with_nothing_approved_gets_no_empty_manual(facilitator, console):
    assert "No alarm on Tanks is approved" in jobs.run(request_manual(facilitator, console).pk).error
