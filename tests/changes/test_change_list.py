from datetime import timedelta

import fastexcel
import pytest
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.services.revisions import retire, revise
from alarmreg.dcs.selectors import audit_of
from assessments.changes.selectors import change_list_of
from assessments.changes.services import tick, untick
from tests.dcs.test_snapshots import snap
from tests.factories import approved, import_events, import_text, judged, make_alarm
from tests.fixture_cache import built_once

REGISTER = """console,tag,condition,setpoint,priority,cause,consequence,response,status
Tanks,LAH-1,HI,80,High,a,b,c,approved"""


@pytest.fixture
@built_once
def alarm(approver, console):
    import_text(approver, REGISTER)
    return approver.site.alarms.get()


@pytest.fixture
def change(facilitator, approver):
    def approve(alarm, **values):
        alarm.refresh_from_db()
        return approved(approver, revise(facilitator, alarm, values=values, seen=alarm.latest.number))

    return approve


def lines(console, state="open"):
    return [(line.action, line.fact, line.wanted) for line in change_list_of(console).in_state(state)]


def keys(console):
    return [line.key for line in change_list_of(console).lines]


def sound(actor, console, priority, minutes_ago=0):
    time = timezone.now() - timedelta(minutes=minutes_ago)
    import_events(actor, console, f"time,tag,condition,event,priority\n{time.isoformat()},LAH-1,HI,alarm,{priority}")


def test_a_baseline_asks_for_nothing_and_says_what_went_uncompared(alarm, facilitator, console):
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    changes = change_list_of(console)
    assert changes.lines == []
    assert [(each.fact, each.alarms) for each in changes.uncompared] == [("priority", 1)]


def test_a_change_is_open_until_a_snapshot_has_a_cell_for_it(alarm, change, facilitator, console):
    change(alarm, priority="Low", on_delay_s=15, deadband=2)
    change(alarm, notes="A later revision does not hide the earlier change.")
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    assert lines(console) == [("change", "priority", "Low"), ("change", "on_delay_s", 15), ("change", "deadband", 2)]
    assert {line.approval.number for line in change_list_of(console).lines} == {2}

    snap(facilitator, "tag,condition,priority,on_delay_s,deadband\nLAH-1,HI,Low,10,")
    assert lines(console) == [("change", "on_delay_s", 15), ("change", "deadband", 2)]
    assert lines(console, "seen") == [("change", "priority", "Low")]


def test_a_draft_is_not_on_the_list(alarm, facilitator, console):
    revise(facilitator, alarm, values={"setpoint": 70}, seen=1)
    assert lines(console) == []


def test_a_value_that_was_approved_as_it_stood_is_to_be_checked(facilitator, approver, console):
    make_alarm(facilitator, console, approver=approver, off_delay_s=30)
    assert lines(console) == [("check", "priority", "High"), ("check", "off_delay_s", 30)]


def test_only_an_activation_at_the_lowered_priority_closes_its_line(alarm, change, facilitator, console):
    change(alarm, priority="Low")
    sound(facilitator, console, "High", minutes_ago=30)
    assert lines(console) == [("change", "priority", "Low")]
    sound(facilitator, console, "Low")
    assert lines(console) == []


def test_a_near_match_closes_nothing(alarm, change, facilitator, console):
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    change(alarm, deadband=2)
    snap(facilitator, "tag,condition,deadband\nLAH-1,HI,\nLAH_1,HI,2", console="Tanks")
    assert lines(console) == [("change", "deadband", 2)]


@pytest.mark.parametrize("later", ["OTHER,HI,yes", "LAH-1,HI,no"])
def test_a_retired_alarm_is_to_be_removed_and_is_not_unregistered(alarm, facilitator, approver, console, later):
    approved(approver, retire(facilitator, alarm, seen=1, reason="No response"))
    snap(facilitator, "tag,condition,enabled\nLAH-1,HI,yes", console="Tanks")
    audit = audit_of(console)
    assert (audit.unregistered, [setting.tag for setting in audit.retired]) == ([], ["LAH-1"])
    assert lines(console) == [("remove", "present", False)]
    snap(facilitator, f"tag,condition,enabled\n{later}", console="Tanks")
    assert lines(console) == []


def test_missing_and_disabled_alarms_have_lines(alarm, facilitator, console):
    snap(facilitator, "tag,condition,enabled\nLAH-1,HI,no")
    assert lines(console) == [("enable", "enabled", True)]
    snap(facilitator, "tag,condition,enabled\nOTHER,HI,yes", console="Tanks")
    assert lines(console) == [("add", "setpoint", 80), ("add", "priority", "High")]


def test_a_tick_holds_until_the_dcs_shows_otherwise(alarm, change, facilitator, console):
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    change(alarm, setpoint=75)
    tick(facilitator, console, keys(console))
    assert (lines(console), lines(console, "ticked")) == ([], [("change", "setpoint", 75)])
    untick(facilitator, console, keys(console))
    assert lines(console) == [("change", "setpoint", 75)]
    tick(facilitator, console, keys(console))
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    assert lines(console) == [("change", "setpoint", 75)]


def test_going_back_after_a_tick_is_a_change_though_the_old_snapshot_agrees(alarm, change, facilitator, console):
    snap(facilitator, "tag,condition,setpoint\nLAH-1,HI,80")
    change(alarm, setpoint=75)
    stale_keys = keys(console)
    tick(facilitator, console, stale_keys)
    change(alarm, setpoint=80)
    assert lines(console) == [("change", "setpoint", 80)]
    with pytest.raises(InputError):
        tick(facilitator, console, stale_keys)


def test_a_tick_improves_no_verdict(claim, facilitator, console):
    snap(facilitator, "tag,condition,priority\nLAH-1,HI,Low")
    assert tick(facilitator, console, keys(console)) == 1
    assert judged(claim).outcome == "not_credited"


def test_the_list_by_page_by_rest_and_as_files(alarm, change, facilitator, console, pages, api):
    change(alarm, setpoint=-5, units="=1+1", off_delay_s=30)
    page = f"/sites/works/dcs-audit/{console.pk}/"
    rest = f"/api/v1/sites/works/consoles/{console.pk}/dcs-audit/"
    browser = pages(facilitator)
    client = api(facilitator)
    assert "2 lines of the change list are open" in browser.get(page).text
    assert client.get(f"{rest}change-list/csv/").text.splitlines() == [
        "tag,condition,action,parameter,value,unit",
        "LAH-1,HI,change,setpoint,-5,'=1+1",
        "LAH-1,HI,change,off_delay_s,30,s",
    ]
    book = fastexcel.read_excel(browser.get(f"{page}change-list/").content)
    assert book.load_sheet(0).to_polars()["approved"].to_list() == [-5, 30]

    listed = client.get(f"{rest}changes/").json()
    assert listed["uncompared"] == {"setpoint": 1, "units": 1, "priority": 1, "off_delay_s": 1}
    first, second = (line["key"] for line in listed["results"])
    assert client.post(f"{rest}changes/tick/", {"lines": [first]}, format="json").json() == {"changed": 1}
    assert "no line is open" in browser.post(f"{page}changes/tick/", {"records": second}, follow=True).text
    assert "Ticked by facilitator" in browser.get(f"{page}changes/?state=ticked").text
