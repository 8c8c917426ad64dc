"""A changed or misspelt name hides no bad news."""

import pytest

from tests.factories import ALARM, CLAIM
from tests.system.sequences.works import SNAPSHOT, TAG, ago, row


def answer(works, tag, is_same):
    return works.approver.post("near-matches/", tag=tag, registered_tag=TAG, is_same=is_same, reason="Checked")


def test_a_feed_that_uses_a_consoles_former_name_reaches_it(works):
    works.facilitator.patch(f"consoles/{works.console}/", name="Tank farm")
    works.journal(row(ago(hours=1), "out_of_service"))
    works.snapshot(f"tag,condition,setpoint\n{TAG},HI,80")
    assert works.outcome() == "not_credited"
    (console,) = works.facilitator.get("consoles/")["results"]
    assert (console["name"], console["former_names"]) == ("Tank farm", ["Tanks"])


def test_a_feed_that_makes_a_new_console_out_of_anothers_alarms_gets_a_notice(works):
    works.journal(row(ago(hours=1), "out_of_service"), console="Tank")
    assert works.outcome() == "not_credited"
    assert "new console Tank out of alarms that the register has on Tanks" in works.notices()["new_console"]


@pytest.mark.parametrize("tag", ["LAH101", "LAH_101", "[PLC1]LAH-101", "LAH-0101.DACA"])
def test_a_near_matchs_bad_news_counts_at_once_and_its_good_news_once_confirmed(works, tag):
    works.journal(row(ago(hours=3), "out_of_service", tag))
    assert works.outcome() == "not_credited"
    works.journal(row(ago(hours=2), "in_service", tag))
    assert works.outcome() == "not_credited"
    assert TAG in works.notices()["near_match"]

    answer(works, tag, is_same=True)
    assert (works.outcome(), "near_match" in works.notices()) == ("credited", False)


def test_a_near_match_on_another_console_makes_the_verdict_stale(works):
    works.verdict()
    works.journal(row(ago(hours=3), "shelve", "LAH101"), console="Loading")
    assert works.outcome() == "not_credited"


def test_a_snapshot_under_a_near_name_shows_the_alarm_only_once_confirmed(works):
    works.snapshot(SNAPSHOT.replace(TAG, "LAH101"))
    assert works.check("dcs_match")["value"] == "absent"
    answer(works, "LAH101", is_same=True)
    assert works.outcome() == "credited"


def test_a_rejection_is_kept_and_the_credit_is_said_to_rest_on_it(works):
    works.journal(row(ago(hours=3), "out_of_service", "LAH101"))
    answer(works, "LAH101", is_same=False)
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["rests_on"]) == (
        "credited",
        ["an approver's ruling that LAH101 is another alarm"],
    )
    entry = works.approver.get("audit-trail/")["results"][0]
    assert (entry["action"], entry["subject"], entry["reason"]) == (
        "rejected",
        "near match of LAH101 to LAH-101",
        "Checked",
    )


def test_registering_the_other_spelling_takes_its_news_away_only_once_that_is_approved(works):
    works.rule("attestation", ago(), on_alarm=False)
    works.journal(row(ago(hours=3), "out_of_service", "LAH101"))
    values = {"priority": "Low", "cause": "A leak", "consequence": "A spill", "response": "Stop the pump"}
    other = works.facilitator.post("alarms/", tag="LAH101", condition="HI", console="Tanks", **values)
    assert works.outcome() == "not_credited"
    works.approve("alarms", other["id"])
    assert works.outcome() == "credited"


def test_near_matches_are_answered_by_pattern(works, approver, pages):
    works.facilitator.post("alarms/", tag="PAH-7", condition="HI", console="Tanks")
    works.journal(*(row(ago(hours=1), "ack", tag) for tag in ("LAH101", "PAH7", "[PLC1]PAH-7")))
    browser = pages(approver)
    assert "3 near matches wait" in browser.get("/sites/works/near-matches/").text

    stale = {"answer": "confirm", "pattern": "A9 for A-9", "seen": 1}
    assert "has 2 open, not 1" in browser.post("/sites/works/near-matches/decide/", stale, follow=True).text
    browser.post("/sites/works/near-matches/decide/", {**stale, "seen": 2})
    listed = {near["tag"]: near["status"] for near in works.facilitator.get("near-matches/")["results"]}
    assert listed == {"LAH101": "confirmed", "PAH7": "confirmed", "[PLC1]PAH-7": "open"}


def test_a_near_matchs_change_back_does_not_answer_its_own_change(works):
    works.journal(row(ago(hours=3), "change", "LAH101", value=99), row(ago(hours=2), "change", "LAH101", value=80))
    assert works.outcome() == "not_credited"


@pytest.mark.parametrize(
    ("condition", "outcome"), [("High Level", "incomplete"), ("TRIP", "incomplete"), ("ROC", "credited")]
)
def test_a_tag_that_is_disabled_under_what_may_be_its_condition_is_in_doubt(works, condition, outcome):
    works.journal(row(ago(hours=3), "out_of_service", condition=condition))
    assert works.outcome() == outcome


def test_a_snapshot_without_conditions_shows_a_tags_only_alarm(works):
    works.snapshot(f"tag,setpoint,enabled\n{TAG},80,yes")
    assert works.observed() == {"present": True, "enabled": True, "setpoint": 80}


def test_a_failed_test_follows_an_alarm_that_is_entered_again_under_a_near_name(works):
    works.facilitator.post("evidence/", tag=TAG, kind="proof_test", done_on=str(ago(days=2).date()), passed=False)
    works.facilitator.post(f"alarms/{works.alarm}/retire/", revision=1, comment="Renamed")
    works.approve("alarms", works.alarm)
    again = works.facilitator.post("alarms/", tag="LAH101", condition="HI", console="Tanks", **ALARM)["id"]
    values = {**CLAIM, "proof_tested_on": str(ago(days=100).date())}
    works.claim = works.facilitator.post("claims/", alarm=again, scenario="S-2", **values)["id"]
    assert works.check("proof_test")["status"] == "fail"
