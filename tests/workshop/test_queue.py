from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from alarmreg.common.errors import InputError
from alarmreg.workshop.queue import next_item, pace_per_hour, progress_of
from assessments.rationalizing.services import start
from tests.factories import calm_journal, import_events, make_alarm
from tests.workshop.room import decide


def tags(workshop):
    return [item.alarm.tag for item in workshop.items.all()]


def test_the_queue_is_what_the_filter_gave_at_the_start(workshop, facilitator, console):
    levels = start(facilitator, name="Levels", filters="area=storage&q=level")
    make_alarm(facilitator, console, "LAH-100", area="Storage", description="level")
    decide(facilitator, levels, description="no longer matches")
    assert tags(levels) == ["LAH-201", "LAH-202", "LAH-203"]


@pytest.mark.parametrize(
    ("filters", "cause"), [("aera=Storage", "aera: There is no such filter"), ("status=ripe", "status")]
)
def test_a_mistyped_filter_is_refused_and_does_not_queue_everything(workshop, facilitator, filters, cause):
    with pytest.raises(InputError, match=cause):
        start(facilitator, name="All", filters=filters)


def test_the_queue_follows_the_registers_sorting(workshop, facilitator):
    assert tags(start(facilitator, name="Backwards", filters="q=level&sort=-tag")) == ["LAH-203", "LAH-202", "LAH-201"]


def test_an_empty_queue_is_refused(workshop, facilitator):
    with pytest.raises(InputError, match="No alarm"):
        start(facilitator, name="None", filters="area=Moon")


def test_an_auditor_starts_no_workshop(workshop, auditor):
    with pytest.raises(PermissionDenied):
        start(auditor, name="Mine")


def test_bad_actors_come_first(workshop, facilitator, console):
    def sounds(tag, *hours):
        return [(hour - late, tag, event) for hour in hours for late, event in [(0, "alarm"), (1, "return")]]

    import_events(facilitator, console, calm_journal(*sounds("PAH-201", 50, 60, 70), *sounds("LAH-203", 80)))
    loud = start(facilitator, name="Loud", bad_actors_first=True)
    assert tags(loud) == ["PAH-201", "LAH-203", "LAH-201", "LAH-202"]
    assert [item.annunciations for item in loud.items.all()] == [3, 1, 0, 0]


def test_skipped_alarms_come_round_again_but_parked_ones_do_not(workshop, facilitator):
    decide(facilitator, workshop, "LAH-201", "parked")
    decide(facilitator, workshop, "LAH-203")
    assert next_item(workshop, 2).position == 4
    assert next_item(workshop, 4).position == 2
    progress = progress_of(workshop)
    assert (progress.done, progress.parked, progress.waiting) == (1, 1, 2)


def test_the_pace_leaves_out_breaks_and_counts_copies():
    nine = datetime(2026, 3, 2, 9, tzinfo=UTC)
    # After the first: one in 2 min, three at once in 4 min, lunch, and one in 4 min. That is 5 in 10 min.
    times = [nine + timedelta(minutes=minutes) for minutes in (0, 2, 6, 6, 6, 70, 74)]
    assert pace_per_hour(times) == pytest.approx(30)
    assert pace_per_hour(times[:1]) is None
