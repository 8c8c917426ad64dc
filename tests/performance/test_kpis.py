import json

import pytest
import time_machine

from alarmreg.core.services.sites import save_console
from assessments.kpis import command
from tests.performance.journal import TWO_DAYS, at, episode, native

LIST = "/api/v1/sites/works/performance/"


def test_the_figures_of_two_days(tanks, rest):
    figures = rest()
    expected = {
        "covered_periods": 288,
        "annunciated": 20,
        "per_hour": 20 / 48,
        "peak_10min": 12,
        "floods": 1,
        "flood_time_pct": 100 / 288,
        "top10_pct": 70,  # 4 + 2 + eight of 1
        "chattering_alarms": 1,
        "fleeting_alarms": 1,
        "stale_alarms": 1,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
    assert figures["range"] == {"basis": "window", "from": "2026-06-01T00:00:00Z", "to": "2026-06-03T00:00:00Z"}


@pytest.mark.parametrize("today", [at(24 * 9), at(24 * 900), at(12), at(-24 * 9)], ids=str)
def test_with_no_range_an_entry_has_all_that_kpi_gives(tanks, api, auditor, tmp_path, capsys, today):
    (tmp_path / "journal.csv").write_text(native(TWO_DAYS))
    command.main([str(tmp_path / "journal.csv"), "--json"])
    (printed,) = json.loads(capsys.readouterr().out)["consoles"]
    with time_machine.travel(today):
        (entry,) = api(auditor, "read").get(LIST, {"console": " tanks"}).json()["results"]
    assert {name: entry[name] for name in printed} == {**printed, "console": "Tanks"}


def test_each_figure_stands_against_its_target(tanks, rest):
    readings = {reading["key"]: reading for reading in rest()["readings"]}
    judged = {key: (readings[key]["value"], readings[key]["status"]) for key in readings}
    assert readings["per_hour"]["eemua"] == "very likely acceptable"
    assert judged["peak_10min"] == (12, "fail")
    assert judged["standing_alarms"] == (1, "pass")
    assert judged["shelved_alarms"] == (1, "pass")
    assert judged["unauthorised_suppression"] == (2, "fail")  # the register is empty
    assert judged["unauthorised_changes"] == (None, "unknown")


def test_a_console_without_a_journal_is_unknown_and_not_calm(tanks, facilitator, api):
    save_console(facilitator, name="Jetty")
    listed = api(facilitator).get(LIST, {"page_size": 1}).json()
    (jetty,) = listed["results"]
    assert listed["next"]
    assert (jetty["console"], jetty["unknown"]) == ("Jetty", "The console has no journal.")
    known = {name for name, value in jetty.items() if value is not None}
    assert known == {"id", "console", "unknown", "covered_periods", "coverage"}


def test_new_events_show_at_once(tanks, load, rest):
    assert (rest()["annunciated"], rest(last_days=1)["annunciated"], rest("bad-actors")["count"]) == (20, 1, 16)
    load(episode(at(40), "NEW-1 HI", 60))
    assert (rest()["annunciated"], rest(last_days=1)["annunciated"], rest("bad-actors")["count"]) == (21, 2, 17)


@pytest.mark.parametrize("parameters", [{"console": "Nowhere"}, {"form": "2026-06-01"}, {"from": "June"}])
def test_a_mistaken_parameter_is_refused_by_name(tanks, api, auditor, parameters):
    response = api(auditor, "read").get(LIST, parameters)
    assert (response.status_code, list(response.json()["error"]["fields"])) == (400, list(parameters))
