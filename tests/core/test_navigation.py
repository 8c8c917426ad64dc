"""The menu marks where the reader is, and its entries' tabs lead to every other list."""

import re

import pytest


def part(response, label):
    assert response.status_code == 200
    return re.search(f'<nav[^>]* aria-label="{label}">(.*?)</nav>', response.text, re.DOTALL)[1]


def labels(html):
    return re.findall("<li><a [^>]*>(.*?)</a>", html)


def current(html):
    return re.findall('aria-current="page">(.*?)</a>', html)


def test_the_menu_has_twelve_entries_and_marks_only_the_overview_there(auditor, pages):
    menu = part(pages(auditor).get("/sites/works/"), "Main")
    assert ", ".join(labels(menu)) == (
        "Overview, IPL claims, Scenarios, Evidence, Register, Consoles, Workshops, DCS audit, "
        "Changes (MOC), Imports, Reports, Settings"
    )
    assert current(menu) == ["Overview"]


@pytest.mark.parametrize(
    ("path", "entry", "tab"),
    [
        ("methods/", "IPL claims", "Methods"),
        ("evidence/components/", "Evidence", "Components"),
        ("units/", "Register", "Units"),
        ("near-matches/", "Register", "Near matches"),
        ("permits/", "Changes (MOC)", "Bypass permits"),
        ("audit-trail/", "Changes (MOC)", "Audit trail"),
        ("imports/feeds/", "Imports", "Feeds"),
        ("philosophy/", "Settings", "Philosophy"),
    ],
)
def test_a_tab_is_marked_and_so_is_its_entry(auditor, pages, path, entry, tab):
    response = pages(auditor).get(f"/sites/works/{path}")
    assert current(part(response, "Main")) == [entry]
    assert current(part(response, re.escape(entry))) == [tab]


def test_a_page_below_a_tab_marks_the_entry_and_has_no_tabs(auditor, pages):
    response = pages(auditor).get("/sites/works/philosophy/1/")
    assert current(part(response, "Main")) == ["Settings"]
    assert 'class="tabs"' not in response.text


@pytest.mark.parametrize(
    ("kind", "entry"),
    [
        ("journal", "Imports"),
        ("register", "Imports"),
        ("report", "Reports"),
        ("manual", "Register"),
        ("plan", "Consoles"),
    ],
)
def test_the_page_of_a_job_marks_the_entry_that_started_it(admin, pages, kind, entry):
    job = admin.site.jobs.create(user=admin.user, kind=kind, title="Some work")
    response = pages(admin).get(f"/sites/works/jobs/{job.pk}/")
    assert current(part(response, "Main")) == [entry]


def test_only_an_admin_is_offered_the_members_and_the_site(admin, auditor, pages):
    def tabs_for(actor):
        return labels(part(pages(actor).get("/sites/works/settings/tokens/"), "Settings"))

    assert tabs_for(admin) == ["Members", "Site", "API tokens", "Philosophy"]
    assert tabs_for(auditor) == ["API tokens", "Philosophy"]


@pytest.mark.parametrize(
    ("path", "second_row", "marked"),
    [
        ("", ["Summary", "Rate", "Trend", "Priorities"], ["KPIs", "Summary"]),
        ("stale/", ["Bad actors", "Nuisance lists", "Pairs", "Unregistered"], ["Problem alarms", "Nuisance lists"]),
        ("work/", ["Plan", "Replay", "Work"], ["Improvement", "Work"]),
        ("rulings/", [], ["Rulings"]),
    ],
)
def test_a_console_has_five_tabs_and_a_row_for_the_chosen_one(console, auditor, pages, path, second_row, marked):
    tabs = part(pages(auditor).get(f"/sites/works/consoles/{console.pk}/{path}"), "Console")
    assert labels(tabs) == ["KPIs", "Problem alarms", "Floods and events", "Improvement", "Rulings", *second_row]
    assert current(tabs) == marked
