"""What an export job's batches cost, and how far a page may trail them."""

from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.utils import timezone

from alarmreg.core.services.sites import save_console
from alarmreg.journal import store
from alarmreg.journal.services import withdraw
from assessments.kpis.windows import ConsoleJournal, MeasurementRules, windows_of
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputation import recompute
from tests.factories import make_alarm, make_claim
from tests.journal.storing import post
from tests.performance.journal import at, episode


@pytest.fixture
def send(facilitator, tanks):
    def one_alarm(hours):
        row = {"time": at(hours).isoformat(), "tag": "NEW-1", "event": "alarm"}
        return post(facilitator, [row], console=tanks.name).journal_import

    return one_alarm


def on_page(page):
    return page("console").context["console_range"].figures.annunciated


def test_a_page_trails_batches_for_a_minute_and_the_api_does_not(send, page, rest):
    assert on_page(page) == 20
    send(40)
    assert (on_page(page), "up to a minute behind" in page("console").text) == (20, True)
    with time_machine.travel(timezone.now() + timedelta(seconds=61)):
        assert on_page(page) == 21
    send(41)
    assert rest()["annunciated"] == 22


def test_a_file_or_a_withdrawal_shows_at_once(send, load, page, approver):
    batch = send(40)
    assert on_page(page) == 21
    load(episode(at(41), "NEW-2 HI", 60))
    send(42)
    assert on_page(page) == 23
    withdraw(approver, batch, reason="A test")
    assert on_page(page) == 22


def test_the_overview_reads_no_event_that_the_worker_has_measured(
    send, tanks, site, approver, monkeypatch, django_assert_num_queries
):
    for name in "AB":
        save_console(approver, name=name)
    windows_of(site)
    send(40)
    assert ConsoleJournal.of(tanks, MeasurementRules.of(site)).own_evidence.window
    monkeypatch.delattr(store, "load")

    with django_assert_num_queries(6):  # however many consoles there are
        assert dict(windows_of(site))[tanks].figures.annunciated == 21


def test_batches_do_not_fill_the_cache(send, rest, monkeypatch):
    keys = set()
    keep = cache.set
    monkeypatch.setattr(cache, "set", lambda key, value: keys.add(key) or keep(key, value))
    for hours in (40, 41, 50):
        send(hours)
        rest("floods")
    assert len(keys) == 2  # the floods, and the console's rows by period


@pytest.mark.parametrize(("hours", "is_stale"), [(47, False), (48, True)])
def test_an_empty_batch_makes_verdicts_stale_only_if_it_covers_more(hours, is_stale, tanks, facilitator, site):
    make_claim(facilitator, make_alarm(facilitator, tanks))
    recompute(site)
    post(facilitator, [], console=tanks.name, start=at(hours), end=at(hours, 2))
    assert bool(Standing.objects.get().staleness) == is_stale
