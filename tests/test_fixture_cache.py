"""A replayed fixture cannot be told from a built one, and no test sees what another did to it."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone

from alarmreg.core.services.sites import save_console
from tests.factories import make_alarm
from tests.fixture_cache import Recording, built_once

builds = Counter()
NOON = datetime(2026, 6, 10, 12, tzinfo=UTC)
IS_FRESH = Recording.is_fresh


@pytest.fixture(autouse=True)
def however_slow_the_machine(monkeypatch, pytestconfig):
    if pytestconfig.getoption("no_fixture_cache"):
        pytest.skip("the cache is turned off")
    monkeypatch.setattr(Recording, "is_fresh", lambda recording: True)


@pytest.fixture
@built_once
def alarm(facilitator, approver, console):
    builds[console.site.consoles.count()] += 1
    default_storage.save("notes/one.txt", ContentFile("stored"))
    cache.set("one", "cached")
    return make_alarm(facilitator, console, approver=approver, classes=["General"])


@pytest.fixture
def other_console(facilitator):
    return save_console(facilitator, name="Boilers")


@pytest.mark.parametrize("turn", range(3))
def test_each_test_gets_all_that_the_one_build_made(turn, alarm, facilitator, site, console):
    assert builds[1] == 1
    assert (alarm.tag, console.site is facilitator.site) == ("LAH-1", True)
    assert site.alarms.get().approved.classes == ["General"]
    assert cache.get("one") == "cached"
    with default_storage.open("notes/one.txt") as file:
        assert file.read() == b"stored"

    alarm.tag = "spoilt"
    default_storage.delete("notes/one.txt")
    cache.clear()
    make_alarm(facilitator, site.consoles.get(), "LAH-2")


@pytest.mark.parametrize("turn", range(2))
def test_after_a_write_that_no_recording_holds_the_fixture_is_built_each_time(turn, request, other_console):
    before = builds[2]
    request.getfixturevalue("alarm")
    assert builds[2] == before + 1


@pytest.fixture
def at_noon():
    with time_machine.travel(NOON):
        yield


@pytest.fixture
@built_once
def boilers(facilitator):
    builds["boilers"] += 1
    return save_console(facilitator, name="Boilers")


@pytest.mark.parametrize("turn", range(2))
def test_a_clock_that_is_set_for_each_test_is_past_all_that_was_replayed(turn, at_noon, boilers):
    assert builds["boilers"] == 1
    assert NOON < boilers.site.audit_entries.latest("sequence").at < timezone.now()


@pytest.mark.parametrize(
    ("took_s", "later_s", "is_fresh"), [(0, 0, True), (0, 1, False), (1, 2, True), (1, 16, False), (1, -3600, False)]
)
def test_a_recording_serves_for_some_seconds_or_if_the_clock_stood_still_for_that_moment(took_s, later_s, is_fresh):
    recording = Recording(None, [], {}, begun_at=NOON, ended_at=NOON + timedelta(seconds=took_s))
    with time_machine.travel(NOON + timedelta(seconds=later_s), tick=False):
        assert IS_FRESH(recording) == is_fresh
