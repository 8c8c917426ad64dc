"""Deriving a unit's mode from rows that the journal has, and the likely designs that it suggests."""

from urllib.parse import urlencode

import pytest
from django.urls import reverse

from tests.fixture_cache import built_once
from tests.system.sequences.batch_works import HOUR, BatchWorks, batches, switched_off
from tests.system.sequences.works import TAG, Works, ago, routine, row

RULES = [{"mode": "Running", "tag": "R1_STEP", "value": "10"}, {"mode": "Idle", "tag": "R1_STEP", "value": "0"}]


@pytest.fixture
@built_once
def reactor(facilitator, approver, admin):
    works = BatchWorks(facilitator, approver, admin)
    works.month(*batches(TAG))
    return works


def test_a_preview_gives_the_timeline_of_rules_that_are_not_saved(reactor):
    assert reactor.facilitator.get(f"units/{reactor.unit}/timeline/")["unknown_pct"] == 100
    preview = reactor.facilitator.post(f"units/{reactor.unit}/signal/preview/?days=20", rules=RULES)

    # The last run has lasted two hours, and up to ten minutes more to the end of the journal's last period.
    hours = {time["mode"]: time["hours"] for time in preview["modes"]}
    assert hours == {"Running": pytest.approx(152.08, abs=0.1), "Idle": pytest.approx(90), "Startup": 0}
    assert [time["why_unknown"] for time in preview["unknown"]] == ["the journal has not shown it yet"]
    assert preview["unknown_pct"] == pytest.approx(100 * (480 - 242.08) / 480, abs=0.03)
    assert [(alarm["times"], alarm["by_design"], alarm["released_late"]) for alarm in preview["alarms"]] == [(10, 9, 1)]
    assert reactor.revision("units", reactor.unit) == 1


def test_a_preview_names_the_rows_that_no_rule_fits_and_a_tag_that_no_journal_has(reactor):
    rules = [RULES[0], {"mode": "Idle", "tag": "R1_STOP", "value": "1"}]
    preview = reactor.facilitator.post(f"units/{reactor.unit}/signal/preview/", rules=rules)
    assert [(rows["value"], rows["rows"], rows["makes_unknown"]) for rows in preview["unfitted"]] == [("0", 10, True)]
    assert preview["unseen_tags"] == ["R1_STOP"]


def test_a_tags_rows_are_counted_and_each_is_a_rule_but_for_its_mode(reactor):
    choices = reactor.facilitator.get(f"units/{reactor.unit}/signal/rows/?tag=r1_step")["choices"]
    assert [(one["condition"], one["value"], one["rows"]) for one in choices] == [
        ("PV", "", 21),
        ("PV", "10", 11),
        ("PV", "0", 10),
    ]
    assert reactor.facilitator.get(f"units/{reactor.unit}/signal/rows/?tag=step")["similar_tags"] == ["R1_STEP"]


def test_the_page_edits_rules_refuses_a_wrong_one_and_saves_a_draft_that_the_approver_sees(reactor, facilitator, pages):
    browser = pages(facilitator)
    address = reverse("unit-signal", args=["works", reactor.unit])
    form = {"seen": 1, "modes": "Running; Idle", "longest_stay_days": 7}
    form |= {"rule_mode": ["Idel", ""], "rule_tag": ["R1_STEP", ""], "rule_value": ["0", ""], "rule_event": ["any"] * 2}
    added = browser.post(address, {**form, "add": urlencode(RULES[0])})
    assert [rule.get("mode") for rule in added.context["rules"]] == ["Idel", "Running", None]
    for route in ("unit-signal", "unit-signal-preview"):
        assert "Number 1: “Idel” is not a mode" in browser.post(reverse(route, args=["works", reactor.unit]), form).text
    assert reactor.revision("units", reactor.unit) == 1

    form |= {"rule_mode": ["Idle", "Running"], "rule_tag": ["R1_STEP"] * 2, "rule_value": ["0", "10"]}
    timeline = reverse("unit-timeline", args=["works", reactor.unit])
    assert timeline in browser.post(address, form, follow=True).text
    assert timeline in browser.post(reverse("review-batch", args=["works"]), {"records": f"unit:{reactor.unit}:2"}).text
    assert "The mode is known throughout" in browser.get(timeline, {"days": 7}).text
    assert reactor.facilitator.get(f"units/{reactor.unit}/timeline/")["unknown_pct"] == 100
    assert reactor.facilitator.get(f"units/{reactor.unit}/timeline/?revision=2&days=7")["unknown_pct"] == 0


@pytest.fixture
@built_once
def plant(facilitator, approver, admin):
    """LAH-101 is claimed and has no design. FAL-2 is registered, and no other tag is."""
    works = Works(facilitator, approver, admin, journal=False)
    values = {"priority": "High", "cause": "A", "consequence": "B", "response": "C", "console": "Tanks"}
    works.other = works.approve(
        "alarms", works.facilitator.post("alarms/", tag="FAL-2", condition="LO", **values)["id"]
    )
    return works


def offers(works, *rows):
    if rows:
        works.journal(*routine(ago(days=31), ago()), *rows)
    return works.facilitator.get(f"performance/{works.console}/likely-designs/")["results"]


def draft(works, offer, **choices):
    return works.facilitator.post(f"performance/{works.console}/likely-designs/draft/", key=offer["key"], **choices)


def test_tags_that_follow_a_signal_open_as_a_unit_and_designs_that_count_once_approved(plant, facilitator, pages):
    [offer] = offers(plant, *batches(TAG, "FAL-2", "TI-3"))
    assert offer["design"] == {"mode_unit": "R1_STEP", "suppressed_in_modes": ["State 0"]}
    assert (offer["fit"]["by_design"], offer["fit"]["late"], offer["fit"]["outside"]) == (9, 1, 0)
    [verdict] = offer["verdicts"]
    assert verdict["after"] == "not_credited"
    assert "The design suppresses the alarm in State 0" in " ".join(verdict["reasons"])
    page = pages(facilitator).get(reverse("console-likely-designs", args=["works", plant.console])).text
    assert ('value="FAL-2 LO" checked' in page, f'value="{TAG} HI" checked' in page) == (True, False)
    assert "If an alarm with an IPL claim is ticked" in page

    drafts = draft(plant, offer, unit_name="R-1")
    assert len(drafts["alarms"]) == 2
    assert plant.revision("alarms", plant.alarm) == 1
    [left] = offers(plant)
    assert (left["unit"], left["design"]["mode_unit"], [one["tag"] for one in left["alarms"]]) == (None, "R-1", [TAG])

    designed = f"performance/{plant.console}/designed-by-tag/"
    plant.approve("alarms", plant.other)
    assert plant.facilitator.get(designed)["results"] == []
    plant.approve("units", drafts["unit"])
    assert [(one["tag"], one["times"], one["late_min"]) for one in plant.facilitator.get(designed)["results"]] == [
        ("FAL-2", 10, pytest.approx(60))
    ]


@pytest.mark.parametrize(("off_for", "limit"), [(3 * HOUR, {}), (HOUR, {"suppress_for_min": 60})])
def test_a_tag_that_follows_an_alarm_is_offered_it_as_a_trigger(plant, off_for, limit):
    rows = []
    for day in range(1, 7):
        trip = ago(days=day)
        rows += [row(trip, "alarm", "XA-9", "TRIP"), row(trip + 3 * HOUR, "return", "XA-9", "TRIP")]
        rows += switched_off(trip, trip + off_for, "FAL-2")
    [offer] = offers(plant, *rows)
    assert offer["design"] == {"trigger_tag": "XA-9", "trigger_condition": "TRIP", **limit}


def test_without_a_cause_logic_is_offered_for_a_group_but_never_for_a_claimed_alarm(plant):
    alone = [one for day in range(1, 9) for one in switched_off(ago(days=day, hours=5), ago(days=day, hours=4), "PI-7")]
    [offer] = offers(plant, *batches(TAG, "FAL-2", signal=False), *alone)
    assert (offer["design"], offer["fit"]) == ({"suppressed_by_logic_h": 10}, None)
    assert list(offer["left_out"]) == [f"{TAG} HI"]

    route = f"{plant.facilitator.base}performance/{plant.console}/likely-designs/draft/"
    claimed = plant.facilitator.client.post(route, {"key": offer["key"], "alarms": [f"{TAG} HI"]}, format="json")
    assert claimed.status_code == 400
    draft(plant, offer)
    assert plant.facilitator.client.post(route, {"key": offer["key"]}, format="json").status_code == 409
