from datetime import datetime

import pytest
import time_machine

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.core.access import actor_on
from alarmreg.core.services.sites import update_site
from alarmreg.journal import store
from alarmreg.journal.services import import_again
from tests.journal.storing import imported, native, post, span, stored, upload, utc

MORNING = "2025-03-01T06:00Z,A,HI,alarm"


@pytest.fixture(autouse=True)
def noon():
    with time_machine.travel(utc("2025-03-01 12:01")):
        yield


def test_times_are_in_the_sites_zone_unless_the_import_names_another(admin, console):
    update_site(admin, time_zone="Europe/Berlin")
    actor = actor_on(admin.site.slug, admin.user)
    imported(actor, native("2025-02-20 08:00,A,HI,alarm"))
    imported(actor, native("2025-02-20 08:00,B,HI,alarm"), timezone="America/Chicago", end=datetime(2025, 2, 20, 9))  # noqa: DTZ001

    assert stored(console, "time") == [utc("2025-02-20 07:00"), utc("2025-02-20 14:00")]
    assert store.coverage(console)[-1] == span("2025-02-20 14:00", "2025-02-20 15:00")


def test_events_dated_ahead_are_left_out_and_do_not_bridge_the_silence_before_them(facilitator, console):
    summary = imported(facilitator, native(MORNING, "2025-03-01T15:00Z,A,HI,return")).summary

    assert stored(console, "kind") == ["alarm"]
    assert store.coverage(console) == (span("2025-03-01 06:00", "2025-03-01 06:10"),)
    assert (summary["events"], summary["ahead"], summary["imported"]) == (2, 1, 1)
    assert "dated ahead" in summary["warnings"][0]


def test_a_sender_with_events_ahead_cannot_declare_a_calm_range(facilitator, console):
    imported(
        facilitator,
        native(MORNING, "2026-03-01T07:00Z,A,HI,alarm"),
        start=utc("2025-02-01"),
        end=utc("2025-03-01 12:00"),
    )

    assert store.coverage(console) == (span("2025-03-01 06:00", "2025-03-01 06:10"),)


def test_a_file_wholly_ahead_is_refused(facilitator, console):
    assert "Check the time zone" in upload(facilitator, native("2025-03-01T14:00Z,A,HI,alarm")).error


def test_a_range_that_ends_in_the_future_counts_to_the_last_row(facilitator, console):
    imported(facilitator, native(MORNING), start=utc("2025-03-01"), end=utc("2025-04-01"))

    assert store.coverage(console) == (span("2025-03-01 00:00", "2025-03-01 06:10"),)


def test_such_a_range_is_no_better_when_the_file_is_imported_again_later(facilitator, console):
    trial = upload(facilitator, native(MORNING), start=utc("2025-03-01"), end=utc("2025-04-01"), dry_run=True)
    with time_machine.travel(utc("2025-04-02")):
        jobs.run(import_again(facilitator, trial).pk)

    assert store.coverage(console) == (span("2025-03-01 00:00", "2025-03-01 06:10"),)


def test_a_heartbeat_cannot_vouch_for_the_future(facilitator, console):
    job = post(facilitator, [], start=utc("2025-02-01"), end=utc("2025-04-01"))
    with pytest.raises(InputError, match="starts in the future"):
        post(facilitator, [], start=utc("2025-03-02"), end=utc("2025-03-03"))

    assert (job.result["headline"], store.coverage(console)) == ("Nothing to import", ())


def test_a_clock_that_is_a_little_ahead_loses_nothing(facilitator, console):
    imported(
        facilitator, native("2025-03-01T12:03Z,A,HI,alarm"), start=utc("2025-03-01 12:00"), end=utc("2025-03-01 12:04")
    )

    assert (stored(console, "tag"), store.coverage(console)) == (["A"], (span("2025-03-01 12:00", "2025-03-01 12:10"),))


def test_a_row_under_an_hour_ahead_is_kept_and_covers_nothing(facilitator, console):
    row = {"time": "2025-03-01T12:26Z", "tag": "A", "condition": "HI", "event": "out_of_service"}
    post(facilitator, [row], start=utc("2025-03-01 12:25"), end=utc("2025-03-01 12:27"))

    assert (stored(console, "kind"), store.coverage(console)) == (["out_of_service"], ())
