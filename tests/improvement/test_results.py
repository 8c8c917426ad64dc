"""Predicted against measured. FI-2 annunciated 6 times an hour, and its delay was predicted to leave 1."""

from datetime import timedelta

import pytest
import time_machine

from assessments.improvement.measurement import measure_work
from assessments.improvement.services.work import mark_done
from assessments.improvement.tasks import check_work
from assessments.reports.documents.performance import performance
from assessments.reports.scope import ReportScope
from tests.factories import import_events
from tests.fixture_cache import built_once
from tests.improvement.conftest import HOUR, assign, bad_value, chatter, journal, midnight


def cured(at_second=60):
    return [(hour * HOUR + at_second, "FI-2", "HI", 130) for hour in range(24)]


@pytest.fixture
@built_once
def piece(plan, facilitator):
    """It was done at the last midnight."""
    (piece,) = assign(facilitator, plan, "action", 2).work
    return mark_done(facilitator, piece, done_on=facilitator.site.today() - timedelta(days=1))


@pytest.fixture
def go_on(facilitator, piece):
    """Move to the end of some days from today on, import their journal, and measure."""
    today = midnight()
    with time_machine.travel(today + timedelta(hours=23)) as clock:

        def measured_after(days, episodes_on, more=()):
            clock.move_to(today + timedelta(hours=23))
            text = journal(days, episodes_on, more)
            clock.move_to(today + timedelta(days=max(days) + 1, hours=1))
            import_events(facilitator, piece.console, text)
            check_work()
            piece.refresh_from_db()
            return measure_work(piece.console, [piece])[piece.pk]

        yield measured_after


def test_it_is_too_early_until_a_week_is_covered(piece, go_on):
    early = go_on(range(6), lambda day: cured())
    assert (early.outcome, early.covered_days, early.per_hour) == ("too_early", 6, 1)
    later = go_on([6], lambda day: cured())
    assert (later.outcome, later.annunciations, piece.state) == ("worked", 7 * 24, "done")


def test_a_gap_is_no_saving(piece, go_on):
    go_on(range(2), lambda day: chatter())
    measured = go_on(range(12, 14), lambda day: chatter())
    assert (measured.outcome, measured.covered_days, measured.per_hour) == ("too_early", 4, 6)


def test_time_on_the_shelf_is_no_saving(piece, go_on):
    shelved = [(1, 0, "FI-2", "HI", "shelve")]
    measured = go_on(range(9), lambda day: bad_value() + (chatter() if day < 1 else []), shelved)
    assert (measured.outcome, measured.covered_days, measured.per_hour) == ("too_early", 1, 6)


def test_the_schedule_reopens_work_whose_alarm_comes_back(piece, go_on, site, facilitator, pages):
    # Halfway is 3.5 an hour. Three bad days in the last seven make 22/7, and four make 27/7.
    assert go_on(range(13), lambda day: cured() if day < 10 else chatter()).outcome == "worked"
    assert piece.state == "done"
    measured = go_on([13], lambda day: chatter())
    assert (measured.per_hour, measured.recent_per_hour) == pytest.approx((34 / 14, 27 / 7))
    assert piece.state == "reopened"

    check_work()
    entry = site.audit_entries.get(action="reopened")
    assert entry.actor == "the schedule"
    assert "3.86 times an hour in the last 7 measured days" in entry.reason
    assert "1 piece of work: 1 reopened" in pages(facilitator).get(piece.get_absolute_url()).text

    again = mark_done(facilitator, piece)
    assert measure_work(piece.console, [again])[piece.pk].outcome == "too_early"


def test_rest_and_the_monthly_report_have_predicted_against_measured(piece, go_on, site, auditor, api):
    first_day = site.today()
    go_on(range(8), lambda day: cured() + cured(at_second=1800))
    (listed,) = api(auditor, "read").get("/api/v1/sites/works/planned-work/?console=Tanks&state=done").json()["results"]
    assert (listed["predicted_per_hour"], listed["measurement"]["per_hour"]) == (1, 2)

    def reported_on(day):
        tables = performance(ReportScope(site, day, "auditor")).tables()
        (row,) = next(table for table in tables if table.title == "Planned work").rows
        return row[1].text, *row[-5:]

    assert reported_on(site.today()) == ("Worked", 6, 1, 2, 2, 8)
    assert reported_on(first_day + timedelta(days=2)) == ("Too early to tell", 6, 1, 2, None, 3)
