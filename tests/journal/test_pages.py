import re

import pytest

from alarmreg.core import jobs
from alarmreg.core.models import Job
from tests.factories import files
from tests.journal.storing import imported, named, native, stored, upload
from tests.journal.test_event_words import BYPASS

PAGES = "/sites/works/imports/journal/"
ODD = "Stamp;Loop;What\n2025-03-01 10:00:05;<b>LI-1;KOMMT\n2025-03-01 10:00:09;<b>LI-1;GEHT\n"


@pytest.fixture
def browser(pages, facilitator):
    return pages(facilitator)


def outcome(browser, response):
    """The page of the job that a form started, once that is finished."""
    assert response.status_code == 302, response.text
    jobs.run(Job.objects.latest("created_at").pk)
    return browser.get(response.url).text


def mapping_form(browser, job, columns=None, words=None):
    """What the mapping page would post after these choices."""
    address = f"{PAGES}{job.pk}/mapping/"
    data = {**browser.get(address).context["form"].data, **(columns or {})}
    form = browser.post(address, data, headers={"HX-Request": "true"}).context["form"]
    return address, form.data | {name: words[word] for name, word in form.words.items() if word in (words or {})}


def test_a_dry_run_shows_the_summary_and_then_imports_as_it_was(browser, site):
    sent = {
        "file": files(native("2025-03-01 10:00:05,A,HI,alarm", "soon,A,HI,ack")),
        "console": "Jetty",
        "dry_run": "true",
    }
    page = outcome(browser, browser.post(PAGES, sent))
    assert "1 event would be imported for console Jetty" in page
    assert "Line 3" in page

    page = outcome(browser, browser.post(f"{PAGES}{Job.objects.get().pk}/again/", {"as_it_was": "true"}))
    assert "1 event imported for console Jetty" in page
    assert stored(named("Jetty"), "tag") == ["A"]


def test_ambiguous_dates_are_settled_without_a_second_upload(browser, facilitator, console):
    job = upload(facilitator, native("01/02/2025 10:00:05,A,HI,alarm"), timezone="Asia/Tokyo")
    assert "Read the day first" in browser.get(job.get_absolute_url()).text

    outcome(browser, browser.post(f"{PAGES}{job.pk}/again/", {"as_it_was": "true", "date_order": "dmy"}))
    assert f"{stored(console, 'time')[0]:%m-%d %H}" == "02-01 01"


def test_a_mapped_layout_is_on_the_record_and_recognised_from_then_on(browser, facilitator, console):
    job = upload(facilitator, ODD, "panel-2025-03.csv")
    assert f"{job.pk}/mapping/" in browser.get(job.get_absolute_url()).text

    address, data = mapping_form(browser, job, {"tag": "Loop", "event": "What"}, {"KOMMT": "alarm", "GEHT": "return"})
    assert "2 events imported" in outcome(browser, browser.post(address, data))
    imported(facilitator, ODD.replace("03-01", "03-02"))

    assert stored(console, "kind") == ["alarm", "return"] * 2
    assert "KOMMT=alarm" in console.site.audit_entries.get(subject="layout panel").changes["words"][1]
    assert "panel" in browser.get(f"{PAGES}layouts/").text


def test_the_preview_saves_nothing_names_unmapped_words_and_keeps_text_as_text(browser, facilitator, site):
    address, data = mapping_form(
        browser, upload(facilitator, ODD), {"tag": "Loop", "event": "What"}, {"KOMMT": "alarm"}
    )
    page = browser.post(address, data, headers={"HX-Request": "true"})

    assert page.context["preview"].unmapped_words == {"GEHT": 1}
    assert [event["kind"] for event in page.context["preview"].events] == ["alarm", "other"]
    assert not re.search("<b>LI-1", page.text, re.IGNORECASE)
    assert not site.layouts.exists()


def test_a_mapping_without_a_tag_says_so_and_saves_nothing(browser, facilitator, site):
    address, data = mapping_form(browser, upload(facilitator, ODD), {"tag": ""})

    assert "which the tag" in browser.post(address, data).text
    assert not site.layouts.exists()


def test_a_word_added_to_a_built_in_layout_leaves_files_with_more_columns_to_it(browser, facilitator, console):
    job = upload(facilitator, native("2025-03-01T10:00Z,A,HI,BANG", "2025-03-01T10:01Z,A,HI,return"))
    outcome(browser, browser.post(*mapping_form(browser, job, words={"BANG": "alarm"})))
    imported(facilitator, native("2025-03-02T10:00Z,A,alarm,HI,Jetty", header="time,tag,event,condition,console"))

    assert (stored(console, "kind"), stored(named("Jetty"), "kind")) == (["alarm", "return"], ["alarm"])


def test_mapping_again_starts_from_the_saved_layout_and_replaces_it(browser, facilitator, console):
    first = upload(facilitator, ODD)
    outcome(
        browser,
        browser.post(
            *mapping_form(browser, first, {"tag": "Loop", "event": "What"}, {"KOMMT": "alarm", "GEHT": "return"})
        ),
    )
    job = upload(facilitator, ODD.replace("GEHT", "QUITTIERT"))
    outcome(browser, browser.post(*mapping_form(browser, job, words={"QUITTIERT": "ack"})))

    assert console.site.layouts.get().layout.words == {"KOMMT": "alarm", "GEHT": "return", "QUITTIERT": "ack"}


def test_only_an_approver_is_offered_the_withdrawal(pages, approver, facilitator, auditor, console):
    entry = imported(facilitator, native("2025-03-01T10:00Z,A,HI,alarm"))
    address = f"{PAGES}history/{entry.pk}/withdraw/"
    assert address not in pages(facilitator).get(entry.get_absolute_url()).text
    assert pages(facilitator).post(address, {"reason": "Wrong zone"}).status_code == 403

    assert "Wrong zone" in pages(approver).post(address, {"reason": "Wrong zone"}, follow=True).text
    assert "badge retired" in pages(auditor).get(f"{PAGES}history/").text
    assert pages(auditor).get(PAGES).status_code == 403


def test_a_filtered_list_is_withdrawn_as_a_whole(pages, approver, facilitator, console):
    for name in ("Tanks", "Tanks", "Jetty"):
        imported(facilitator, native("2025-03-01T10:00Z,A,HI,alarm"), console=name)
    address, sent = f"{PAGES}history/?console=Tanks&since=2020-01-01T00:00", {"reason": "Wrong zone", "seen": 2}
    assert "Withdraw 2 imports" in pages(approver).get(address).text
    assert "may not approve" in pages(facilitator).post(address, sent, follow=True).text

    pages(approver).post(address, sent)
    assert (stored(console), stored(named("Jetty"), "tag")) == ([], ["A"])


def test_a_file_that_is_no_table_cannot_be_mapped_and_says_why(browser, facilitator):
    job = upload(facilitator, b"%PDF-1.7\n\x00\x01\x02", "report.pdf")

    assert browser.get(f"{PAGES}{job.pk}/mapping/").url == job.get_absolute_url()


def test_a_stored_word_is_mapped_on_the_layouts_page(browser, pages, auditor, facilitator, console):
    imported(facilitator, BYPASS)
    (field,) = browser.get(f"{PAGES}layouts/").context["form"].words

    pages(auditor).post(f"{PAGES}layouts/", {field: "other"})
    assert not facilitator.site.layouts.exists()
    browser.post(f"{PAGES}layouts/", {field: "suppress"})
    assert "suppress" in stored(console, "kind")
    assert "Words that no layout knows" not in browser.get(f"{PAGES}layouts/").text


def test_an_approver_reads_the_listed_imports_again(pages, facilitator, approver, console):
    old = imported(facilitator, native("2025-03-01 10:00:05,A,HI,alarm"))
    imported(facilitator, native("2025-03-01 10:00:05,B,HI,alarm"), console="Jetty")
    browser = pages(approver)

    page = outcome(browser, browser.post(f"{PAGES}history/read-again/?console=Tanks"))

    assert "none of them new" in page
    assert list(approver.site.journal_imports.exclude(withdrawn_at=None)) == [old]
