import pytest

from alarmreg.journal import store
from tests.fixture_cache import built_once
from tests.performance.journal import at, episode

FEBRUARY_1 = -24 * 120


@pytest.fixture
@built_once
def months(tanks, load):
    return load(episode(at(FEBRUARY_1), "FI-1 HI", 60))


def test_a_month_without_a_journal_is_a_gap(months, rest):
    rows = [(row["month"][:7], row["per_hour"]) for row in rest("trend")["results"]]
    gap = [("2026-03", None), ("2026-04", None), ("2026-05", None)]
    assert rows == [("2026-02", 6), *gap, ("2026-06", pytest.approx(20 / 48))]


def test_a_range_chooses_whole_months(months, rest):
    (june,) = rest("trend", **{"from": "2026-06-02"})["results"]
    assert june["annunciated"] == 20


def test_new_events_have_only_the_months_near_them_measured_again(months, load, rest, monkeypatch):
    rest("trend")
    load(episode(at(40), "NEW-1 HI", 60))
    asked, whole_load = [], store.load
    monkeypatch.setattr(store, "load", lambda console, within: asked.append(within) or whole_load(console, within))
    assert rest("trend")["results"][-1]["annunciated"] == 21
    assert {span.start for span in asked} == {at(0)}


def test_late_events_for_an_old_month_show_at_once(months, load, rest):
    rest("trend")
    load(episode(at(FEBRUARY_1, 120), "NEW-1 HI", 60))
    assert rest("trend")["results"][0]["annunciated"] == 2


def test_months_are_the_sites_even_where_midnight_falls_inside_a_period(site, load, rest):
    site.time_zone = "Asia/Kathmandu"  # June begins at 18:15 UTC
    site.save()
    load([*episode(at(-6, 660), "FI-1 HI", 60), *episode(at(-6, 1260), "FI-1 HI", 60), *episode(at(0), "FI-1 HI", 60)])
    assert [(row["month"], row["annunciated"]) for row in rest("trend")["results"]] == [
        ("2026-05-01", 1),
        ("2026-06-01", 2),
    ]
