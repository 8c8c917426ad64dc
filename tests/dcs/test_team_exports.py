"""Exports of settings as control engineers send them."""

from pathlib import Path

import pytest

from alarmreg.core import jobs
from alarmreg.core.services.sites import save_console
from alarmreg.dcs.selectors import audit_of, settings_in
from alarmreg.dcs.services import import_snapshot
from alarmreg.imports.mappings import save_mapping
from alarmreg.imports.services import read_again
from alarmreg.register.models import policy_of
from alarmreg.tabular.xlsx_writer import workbook
from tests.cases import load_base_register, warnings_of
from tests.factories import files, judged, make_alarm

FILES = Path(__file__).with_name("files")


@pytest.fixture
def snap(facilitator):
    return lambda text, **options: jobs.run(import_snapshot(facilitator, files(text), **options).pk)


def sample(number):
    (path,) = FILES.glob(f"dcs-{number}-*")
    return path.read_bytes()


def stored(site):
    return {str(key): setting for key, setting in settings_in(site.dcs_snapshots.first(), policy_of(site)).items()}


@pytest.mark.parametrize(
    ("number", "matching", "changed"), [(1, 12, []), (2, 10, ["QLAH-1", "QLAH-2"]), (4, 12, []), (5, 12, [])]
)
def test_each_sample_compares_rightly(snap, approver, site, number, matching, changed):
    load_base_register(approver)
    assert snap(sample(number), console="Cases").error == ""
    audit = audit_of(site.consoles.get())
    assert (audit.matching, [each.alarm.tag for each in audit.changed]) == (matching, changed)


def test_two_blocks_of_a_module_clash_for_that_tag_alone(snap, site):
    job = snap(sample(1))
    settings = stored(site)
    assert [key for key, setting in settings.items() if setting.unknown] == ["QTI_7 HI"]
    assert (settings["QTI_7 HI"].setpoint, settings["QTI_7 HI"].unknown, len(settings)) == (None, ("setpoint",), 13)
    assert "Line 14 has QTI_7 HI too" in warnings_of(job)


def test_blocks_that_the_register_tells_apart_do_not_clash(snap, facilitator, console, site):
    make_alarm(facilitator, console, "TI_7.DACA_1")
    snap("Point Name,PVHIALM.TP\nTI_7.DACA,120\nTI_7.DACA_1,135")
    assert {key: each.setpoint for key, each in stored(site).items()} == {"TI_7 HI": 120, "TI_7.DACA_1 HI": 135}


@pytest.mark.parametrize(
    ("second", "facts"),
    [
        ("80,H 00,yes", {"setpoint": 80, "priority": "High", "enabled": True, "unknown": ()}),
        (",,", {"setpoint": 80, "priority": "High", "enabled": True, "unknown": ()}),
        ("90,Low,yes", {"setpoint": None, "priority": "", "enabled": True, "unknown": ("priority", "setpoint")}),
        ("80,High,no", {"setpoint": 80, "priority": "High", "enabled": False, "unknown": ()}),
        ("???,High,?", {"setpoint": None, "priority": "High", "enabled": None, "unknown": ("enabled", "setpoint")}),
    ],
)
def test_only_the_facts_that_clash_are_unknown_and_bad_news_stands(snap, site, second, facts):
    snap(f"tag,condition,setpoint,priority,enabled\nA,HI,80,High,yes\nA,H,{second}")
    assert stored(site)["A HI"].model_dump(include=set(facts)) == facts


def test_a_claimed_alarm_whose_rows_clash_is_not_credited(snap, claim):
    snap("tag,condition,priority\nLAH-1,HI,High\nLAH-1,HI,Low")
    assert judged(claim).outcome == "incomplete"


def test_a_tia_list_without_priorities_is_compared_for_presence(snap, facilitator, approver, console, site):
    for tag in "13":
        make_alarm(facilitator, console, tag, approver=approver, condition="")
    snap(sample(3))
    audit = audit_of(console)
    assert (audit.matching, [alarm.tag for alarm in audit.missing]) == (1, ["3"])
    assert [(each.tag, each.description) for each in audit.unregistered] == [("2", "Pump tripped")]


def test_tias_limits_are_joined_to_their_alarms(snap, facilitator, console, site):
    make_alarm(facilitator, console, "4", condition="LO")
    headers = ["ID", "Name", "Alarm text [en-US], Alarm text", "Class", "Trigger tag"]
    alarms = [[number, f"A{number}", f"Text {number}", "Errors", "Level"] for number in range(1, 6)]
    limits = [[1, 85, "Upper"], [2, 90, "Higher"], [2, 10, "Lower"], [3, "Max_level", "Upper"], [4, 5, "Lower"]]
    sheets = {"AnalogAlarms": (headers, alarms), "Limits": (["Alarm ID", "Limit value", "Limit mode"], limits)}
    assert snap(workbook(sheets)).error == ""
    assert {key: (each.setpoint, each.unknown, each.description) for key, each in stored(site).items()} == {
        "1": (85, (), "Text 1"),
        "2 HI": (90, (), "Text 2"),
        "2 LO": (10, (), "Text 2"),
        "3": (None, ("setpoint",), "Text 3"),
        "4 LO": (5, (), "Text 4"),
        "5": (None, (), "Text 5"),
    }


def test_a_sheet_may_have_a_column_for_each_limit(snap, site):
    snap("Tag,LL,L,H,HH,HH Priority\nLI.1,,10,80 %,95,Urgent")
    assert {key: (each.setpoint, each.units, each.priority) for key, each in stored(site).items()} == {
        "LI.1 LO": (10, "", ""),
        "LI.1 HI": (80, "%", ""),
        "LI.1 HIHI": (95, "", "Urgent"),
    }


def test_a_cell_and_a_column_that_give_other_units_leave_them_unknown(snap, site):
    snap("tag,setpoint,units\nA,80 °F,°C")
    assert stored(site)["A"].unknown == ("units",)


def test_an_unread_column_that_may_say_disabled_leaves_that_unknown_until_it_is_mapped(snap, facilitator, site):
    text = "tag,setpoint,Active\nA,80,No\nB,80,Yes"
    snap(text)
    assert [each.unknown for each in stored(site).values()] == [("enabled",), ()]
    save_mapping(facilitator, {"Active": "enabled"}, "dcs-config")
    snap(text)
    assert [each.enabled for each in stored(site).values()] == [False, True]


def test_a_near_match_finds_its_console_but_takes_no_snapshot_to_another(snap, facilitator, console):
    make_alarm(facilitator, console, "LAH-1")
    make_alarm(facilitator, save_console(facilitator, name="Boilers"), "PAH-1")
    for rows in ("PAH_01,5", "PAH-1,5\nLAH_01,5"):
        assert [each["console"] for each in snap(f"tag,setpoint\n{rows}").result["consoles"]] == ["Boilers"]


def test_a_file_that_is_read_again_replaces_its_snapshot(snap, facilitator, site):
    first = snap("tag,priority,Grenze\nA,High,80")
    save_mapping(facilitator, {"Grenze": "setpoint"}, "dcs-config")
    jobs.run(read_again(facilitator, first).pk)
    new, old = site.dcs_snapshots.all()
    assert (new.taken_at, new.withdrawn_at, bool(old.withdrawn_at)) == (old.taken_at, None, True)
    assert stored(site)["A"].setpoint == 80


@pytest.mark.parametrize(
    ("headers", "cells", "high", "low"),
    [
        ("Alarm enabled,HI_ALM.ENAB,LO_ALM.ENAB", "yes,0,1", {"enabled": False}, {"enabled": True}),
        ("Alarm enabled,HiEnabled,LoEnabled", "no,1,", {"enabled": False}, {"enabled": False}),
        ("Enabled,HI disabled", "yes,???", {"unknown": ("enabled",)}, {"enabled": True}),
        ("HI_ALM.OPSUP,LL enabled", "1,no", {"suppressed": True}, {}),
        ("ALMENBSTATE,JOURNALONLY", "ON,ON", {"enabled": False}, {"enabled": False}),
        ("JOURNALONLY", "OFF", {}, {}),
        ("H status,LoAlarmState", "Shelved,Off", {"shelved": True}, {"unknown": ("enabled",)}),
        ("On delay,HI on delay (min),LO delay", "5,50,", {"on_delay_s": 3000}, {"on_delay_s": 5}),
        ("PVHIALM.TM,PVLOALM.TMO", "30,4", {"on_delay_s": 30}, {"off_delay_s": 4}),
    ],
)
def test_each_limit_has_its_own_switches_and_delays(snap, site, headers, cells, high, low):
    assert snap(f"Point Name,PVHIALM.TP,PVLOALM.TP,{headers}\nA,80,5,{cells}").error == ""
    others = {"tag", "condition", "setpoint", "shown"}
    assert [each.model_dump(exclude=others, exclude_defaults=True) for each in stored(site).values()] == [high, low]


@pytest.mark.parametrize(
    ("headers", "cells", "unknown"),
    [
        ("Bypassed", "yes", ("enabled",)),
        ("Alarm state", "Suppressed", ("enabled",)),
        ("Shelved until", "2027-01-01 10:00", ("enabled",)),
        ("HI_ALM.ENAB", "0", ("enabled",)),
        ("Alarm delay", "3000", ("on_delay_s",)),
        ("Active,Suppressible,Email enabled,Shelved until,Delay,LO_ALM.ENAB", "no,yes,no,1900-01-01,0,0", ()),
    ],
)
def test_an_unread_column_can_outweigh_one_that_says_enabled(snap, site, headers, cells, unknown):
    snap(f"tag,condition,setpoint,enabled,{headers}\nA,HI,80,yes,{cells}")
    assert stored(site)["A HI"].unknown == unknown
