"""Designed suppression and time under a permit, told from unauthorised. LAH-1 HI may not be shelved at all."""

import pytest
import time_machine

from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import save_console
from alarmreg.modes.services import create_unit
from alarmreg.permits.services import approve_permit, request_permit
from tests.factories import approved, import_events, make_alarm, make_claim
from tests.performance.journal import at, native

BY_MODE = {"mode_unit": "R-1", "suppressed_in_modes": ["Idle"]}
BY_TRIGGER = {"trigger_tag": "XA-9", "trigger_condition": "TRIP", "suppress_for_min": 120}
ENDS = {"suppress": "unsuppress", "out_of_service": "in_service", "shelve": "unshelve"}
# R-1 is idle from 2 to 5 o'clock.
MODES = [(at(hour), f"R-1 {mode}", "operating_mode", "") for hour, mode in [(0, "Run"), (2, "Idle"), (5, "Run")]]
LAST_ROW = (at(20), "P-1 X", "other", "")


def off(start, end, kind="suppress", name="LAH-1 HI"):
    return [(start, name, kind, ""), (end, name, ENDS[kind], "")]


def found(listing, *keys):
    return [tuple(row[key] for key in keys) for row in listing["results"]]


@pytest.fixture
def design(facilitator, approver, console):
    approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Run", "Idle"]}))

    def alarm_with(tag="LAH-1", classes=("Safety IPL",), **values):
        return make_alarm(facilitator, console, tag, approver=approver, classes=list(classes), **values)

    return alarm_with


@pytest.mark.parametrize(
    ("rows", "unauthorised", "designed_h"),
    [
        (off(at(2), at(5)), [], [3]),
        (off(at(2, -60), at(5, 60), "out_of_service"), [], [3 + 1 / 60]),
        (off(at(2, -61), at(5)), [("not allowed", None)], []),
        (off(at(3), at(5.5)), [("released late", 30)], [2]),
        (off(at(2), at(5), "shelve"), [("not allowed", None)], []),
        ([*off(at(2), at(5)), (at(4), "R-1 Odd", "operating_mode", "")], [("mode unknown", None)], [2]),
        (off(at(2), at(5))[:1], [("released late", 15 * 60 + 10)], [3]),  # the journal's last period ends at 20:10
    ],
)
def test_a_mode_allows_suppression_while_it_lasts(design, load, rest, rows, unauthorised, designed_h):
    design(**BY_MODE)
    load([*MODES, *rows, LAST_ROW])
    assert found(rest("unauthorised"), "reason", "late_min") == unauthorised
    assert [row["designed_h"] for row in rest("designed")["results"]] == pytest.approx(designed_h)


def test_a_late_release_is_unauthorised_even_for_an_alarm_that_may_be_shelved(design, load, rest):
    design(classes=(), **BY_MODE)
    load([*MODES, *off(at(2), at(5.25)), *off(at(8), at(9)), LAST_ROW])
    assert found(rest("unauthorised"), "reason", "late_min") == [("released late", 15)]


def test_a_trigger_on_another_console_allows_it_while_active_and_up_to_the_limit(design, facilitator, load, rest):
    design(**BY_TRIGGER)
    trips = [(1, "alarm"), (2, "return"), (4, "alarm"), (9, "return"), (11, "alarm"), (13, "alarm"), (13.5, "return")]
    jetty = save_console(facilitator, name="Jetty")
    import_events(facilitator, jetty, native([(at(hour), "XA-9 TRIP", kind, "") for hour, kind in trips]))
    load([*off(at(1), at(2)), *off(at(4), at(7)), *off(at(11), at(12)), LAST_ROW])
    # The second outlasts the limit of two hours. The third rests on an episode whose return was lost.
    assert found(rest("unauthorised"), "reason", "late_min") == [("released late", 60), ("not allowed", None)]


def test_logic_allows_it_for_so_many_hours_until_the_alarm_is_claimed(design, facilitator, load, rest):
    alarm = design(suppressed_by_logic_h=2)
    load([*off(at(1), at(3)), *off(at(4), at(6.5)), LAST_ROW])
    assert found(rest("unauthorised"), "reason", "late_min") == [("released late", 30)]
    make_claim(facilitator, alarm)
    assert found(rest("unauthorised"), "reason") == [("not allowed",)] * 2


def test_a_design_counts_from_its_approval_and_no_page_speaks_of_one_before(
    design, facilitator, approver, load, rest, page
):
    alarm = design()
    load([*MODES, *off(at(2), at(5)), LAST_ROW])
    draft = revise(facilitator, alarm, values=BY_MODE, seen=1)
    readings = {reading["key"]: reading["value"] for reading in rest()["readings"]}
    assert (readings["unauthorised_suppression"], "designed_suppression" in readings) == (1, False)
    assert "Designed suppression" not in page("console-unauthorised").text

    approved(approver, draft)
    readings = {reading["key"]: reading["value"] for reading in rest()["readings"]}
    assert (readings["unauthorised_suppression"], readings["designed_suppression"]) == (0, 1)
    assert "while R-1 is in Idle" in page("console-designed").text


def test_time_under_a_permit_is_authorised_and_an_overrun_is_not(design, facilitator, approver, load, rest):
    alarm = design()
    load([*off(at(0.5), at(1.5)), *off(at(2), at(3), "shelve"), *off(at(4), at(6.75), "out_of_service"), LAST_ROW])
    assert rest("unauthorised")["count"] == 3
    with time_machine.travel(at(1), tick=False):
        permit = request_permit(facilitator, alarm=alarm, reason="Repair", compensating_measures="Rounds", end=at(6))
        approve_permit(approver, permit)
    assert found(rest("unauthorised"), "reason", "late_min") == [("not allowed", None), ("overran its permit", 45)]
    assert found(rest("unauthorised-by-tag"), "times", "unauthorised_h") == [(2, 0.5 + 0.75)]


def test_the_page_has_a_row_for_each_tag_and_the_route_one_for_each_time(design, load, rest, page):
    design(**BY_MODE)
    design(condition="LO")
    rows = [*MODES, LAST_ROW, *off(at(2), at(5), "out_of_service", "LAH-1 *")]
    for hour in (6, 8, 10):
        rows += off(at(hour), at(hour + 1.5), "out_of_service", "TI-2 *")
    load(rows)
    # Disabling the whole tag takes the low alarm with it, which no design allows.
    assert found(rest("unauthorised"), "tag", "condition") == [("LAH-1", "LO"), *[("TI-2", "*")] * 3]
    assert found(rest("unauthorised-by-tag"), "tag", "times", "unauthorised_h") == [("TI-2", 3, 4.5), ("LAH-1", 1, 3)]
    assert rest("unauthorised", tag="ti-2")["count"] == 3
    assert "Unauthorised suppression: 2 tags, 4 times" in page("console-unauthorised").text
    assert "Unauthorised suppression of TI-2: 3 times" in page("console-unauthorised", tag="TI-2").text
