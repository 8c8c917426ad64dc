"""Bad news about an alarm stands until good news about the same fact is dated later."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest
import time_machine

from tests.system.sequences.works import SNAPSHOT, TAG, ago, routine, row

DISABLED = SNAPSHOT.replace("yes", "no")


def test_the_plant_starts_credited_and_says_that_the_alarm_was_never_seen(works):
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["is_never_seen"], verdict["rests_on"]) == ("credited", True, [])
    works.snapshot()
    assert works.verdict()["caveats"] == []
    assert works.observed() == {"present": True, "enabled": True, "setpoint": 80, "priority": "High"}


@pytest.mark.parametrize("source", ["journal", "snapshot"])
def test_moving_an_alarm_to_another_console_leaves_no_bad_news_behind(works, source):
    if source == "journal":
        works.journal(row(ago(hours=5), "out_of_service"))
    else:
        works.snapshot(DISABLED, taken_at=ago(hours=5).isoformat())
    works.journal(*routine(ago(days=31), ago()), row(ago(hours=2), "ack"), console="Loading")
    works.change("alarms", works.alarm, console="Loading")
    assert works.outcome() == "not_credited"

    works.journal(row(ago(hours=1), "in_service"), console="Loading")
    verdict = works.verdict()
    assert verdict["outcome"] == "credited"
    assert verdict["budget"]["hidden_share"] == pytest.approx(4 / 720, rel=0.01)


def test_a_snapshot_that_lacks_the_alarm_still_counts_once_it_has_moved(works):
    works.snapshot("tag,condition,setpoint\nPAH-2,HI,5")
    works.journal(*routine(ago(days=31), ago()), console="Loading")
    works.change("alarms", works.alarm, console="Loading")
    assert works.check("dcs_match")["value"] == "absent"

    works.snapshot(console="Loading")
    works.snapshot("tag,condition,setpoint\nPAH-2,HI,6")
    assert works.outcome() == "credited"


@pytest.mark.parametrize(("event", "column"), [("suppress", "suppressed"), ("shelve", "shelved")])
def test_only_a_cell_about_the_same_state_ends_it(works, event, column):
    works.journal(row(ago(days=3), event))
    works.snapshot(f"tag,condition,enabled\n{TAG},HI,yes")
    works.snapshot(f"tag,condition,enabled,{column}\n{TAG},HI,yes,")
    assert works.outcome() == "not_credited"

    works.snapshot(f"tag,condition,{column}\n{TAG},HI,no", taken_at=ago(hours=70).isoformat())
    assert works.outcome() == "credited"


def test_a_narrower_snapshot_answers_nothing(works):
    works.snapshot(DISABLED)
    works.snapshot(f"tag,condition,setpoint\n{TAG},HI,80")
    assert works.outcome() == "not_credited"


def test_a_blank_limit_in_the_wide_form_is_an_absent_alarm(works):
    works.snapshot(f"Point Name,PVHIALM.TP,PVLOALM.TP\n{TAG}.DACA,NaN,10")
    assert (works.outcome(), works.observed()) == ("not_credited", {"present": False})


@pytest.mark.parametrize(
    ("condition", "value", "outcome"),
    [
        ("HI", "99", "not_credited"),
        ("PVHIALM.TP", "99", "not_credited"),
        ("HI_LIM", "", "incomplete"),
        ("SP", "99", "credited"),
    ],
)
def test_a_change_of_its_limit_in_the_journal_outdates_the_snapshot(works, condition, value, outcome):
    works.snapshot(taken_at=ago(hours=5).isoformat())
    works.journal(row(ago(hours=2), "change", condition=condition, value=value))
    assert works.outcome() == outcome

    works.snapshot()
    assert works.outcome() == "credited"


@pytest.mark.parametrize(("priority", "status"), [("Low", "fail"), ("Critical", "pass"), ("P7", "not_applicable")])
def test_an_activation_observes_a_priority_that_the_philosophy_knows(works, priority, status):
    works.journal(row(ago(hours=2), "alarm", priority=priority), row(ago(hours=1), "return"))
    assert works.check("dcs_match")["status"] == status


@pytest.mark.parametrize("condition", ["BADPV", "BAD PV", "PVBAD_ALM", "IOP"])
def test_a_bad_value_alarm_on_the_tag_counts_like_time_out_of_service(works, condition):
    works.journal(row(ago(days=10), "alarm", condition=condition, priority="log"))
    assert works.check("in_service")["value"] == "faulted"

    works.journal(row(ago(days=4), "return", condition=condition))
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["budget"]["hidden_share"]) == ("reduced", pytest.approx(6 / 30, rel=1e-4))


def test_a_word_that_cannot_be_read_leaves_the_state_unknown_until_it_is_mapped(works):
    job = works.journal(*routine(ago(days=4), ago()), row(ago(hours=2), "alarm", "XA-1"), row(ago(hours=1), "Parked"))
    works.snapshot()
    assert "unknown word “Parked”" in works.check("in_service")["message"]

    layout = works.facilitator.get(f"imports/journal/{job['id']}/mapping/")["content"]
    layout["words"]["Parked"] = "shelve"
    works.facilitator.post("journal-layouts/", name="ours", content=layout)
    assert works.check("in_service")["value"] == "shelved"


def test_bad_news_from_a_fast_clock_counts_at_once_and_good_news_when_its_time_has_come(works):
    works.journal(
        row(ago(hours=1), "other"), row(ago(minutes=-25), "out_of_service"), row(ago(minutes=-40), "in_service")
    )
    works.snapshot()
    assert works.outcome() == "not_credited"

    with time_machine.travel(ago(minutes=-41)):
        assert works.outcome() == "credited"


def test_a_time_without_an_offset_is_in_the_sites_zone(works):
    works.admin.patch("", time_zone="Asia/Singapore")
    went_out = ago(hours=10)
    works.journal(row(went_out, "out_of_service"))
    before = (went_out - timedelta(hours=3)).astimezone(ZoneInfo("Asia/Singapore")).replace(tzinfo=None)
    works.snapshot(taken_at=before.isoformat())
    works.rule("closure", before)
    assert works.outcome() == "not_credited"


def test_at_one_instant_bad_news_stands(works):
    time = ago(hours=1)
    works.journal(row(time, "out_of_service"))
    works.journal(row(time, "in_service"), console="Loading")
    works.snapshot(taken_at=time.isoformat())
    assert works.outcome() == "not_credited"


def test_the_claims_page_and_the_pdf_show_the_observations(works, auditor, pages):
    works.snapshot(DISABLED.replace("80", "99"))
    works.verdict()
    page = pages(auditor).get(f"/sites/works/claims/{works.claim}/").text
    assert "<td>99</td><td>80</td>" in page
    assert "Suppressed, shelved, faulted, units" in page
    assert "Setpoint Bad 99 80" in works.audit().text.replace("✕ ", "")


def test_enabling_a_tag_answers_a_snapshot_that_was_taken_while_it_was_disabled(works):
    works.journal(
        row(ago(hours=5), "out_of_service", condition="ALARMS"), row(ago(hours=1), "in_service", condition="ALARMS")
    )
    works.snapshot(DISABLED, taken_at=ago(hours=3).isoformat())
    assert works.outcome() == "credited"
