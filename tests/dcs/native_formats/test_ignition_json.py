import json

import pytest

from alarmreg.common.errors import InputError
from alarmreg.dcs.native_formats import ignition_tags
from tests.dcs.native_formats.exports import read, warnings_in

HIGH = {"name": "High", "mode": "AboveValue", "setpointA": 80, "priority": "High"}
BOUND = {"bindType": "Expression", "value": "{[.]Running}"}


def node(name, kind, *tags, **properties):
    return {"tags": list(tags), "name": name, "tagType": kind, **properties}


def high(alarm=None, folder=None, **properties):
    tag = node("LI_1", "AtomicTag", alarms=[HIGH | (alarm or {})], **properties)
    return read(json.dumps(node("Tanks", "Folder", tag, **(folder or {}))))["LI_1 HI"]


BASE = node("Level", "UdtType", node("PV", "AtomicTag", alarms=[HIGH], engUnit="%"))
SLOW = node("Slow", "UdtType", {"name": "PV", "alarms": [{"name": "High", "timeOnDelaySeconds": 9}]}, typeId="AI/Level")
TYPES = json.dumps(node("_types_", "Folder", node("AI", "Folder", BASE, SLOW)))
OVERRIDE = {"name": "PV", "alarms": [{"name": "High", "setpointA": 70}]}
INSTANCES = json.dumps(
    {"tags": [node("T1", "UdtInstance", typeId="AI/Level"), node("T2", "UdtInstance", OVERRIDE, typeId="AI/Slow")]}
)


def test_instances_inherit_from_their_types_in_another_file():
    settings = read(INSTANCES, TYPES)
    assert {key: (each.setpoint, each.on_delay_s, each.units, each.enabled) for key, each in settings.items()} == {
        "T1/PV HI": (80, None, "%", True),
        "T2/PV HI": (70, 9, "%", True),
    }


def test_without_its_type_an_instances_alarm_is_not_read_as_enabled():
    assert {key: setting.enabled for key, setting in read(INSTANCES).items()} == {"T2/PV HI": None}
    assert "The UDT 'AI/Level' of 'T1' is not in the export" in warnings_in(INSTANCES)


def test_a_tag_or_its_folder_can_switch_its_alarms_off():
    switched_off = [high(enabled=False), high(alarmEvalEnabled=False), high(folder={"enabled": False})]
    assert [setting.enabled for setting in switched_off] == [False] * 3


def test_bindings_and_parameters_are_not_observed():
    setting = high({"enabled": BOUND, "setpointA": "{Limit}", "priority": BOUND, "timeOnDelaySeconds": BOUND})
    assert (setting.enabled, setting.setpoint, setting.priority, setting.on_delay_s) == (None, None, "", None)
    assert set(setting.computed) == {"enabled", "setpoint", "priority", "on_delay_s"}


@pytest.mark.parametrize("mode", ["BelowValue", "Equality", "BetweenValues"])
def test_a_high_alarm_that_does_not_fire_above_its_setpoint_is_unknown(mode):
    assert (high({"mode": mode}).setpoint, high({"mode": mode}).unknown) == (None, ("setpoint",))


def test_a_level_switch_has_no_setpoint():
    setting = high({"mode": "Equality", "setpointA": 1, "priority": 4})
    assert (setting.setpoint, setting.unknown, setting.priority) == (None, (), "Critical")


def test_a_file_may_be_one_line_longer_than_a_tables():
    assert high(documentation="x" * 3_000_000).setpoint == 80


@pytest.mark.parametrize(
    "text",
    [
        '{"tags": [' * 200,
        '{"value": ' + "[" * 100_000,
        json.dumps([node("A", "UdtType", typeId="A"), node("T", "UdtInstance", typeId="A")]),
        json.dumps([node("A", "UdtType", node("In", "UdtInstance", typeId="A")), node("T", "UdtInstance", typeId="A")]),
    ],
    ids=["folders", "property", "inherits itself", "holds itself"],
)
def test_endless_nesting_is_refused(text):
    with pytest.raises(InputError, match=r"limit of 100 levels|nested too deeply"):
        read(text)


def test_types_that_multiply_are_refused(monkeypatch):
    monkeypatch.setattr(ignition_tags, "MAX_ITEMS", 1000)
    tags = [node("T", "UdtInstance", typeId="0"), node("40", "UdtType")]
    for level in range(40):
        members = [node(name, "UdtInstance", typeId=str(level + 1)) for name in "ab"]
        tags.append(node(str(level), "UdtType", *members))
    with pytest.raises(InputError, match="with those of UDT instances"):
        read(json.dumps(tags))
