"""A draft improves nothing, and a credit that rests on one person's word says so."""

from datetime import timedelta

import pytest

from tests.factories import ALARM, CLAIM
from tests.system.sequences.works import STUDY, TAG, ago, alarms, routine, row

CONTROL = {"kind": "bpcs", "name": "Level control", "pfd": 0.1}


def as_csv(**values):
    return "\n".join([",".join(values), ",".join(map(str, values.values()))])


def baseline(works, scenario):
    alarm = {"console": "Tanks", "tag": "PAH-7", "condition": "HI", **ALARM}
    claim = {**CLAIM, "scenario": scenario, "proof_tested_on": ago(days=9).date()}
    works.approver.upload("register", as_csv(**alarm, **claim, status="approved"))
    (made,) = works.facilitator.get("claims/?tag=PAH-7")["results"]
    return made


def test_a_baseline_makes_a_draft_in_a_scenario_that_was_reviewed(works):
    works.change("scenarios", works.scenario, **STUDY)
    assert baseline(works, "S-1")["status"] == "draft"


def test_baselines_are_counted_on_the_overview_and_the_first_page(works, auditor, pages):
    assert baseline(works, "S-2")["status"] == "approved"
    said = "1 claim was loaded as a baseline"
    assert said in works.audit().pages[0]
    assert said in pages(auditor).get("/sites/works/").text


@pytest.mark.parametrize(
    ("first", "second"),
    [({"layers": [CONTROL]}, {"initiator_is_bpcs": False}), ({"time_to_hazard_min": 4}, {"time_to_hazard_min": 60})],
)
def test_a_draft_of_a_scenario_that_was_never_approved_wins_no_credit(works, first, second):
    works.draft("scenarios", works.scenario, **first)
    assert works.outcome() == "incomplete"
    works.draft("scenarios", works.scenario, **second)
    assert works.outcome() == "incomplete"
    works.approve("scenarios", works.scenario)
    assert works.outcome() == "credited"


def test_a_draft_that_moves_an_unapproved_alarm_away_does_not_rationalize_the_console(works):
    works.facilitator.post("consoles/", name="Loading")
    other = works.facilitator.post("alarms/", tag="PAH-7", condition="HI", console="Tanks", **ALARM)["id"]
    works.draft("alarms", other, console="Loading")
    assert works.outcome() == "reduced"
    works.approve("alarms", other)
    assert works.outcome() == "credited"


def test_a_loosened_default_is_named(make_works, auditor, pages):
    works = make_works(journal=False)
    works.adopt(limits={"cap_pfd": 0.1, "most_annunciations": 50, "min_available_min": 5})
    said = "the site's “Best PFD when a cap fails” of 0.1 (0.5 by default)"
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["rests_on"]) == ("credited", [said])
    assert "by default" in works.audit().pages[0]
    assert "(0.5 by default)" in pages(auditor).get("/sites/works/").text


def test_a_priority_that_the_site_calls_log_only_is_named(works):
    loud = [line.replace("alarm,,", "alarm,Diagnosis,") for line in alarms(ago(days=1), ago(), per_hour=80)]
    works.journal(*loud)
    works.adopt(log_only_priorities=["Diagnosis"])
    verdict = works.verdict()
    assert verdict["outcome"] == "credited"
    assert verdict["rests_on"] == ["the site's log-only priorities, Diagnosis (none by default)"]


def test_an_exclusion_is_named_and_does_not_deny_the_time_out_of_service(works):
    start = ago(days=25)
    end = start + timedelta(days=23)
    works.journal(row(start, "out_of_service"), row(end, "in_service"))
    works.rule("attestation", ago(), on_alarm=False)
    works.rule("exclusion", start, end)
    verdict = works.verdict()
    assert (verdict["outcome"], len(verdict["rests_on"])) == ("credited", 1)
    assert works.check("availability")["message"] == "It was unavailable for 23 days in time that a ruling leaves out."

    audit = works.audit()
    assert f"The credit of {TAG} HI rests on the ruling “Leave a period out" in audit.pages[0]
    assert "It was not shelved" not in audit.text


def test_a_ruling_that_changes_nothing_is_not_named(works):
    works.snapshot()
    works.rule("closure", ago(hours=1))
    works.adopt(limits={"cap_pfd": 0.1})
    assert works.verdict()["rests_on"] == []
    assert "Taken on trust" not in works.audit().pages[0]


def test_a_components_change_shows_its_figures_and_who_made_it(works):
    component = works.approver.post("components/", name="Level switch", pfd=0.2)["id"]
    works.change("claims", works.claim, alarm_pfd=None, alarm_components=["Level switch"])
    assert works.outcome() == "reduced"
    works.approver.patch(f"components/{component}/", pfd=0.002, reason="A better source")

    said = "changed its PFD from 0.2 to 0.002"
    assert any(said in caveat and "approver" in caveat for caveat in works.verdict()["caveats"])
    assert said in works.facilitator.get(f"verdicts/{works.claim}/history/")["results"][0]["causes"][0]
    assert "Component Level switch: its PFD from" in works.audit().text


def test_the_first_draft_of_a_scenario_cannot_allow_a_second_layer_in_the_control_system(works):
    works.draft("scenarios", works.scenario, layers=[CONTROL], initiator_is_bpcs=False)
    assert works.outcome() == "incomplete"


@pytest.mark.parametrize("has_moved", [False, True])
def test_an_exclusion_is_named_at_the_windows_start_and_on_a_former_console(make_works, has_moved):
    works = make_works(journal=False)
    start = ago(days=20 if has_moved else 29.9)
    chatter = [row(start + timedelta(seconds=seconds), "alarm") for seconds in (10, 20, 30)]
    works.journal(*routine(ago(days=29.95), ago()), *chatter, row(start + timedelta(minutes=1), "return"))
    if has_moved:
        works.journal(*routine(ago(days=31), ago()), console="Loading")
        works.change("alarms", works.alarm, console="Loading")
    assert works.outcome() == "reduced"
    works.rule("exclusion", start - timedelta(hours=3), start + timedelta(hours=1), on_alarm=False)
    assert [aid[:30] for aid in works.verdict()["rests_on"]] == ["the ruling “Leave a period out"]


def test_an_alias_that_changes_a_usual_spellings_meaning_is_named(works):
    works.journal(row(ago(hours=2), "out_of_service", condition="PVHI"))
    works.adopt(condition_aliases={"PVHI": "HIHI", "TOP": "HI"})
    assert works.verdict()["rests_on"] == ["the site's reading of the condition PVHI as HIHI (HI by default)"]
