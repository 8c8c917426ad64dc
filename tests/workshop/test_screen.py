import pytest
from django.test import Client

from alarmreg.core.services import revisions
from tests.workshop.room import alarm, decide, states

TYPED = {
    "seen": 1,
    "then": "next",
    "description": "T-201 level high",
    "setpoint": "85",
    "cause": ["The pump stops", "", "The valve sticks"],
    "consequence": ["Overflow", "", ""],
    "response": ["Shut the inlet", "", "Open the bypass"],
    "confirmation": ["", "", "No flow"],
    "severity": "Major",
    "time_to_respond_min": "90 s",
}


@pytest.fixture
def first(workshop):
    return workshop.items.first().get_absolute_url()


def test_saving_leads_to_the_next_alarm(first, workshop, pages, facilitator):
    answer = pages(facilitator).post(first, TYPED)
    assert answer.url == workshop.items.get(position=2).get_absolute_url()
    saved = alarm("LAH-201").latest
    assert (saved.cause, saved.confirmation) == ("The pump stops\nThe valve sticks", "—\nNo flow")
    assert (saved.time_to_respond_min, saved.priority, saved.area) == (1.5, "High", "Storage")


def test_the_screen_links_to_its_guide_although_it_hides_the_menu(first, pages, facilitator):
    screen = pages(facilitator).get(first).text.partition('<form id="screen"')[2]
    assert '<a href="/help/guides/workshop/" target="_blank"' in screen


def test_a_refusal_keeps_what_was_typed(first, workshop, pages, facilitator):
    page = pages(facilitator).post(first, {**TYPED, "priority": "Low", "notes": "<b>bold</b>"}).text
    assert "The matrix gives High. Say why it is to be Low." in page
    assert ">Open the bypass</textarea>" in page
    assert "&lt;b&gt;bold" in page
    assert states(workshop)[0] == "waiting"


def test_text_that_nobody_touched_is_kept_to_the_letter(first, pages, facilitator):
    texts = {"cause": "One\n\nTwo", "consequence": "Spill", "response": "Act"}
    revisions.revise(facilitator, alarm("LAH-201"), values=texts, seen=1)
    untouched = {"cause": ["One", "Two"], "consequence": ["Spill", ""], "response": ["Act", ""], "confirmation": []}
    pages(facilitator).post(first, {**TYPED, **untouched, "seen": 2})
    assert (alarm("LAH-201").latest.number, alarm("LAH-201").latest.cause) == (3, "One\n\nTwo")


def test_a_clash_shows_both_versions_and_keeps_what_only_the_other_changed(
    first, workshop, pages, facilitator, approver
):
    decide(approver, workshop, setpoint=80)
    answer = pages(facilitator).post(first, TYPED)
    assert "XV-201 passes" in answer.text
    form = answer.context["form"]
    assert (form["seen"].value(), form["setpoint"].value(), form.rows()[0].cause) == (2, "80", "The pump stops")
    assert alarm("LAH-201").latest.author == approver.user


def test_a_lapsed_login_is_told_to_the_page_and_not_redirected(first):
    assert Client(enforce_csrf_checks=True).post(first, TYPED, headers={"HX-Request": "true"}).status_code == 401


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("severity=Severe&time_to_respond_min=0:05:00", "The matrix gives <b>Critical</b>"),
        ("severity=Severe&time_to_respond_min=31&priority=Low", "overrides the matrix's Medium"),
        ("severity=Severe&time_to_respond_min=soon", "needs a severity and a time"),
    ],
)
def test_the_matrix_answers_as_the_room_types(first, pages, facilitator, query, words):
    assert words in pages(facilitator).get(f"{first}matrix/?{query}").text


def test_the_copy_page_ticks_only_like_alarms_with_nothing_to_lose(first, workshop, pages, facilitator):
    decide(facilitator, workshop)
    decide(facilitator, workshop, "LAH-203", cause="Its own cause")
    answer = pages(facilitator).get(f"{first}copy/")
    ticks = [(offer.preview.alarm.tag, offer.is_ticked) for offer in answer.context["offers"]]
    assert ticks == [("LAH-202", True), ("LAH-203", False)]
    assert "<del>Its own cause</del> XV-203 passes" in answer.text


def test_a_template_is_kept_from_the_copy_page_and_applied_from_another_alarm(first, workshop, pages, facilitator):
    browser, second = pages(facilitator), workshop.items.get(position=2)
    decide(facilitator, workshop)
    browser.post(f"{first}copy/", {"name": "Tank level"})
    address = f"{second.get_absolute_url()}template/"
    assert "XV-202 passes" in browser.get(address).text
    template = facilitator.site.alarm_templates.get()
    browser.post(f"{address}?template={template.pk}", {"seen": 1, "targets": f"{second.alarm_id}:1"})
    assert alarm("LAH-202").latest.cause == "XV-202 passes"


def test_a_workshop_starts_from_a_pasted_address_of_the_register(workshop, pages, facilitator):
    pasted = "http://localhost/sites/works/alarms/?q=pressure&priority=&page=2&columns=area"
    pages(facilitator).post("/sites/works/workshops/", {"name": "Pressures", "area": "Storage", "filters": pasted})
    started = facilitator.site.workshops.get(name="Pressures")
    assert (started.filters, started.items.get().alarm.tag) == ("q=pressure&area=Storage", "PAH-201")


def test_an_auditor_reads_the_workshop_but_gets_no_screen(first, workshop, pages, auditor, outsider):
    assert "0 of 4 done" in pages(auditor).get(workshop.get_absolute_url()).text
    assert pages(auditor).get(first).status_code == 403
    assert pages(outsider).get(first.replace("works/", "elsewhere/")).status_code == 404


@pytest.mark.parametrize(("route", "target"), [("workshops", "imports"), ("manual", "imports/register")])
def test_an_empty_site_is_sent_to_the_imports(pages, facilitator, route, target):
    assert f'href="/sites/works/{target}/">Import ' in pages(facilitator).get(f"/sites/works/{route}/").text
