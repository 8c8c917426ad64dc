import re
from html import unescape

import pytest
from django.urls import reverse

from alarmreg.core.web.navigation import CONSOLE_TABS
from assessments.performance.tables import NUISANCES, TABLES
from tests.performance.journal import at, episode

TABS = [tab.route for main_tab in CONSOLE_TABS for tab in main_tab.tabs]
ROUTES = list(dict.fromkeys([*TABS, "console-sequence", *(f"console-{table.name}" for table in NUISANCES)]))


def first_line(response):
    assert response.status_code == 200
    return " ".join(unescape(re.sub("<.*?>", "", re.search("<h1>(.*?)</h1>", response.text, re.DOTALL)[1])).split())


def test_each_page_answers_in_its_first_line(tanks, page):
    expected = {
        # Days of data, the peak, the top ten, chattering, fleeting and unauthorised suppression.
        "console": "Tanks misses 6 of 14 targets, at 0.417 alarms an hour",
        "console-rate": "0.417 alarms an hour, with 12 in the worst period and 1 flood",
        "console-trend": "0.417 alarms an hour in June 2026",
        "console-priorities": "The mix is 80% Low, 10% Medium, 10% High",
        "console-bad-actors": "FI-1 HI makes 20% of the load, and the top ten make 70%",
        "console-stale": "Stale: 1 alarm",
        "console-floods": "1 flood took 0.347% of the time",
        "console-pairs": "No two alarms nearly always come together",
        "console-unregistered": "16 alarms annunciated that the console's register does not have",
        "console-events": "46 events in this range",
    }
    assert {route: first_line(page(route)) for route in expected} == expected
    assert first_line(page("console-alarm", tag="ti-3", condition="H")) == "TI-3 HI annunciated 1 time and went stale"


def test_every_page_says_when_there_is_no_journal(console, page, pages, auditor):
    headlines = {route: first_line(page(route)) for route in ROUTES}
    assert headlines.pop("console-work") == "No work is in hand"
    assert set(headlines.values()) == {"Tanks has no journal, so its performance is unknown"}
    assert (
        first_line(pages(auditor).get(reverse("consoles", args=["works"]))) == "1 of 1 console cannot be judged in full"
    )


def test_every_page_and_table_copes_with_a_journal_in_which_nothing_sounds(load, page, rest):
    load([(at(0), "FI-1 HI", "other", "")])
    assert all(first_line(page(route)) for route in ROUTES)
    assert {name for name in TABLES if rest(name)["results"]} == {"priorities", "days", "trend", "rate", "events"}


def test_the_list_of_consoles_counts_those_that_miss_a_target(tanks, pages, auditor):
    assert first_line(pages(auditor).get(reverse("consoles", args=["works"]))) == "1 of 1 console misses a target"


def test_tabs_and_entries_keep_the_range(tanks, page):
    text = unescape(page("console-bad-actors", last_days=1).text)
    assert f"/consoles/{tanks.pk}/floods/?last_days=1" in text
    assert f"/consoles/{tanks.pk}/alarm/?tag=LAH-1&condition=HI&last_days=1" in text


def test_an_unregistered_alarm_opens_a_form_that_knows_it(tanks, page, pages, facilitator):
    address = unescape(re.search(r'href="([^"]*alarms/new/[^"]*)"', page("console-unregistered").text)[1])
    form = pages(facilitator).get(address).context["form"]
    assert [form[name].value() for name in ("tag", "condition", "console")] == ["FI-1", "HI", str(tanks.pk)]


def test_a_journals_text_stays_text(load, page):
    load([row for second in range(12) for row in episode(at(1, 10 * second), "<I>A&B HI", 2, "<U>")])
    for route in ROUTES:
        assert not re.search("<I>|<U>|u003C[IU]", page(route).text), route


@pytest.mark.parametrize("route", ["console", "console-events", "console-workbook", "api:performance-events"])
def test_another_site_cannot_reach_the_console(tanks, pages, outsider, route):
    browser = pages(outsider)
    assert [browser.get(reverse(route, args=[slug, tanks.pk])).status_code for slug in ("works", "elsewhere")] == [
        404
    ] * 2
