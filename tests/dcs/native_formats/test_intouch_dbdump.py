import pytest

from alarmreg.common.errors import InputError
from tests.dcs.native_formats.exports import read

HEADER = ":IOReal,Group,Comment,Deadband,AlarmValueDeadband,HiAlarmState,HiAlarmValue,HiAlarmDisable,HiAlarmInhibitor\n"


def test_each_section_has_its_own_columns():
    settings = read(
        ":mode=ask\n:IOAccess,Application,Topic\nPLC,DAS,Tanks\n"
        f'{HEADER}"LI_1","Tanks","Level, day tank",9,0.5,On,80.5,0,""\n;LI_9,Tanks,a comment,0,0,On,1,0,\n'
        ":MemoryInt,MajDevAlarmDisable,MajorDevAlarmValue,MajorDevAlarmState,MajorDevAlarmPri\nN_1,1,20,On,750\n"
        ":IODisc,AlarmState,DSCAlarmDisable\nP_1,Off,0\nP_2,None,0\n"
    )
    assert {key: (setting.setpoint, setting.enabled) for key, setting in settings.items()} == {
        "LI_1 HI": (80.5, True),
        "N_1 MAJDEV": (20, False),
        "P_1 DSC": (None, True),
    }
    assert (settings["LI_1 HI"].description, settings["LI_1 HI"].deadband) == ("Level, day tank", 0.5)
    assert settings["N_1 MAJDEV"].priority == "Low"


def test_a_decimal_comma_goes_with_semicolons():
    assert read(HEADER.replace(",", ";") + "LI_1;;;0;0;On;80,125;0;")["LI_1 HI"].setpoint == 80.125


def test_a_group_above_the_tag_can_disable_its_alarm():
    groups = ":AlarmGroup,Group,HiAlarmDisable\nTanks,Plant,0\nPlant,$System,1\n"
    assert read(f"{HEADER}LI_1,Tanks,,0,0,On,80,0,\n{groups}")["LI_1 HI"].enabled is False


@pytest.mark.parametrize(("ending", "computed", "unknown"), [(",0,P1_OFF", ("enabled",), ()), ("", (), ("enabled",))])
def test_with_an_inhibitor_or_a_line_cut_short_it_is_not_read_as_enabled(ending, computed, unknown):
    setting = read(f"{HEADER}LI_1,Tanks,,0,0,On,80{ending}")["LI_1 HI"]
    assert (setting.enabled, setting.computed, setting.unknown) == (None, computed, unknown)


def test_a_bare_comma_that_shifts_the_cells_is_refused():
    with pytest.raises(InputError, match="line 2: the line has more cells than its header"):
        read(f"{HEADER}LI_1,Tanks,Level, day tank,0,0,On,80,0,")
