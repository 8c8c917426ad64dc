import pytest

from alarmreg.common.spans import Span
from alarmreg.journal import store
from alarmreg.safety.models import Ruling
from assessments.kpis.windows import ConsoleJournal, MeasurementRules, windows_of
from assessments.performance.console_range import ConsoleRange
from assessments.performance.tables import BAD_ACTORS
from tests.performance.journal import at, episode


@pytest.mark.parametrize(
    ("parameters", "periods", "annunciated"),
    [
        ({"from": "2026-06-02"}, 144, 1),
        ({"to": "2026-06-02"}, 144, 19),
        ({"last_days": 1}, 144, 1),
        ({"last_days": 90}, 288, 20),
        ({"from": "2026-06-01T04:05", "to": "2026-06-01T04:06"}, 1, 12),
        ({"from": "2026-06-01T06:00+02:00", "to": "2026-06-01T07:00 02:00"}, 6, 12),
        ({"from": "2020-01-01", "to": "2030-01-01"}, 288, 20),
    ],
)
def test_a_range_takes_in_the_covered_periods_that_it_touches(tanks, rest, parameters, periods, annunciated):
    found = rest(**parameters)
    assert (found["covered_periods"], found["annunciated"], found["range"]["basis"]) == (periods, annunciated, "chosen")


def test_times_are_read_and_shown_in_the_sites_zone(tanks, site, rest, page):
    site.time_zone = "Asia/Kolkata"
    site.save()
    assert rest(**{"from": "2026-06-01T09:30", "to": "2026-06-01T09:40"})["annunciated"] == 12
    assert "2026-06-01 09:30" in page("console-floods").text


def test_a_range_that_the_journal_misses_is_unknown(tanks, rest, page):
    july = {"from": "2026-07-01"}
    assert (rest(**july)["per_hour"], rest("floods", **july)["count"]) == (None, None)
    assert "covers none of this range" in page("console", **july).text


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"from": "01/06/2026"}, "Give a time such as"),
        ({"to": "0001-01-01"}, "between the years"),
        ({"from": "2026-06-02", "to": "2026-06-01"}, "must end after it starts"),
        ({"from": "2026-06-02", "last_days": 7}, "either the last days"),
    ],
)
def test_a_range_that_makes_no_sense_is_refused_with_the_cause(tanks, page, parameters, cause):
    response = page("console", **parameters)
    assert response.status_code == 400
    assert cause in response.text


def test_the_window_and_its_lists_leave_out_what_a_ruling_does(tanks, site, approver, rest):
    period = {"start": at(4), "end": at(5), "reason": "Shutdown", "approver": approver.user}
    site.rulings.create(kind="exclusion", console=tanks, **period)
    study = ConsoleRange(tanks)
    assert (study.left_out, study.gaps) == ((Span(at(4), at(5)),), ())
    assert study.analysis.figures == study.figures == windows_of(site)[0][1].figures
    assert (BAD_ACTORS.frame(study)["annunciations"].sum(), rest("floods")["count"]) == (8, 0)
    assert rest("floods", last_days=2)["count"] == 1


def test_rulings_that_are_not_saved_are_told_apart(tanks):
    study = ConsoleRange(tanks)

    def annunciated(start, end):
        ruling = Ruling(kind="exclusion", console=tanks, start=start, end=end)
        rules = MeasurementRules(study.policy, study.site.today(), [ruling])
        return ConsoleJournal.of(tanks, rules).own_evidence.window.figures.annunciated

    assert (annunciated(at(4), at(5)), annunciated(at(1), at(2))) == (8, 16)


def test_the_window_loads_only_its_own_time(load, site, monkeypatch):
    load([row for day in range(-80, 1) for row in episode(at(24 * day), "FI-1 HI", 60)])
    asked, whole_load = [], store.load
    monkeypatch.setattr(store, "load", lambda one, span, **how: asked.append(span) or whole_load(one, span, **how))
    ((_, window),) = windows_of(site)
    assert [span.start for span in asked] == [window.start] == [at(-24 * 30, 600)]
