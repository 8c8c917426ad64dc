"""A claim keeps its credit at the limit that is shown for each input, and loses it one step beyond."""

import math

import pytest
from hypothesis import given, settings

from assessments.verdicts.judge import judge
from assessments.verdicts.remedies.margins import margin
from assessments.verdicts.sensitivity import sensitivity, with_input
from tests.selection import sample_size
from tests.verdicts.snapshots import snapshot
from tests.verdicts.strategies import many_claims, snapshots


def rooms_of(claim):
    return {room.name: room for room in sensitivity(claim, judge(claim))}


def test_the_room_agrees_with_the_time_curve_worked_by_hand():
    """The operator may fail with 0.1 − 0.0454, so diagnosis with 0.04505. That takes (210 / 0.04505)^(1/3.32) = 12.735 min."""
    rooms = rooms_of(snapshot())
    assert {name: room.limit for name, room in rooms.items()} == {
        "process_safety_time_min": 19.8,  # 12.735 + 2 + 5
        "hardware_pfd": 0.0801,  # 0.1 − (1 − 0.99 × 0.99)
        "t99_min": 36.1,  # 20 × 23 / 12.735
        "action_time_min": 15.2,  # 30 − 2 − 12.735
        "dead_time_min": 12.2,  # 30 − 5 − 12.735
    }
    assert list(rooms) == ["process_safety_time_min", "hardware_pfd", "t99_min", "action_time_min", "dead_time_min"]
    assert rooms["process_safety_time_min"].share == pytest.approx(0.34)


def test_advice_that_the_site_has_made_a_gate_narrows_the_room():
    strict = snapshot(limits={"gates": ["short_mart"], "min_mart_min": 25, "max_mart_share": 1})
    assert rooms_of(strict)["process_safety_time_min"].limit == 25
    assert margin(strict, judge(strict)).spare_min == 5


def test_where_every_method_must_agree_the_margin_is_that_of_the_worst():
    hcr = {"hcr": {"inputs": {"behaviour": "rule", "median_min": 8}}}
    strict = snapshot(limits={"gates": ["other_methods"]}, worksheets=hcr)
    operator_pfd = 1 - 0.99 * (1 - math.exp(-(((23 / 8 - 0.6) / 0.601) ** 0.9)))
    assert margin(strict, judge(strict)).spare_pfd == pytest.approx(0.1 - 0.0454 - operator_pfd)


def test_a_claim_without_credit_shows_what_would_restore_it():
    rooms = rooms_of(snapshot(process_safety_time_min=18))
    assert (rooms["process_safety_time_min"].limit, rooms["action_time_min"].limit) == (19.8, 3.26)
    assert "dead_time_min" not in rooms
    assert rooms["process_safety_time_min"].share == pytest.approx(-0.1)


@settings(many_claims, max_examples=sample_size(150))
@given(snapshots)
def test_just_inside_its_room_a_claim_keeps_its_credit_and_just_outside_loses_it(claim):
    for name, room in rooms_of(claim).items():
        if room.limit is None:
            continue
        last_digit = 10 ** (math.floor(math.log10(room.limit)) - 2) if room.limit else 0
        step = max(last_digit, 0.01 if room.unit else 0.00001)
        outside = max(room.limit - step, 0) if name == "process_safety_time_min" else room.limit + step
        assert judge(with_input(claim, name, room.limit)).outcome == "credited"
        assert judge(with_input(claim, name, outside)).outcome != "credited"


def test_the_page_and_rest_show_it(claim, auditor, pages, api):
    assert "30 min; can fall to 19.8 min" in pages(auditor).get(claim.get_absolute_url()).text
    rooms = api(auditor, "read").get(f"/api/v1/sites/works/verdicts/{claim.pk}/sensitivity/").json()["results"]
    assert (rooms[0]["name"], rooms[0]["limit"]) == ("process_safety_time_min", 19.8)
