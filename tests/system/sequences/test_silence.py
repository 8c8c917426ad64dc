"""Silence and old news are no evidence of a calm console."""

from datetime import timedelta

import pytest

from tests.fixture_cache import built_once
from tests.system.sequences.works import SNAPSHOT, ago, alarms, routine, row


@pytest.fixture
@built_once
def works(make_works):
    """With no journal yet. The other alarms that sound are rationalized elsewhere."""
    works = make_works(journal=False)
    works.rule("attestation", ago(), on_alarm=False)
    return works


def test_empty_batches_do_not_calm_an_overloaded_console(works):
    works.journal(*alarms(ago(days=37), ago(days=30), per_hour=70))
    for day in range(30, 0, -10):
        works.empty_batch(ago(days=day), ago(days=day - 10))
    assert (works.outcome(), works.check("alarm_load")["value"]) == ("not_credited", pytest.approx(70, rel=0.01))
    assert "Tanks was silent from" in works.notices()["silence"]


def test_an_approver_can_rule_that_a_silence_was_calm(works):
    works.journal(*routine(ago(days=50), ago(days=31)))
    works.empty_batch(ago(days=31), ago())
    assert works.outcome() == "reduced"

    works.record(works.offered_rulings()[0])
    verdict = works.verdict()
    assert (verdict["outcome"], "silence" in works.notices()) == ("credited", False)
    assert "really was calm" in verdict["rests_on"][0]


def test_a_day_shift_plants_nights_are_in_character(works):
    midnight = ago().replace(hour=0, minute=0)
    rows = []
    for day in range(32, 0, -1):
        start = midnight - timedelta(days=day, hours=-8)
        rows += routine(start, start + timedelta(hours=9), every=timedelta(minutes=7))
    works.journal(*rows)
    assert (works.outcome(), "silence" in works.notices()) == ("credited", False)


def test_time_out_of_service_counts_although_the_console_was_silent(works):
    hourly = timedelta(hours=1)
    outage = [row(ago(days=11), "out_of_service"), row(ago(days=5), "in_service")]
    works.journal(*routine(ago(days=50), ago(days=11), hourly), *outage, *routine(ago(days=5), ago(), hourly))
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["budget"]["hidden_share"]) == ("reduced", pytest.approx(6 / 30, rel=1e-4))


def test_a_console_that_has_never_had_a_row_is_not_measured(works):
    works.empty_batch(ago(days=31), ago())
    assert (works.outcome(), works.check("performance_measured")["status"]) == ("reduced", "fail")


def test_one_new_row_does_not_make_an_old_journal_recent(works):
    works.journal(*routine(ago(days=89), ago(days=58)))
    works.journal(row(ago(days=1), "other", "PUMP-1"))
    assert works.outcome() == "reduced"
    assert "more than 60 days old" in works.check("performance_measured")["message"]


def test_time_beyond_the_reach_can_still_lose_a_credit(works):
    works.journal(*alarms(ago(days=103), ago(days=100), per_hour=70))
    works.journal(row(ago(days=1), "other", "PUMP-1"))
    assert works.outcome() == "not_credited"


def test_calm_time_beyond_the_reach_does_not_dilute_a_recent_overload(works):
    works.journal(*routine(ago(days=130), ago(days=100)))
    works.journal(*alarms(ago(days=2), ago(), per_hour=70))
    assert works.outcome() == "not_credited"


def test_a_stray_row_now_and_then_does_not_become_a_dead_feeds_character(works):
    works.journal(*alarms(ago(days=37), ago(days=30), per_hour=70))
    works.empty_batch(ago(days=30), ago())
    works.journal(*(row(ago(days=days), "other", "PUMP-1") for days in range(1, 30, 5)))
    assert (works.outcome(), "silence" in works.notices()) == ("not_credited", True)


def test_an_outage_that_only_snapshots_show_counts_after_the_journal_has_ended(works):
    works.journal(*routine(ago(days=51), ago(days=20)))
    works.snapshot(SNAPSHOT.replace("yes", "no"), taken_at=ago(days=16).isoformat())
    works.snapshot(taken_at=ago(days=1).isoformat())
    assert works.verdict()["budget"]["hidden_share"] == pytest.approx(15 / 30, rel=1e-4)


def test_an_outage_that_began_just_before_the_journal_ended_counts_until_its_end(works):
    works.journal(*routine(ago(days=51), ago(days=20)), row(ago(days=20, hours=1), "out_of_service"))
    works.snapshot(taken_at=ago(days=1).isoformat())
    verdict = works.verdict()
    assert verdict["outcome"] == "reduced"
    assert verdict["budget"]["hidden_share"] == pytest.approx((19 * 24 + 1) / 720, rel=1e-4)
