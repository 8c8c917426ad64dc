"""The pages on a newcomer's way: a site, its members, a token, and from a failed check to where it is put right."""

import html
import re

import pytest
from django.contrib.auth.models import User

from alarmreg.core.models import Site
from alarmreg.evidence.services import new_evidence, record
from alarmreg.journal.services import import_journal
from assessments.verdicts.templatetags.claim_page import links_by_check
from tests.factories import files, judged, make_alarm, make_claim, work


def link(page, words):
    return html.unescape(re.search(rf'href="([^"]*)">{words}<', page.text)[1])


@pytest.mark.parametrize(("typed", "slug"), [("", "north-works"), ("Site 7", "site-7")])
def test_a_short_name_is_made_from_whatever_is_typed(db, client, typed, slug):
    client.force_login(User.objects.create_superuser("owner"))
    client.post("/sites/", {"name": "North Works", "slug": typed, "time_zone": "UTC"})
    assert Site.objects.get(name="North Works").slug == slug
    again = client.post("/sites/", {"name": "北", "slug": typed, "time_zone": "UTC"})
    assert list(again.context["form"].errors) == ["slug"]


def test_a_member_is_changed_without_retyping(admin, facilitator, pages):
    browser = pages(admin)
    members = browser.get("/sites/works/settings/", follow=True)
    assert "?username=facilitator&amp;role=facilitator" in members.text
    form = browser.get("/sites/works/settings/members/?username=facilitator&role=auditor").context["form"]
    assert (form["username"].value(), form["role"].value()) == ("facilitator", "auditor")


def test_a_new_ingest_token_comes_with_its_address(facilitator, pages):
    page = pages(facilitator).post("/sites/works/settings/tokens/", {"scope": "ingest", "days": 30})
    assert "http://testserver/api/v1/sites/works/imports/journal/" in page.text


def test_a_failed_test_is_put_right_from_the_claims_page(claim, facilitator, auditor, pages):
    failure = {"kind": "proof_test", "done_on": claim.site.today(), "passed": False}
    record(facilitator, [new_evidence(facilitator, alarm=claim.alarm, **failure)])
    judged(claim)
    assert "Record a proof test" not in pages(auditor).get(claim.get_absolute_url()).text
    browser = pages(facilitator)
    address = link(browser.get(claim.get_absolute_url()), "Record a proof test")
    filled = {field.name: field.value() or "" for field in browser.get(address).context["form"]}
    assert browser.post(address, {**filled, "passed": "yes"}).url == claim.get_absolute_url()
    assert judged(claim).outcome == "credited"
    assert "on record already" in browser.post(address, {**filled, "passed": "yes"}, follow=True).text


def test_every_check_leads_to_a_page_that_opens(claim, approver, pages):
    places, browser = links_by_check(claim), pages(approver)
    assert places.keys() <= {check.id for check in judged(claim).checks}
    urls = {place.url for each in places.values() for place in each}
    assert len(urls) > 10
    assert {url: status for url in urls if (status := browser.get(url).status_code) != 200} == {}


def test_the_claims_form_opens_at_the_first_open_question(facilitator, approver, console, pages):
    alarm = make_alarm(facilitator, console, approver=approver)
    claim = make_claim(facilitator, alarm, approver=approver, action_safe=None, trained=None)
    judged(claim)
    browser = pages(facilitator)
    form, anchor = link(browser.get(claim.get_absolute_url()), "Edit the claim").split("#")
    assert anchor == "id_action_safe"
    assert f'id="{anchor}"' in browser.get(form).text


def test_pages_name_no_flag_of_a_command(facilitator, console, pages):
    job = import_journal(facilitator, files("time,tag,condition,event\n03/04/2026 10:00:00,LAH-1,HI,alarm"))
    work()
    for address in (job.get_absolute_url(), "/sites/works/imports/", "/sites/works/"):
        page = pages(facilitator).get(address).text
        assert "day or month first" in page
        assert "--date-order" not in page
