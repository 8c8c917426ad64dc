"""A change row says which of an alarm's settings it touches."""

import pytest

from alarmreg.journal.events import SETTING_COLUMNS

NATIVE = "time,tag,condition,description,value,event\n2026-05-23 08:00:00,{},change"
EXPERION = "Event Time,Source,Condition,Action,Priority,Description,Value\n2026-05-23 08:00:00,A1,CHANGE,,,{}"
DELTAV = "Date/Time,Module,Event Type,State,Parameter,Desc2\n2026-05-23 08:00:00,A1,CHANGE,,{}"


@pytest.mark.parametrize(
    ("form", "cells", "expected"),
    [
        (NATIVE, "A1,HI,,99", ("setpoint", "HI", "99.0")),
        (NATIVE, "A1,HI,Slop tank level,80 -> 99.5", ("setpoint", "HI", "99.5")),
        (NATIVE, 'A1,HI,,"99,5"', ("setpoint", "HI", "99.5")),
        (NATIVE, "A1,HI,Limit changed from 80 to 99,", ("setpoint", "HI", "99.0")),
        (NATIVE, "A1,HI,Limit changed from 80 to 99,42", ("setpoint", "HI", None)),
        (NATIVE, "A1,HI,,99 psi or so", ("setpoint", "HI", None)),
        (NATIVE, "A1,HI,,", ("setpoint", "HI", None)),
        (NATIVE, "A1,HI,Priority,High -> Low", ("priority", "HI", "Low")),
        (NATIVE, "A1,HI,On-delay,2 min", ("on_delay_s", "HI", "120.0")),
        (NATIVE, "A1,HI,Off delay changed,30", ("off_delay_s", "HI", "30.0")),
        (NATIVE, "A1,TRIP,,5", ("setpoint", "TRIP", "5.0")),
        (NATIVE, "A1,TRIP.PRI,,Low", ("priority", "TRIP", "Low")),
        (NATIVE, "A1,,,99", ("setpoint", "", "99.0")),
        (NATIVE, "A1,,High high alarm limit,99", ("setpoint", "HIHI", "99.0")),
        (NATIVE, "A1,PVHIALM.TP,,99", ("setpoint", "HI", "99.0")),
        (NATIVE, "A1,PVHIALM.PR,,LOW", ("priority", "HI", "LOW")),
        (NATIVE, "A1,PVHIALM.DB,,2", ("deadband", "HI", "2.0")),
        (NATIVE, "A1,PVLLALM.TM,,2", ("on_delay_s", "LOLO", "2.0")),
        (NATIVE, "A1,PVLOALM.TMO,,2", ("off_delay_s", "LO", "2.0")),
        (NATIVE, "A1,PVHITP,,1E2", ("setpoint", "HI", "100.0")),
        (NATIVE, "A1,HiLimit,,99", ("setpoint", "HI", "99.0")),
        (NATIVE, "A1,HI_HYS,,1", ("deadband", "HI", "1.0")),
        (NATIVE, "A1.PVHIALM.TP,,,99", ("setpoint", "HI", "99.0")),
        (NATIVE, "A1/HI_LIM.CV,,,99", ("setpoint", "HI", "99.0")),
        (EXPERION, "daca.pvhialm.tp,99", ("setpoint", "HI", "99.0")),
        (EXPERION, "PVHHALM.TP,NaN", ("setpoint", "HIHI", None)),
        (EXPERION, "daca.badpvalm.pr,JOURNAL", ("priority", "BADPV", "JOURNAL")),
        (DELTAV, 'AI1/HI_HI_LIM.CV,"NEW VALUE = 99, OLD VALUE = 80"', ("setpoint", "HIHI", "99.0")),
        (DELTAV, "HI_ALM.PRI,NEW VALUE = ADVISORY", ("priority", "HI", "ADVISORY")),
    ],
)
def test_the_setting_its_condition_and_its_new_value(read, form, cells, expected):
    assert read(form.format(cells)).events.select("tag", *SETTING_COLUMNS).rows() == [("A1", *expected)]


@pytest.mark.parametrize(
    ("form", "cells"),
    [
        (NATIVE, "A1,SP,,41"),
        (NATIVE, "A1,MODE,High limit loop,AUTO"),
        (NATIVE, "A1,,SP,41"),
        (NATIVE, "A1,,OP changed from 3 to 4,"),
        (NATIVE, "A1,,,MAN -> AUTO"),
        (NATIVE, "A1,,SP high limit,90"),
        (NATIVE, "A1.SP,,,41"),
        (EXPERION, "pida.sp,41"),
        (EXPERION, "pida.ophilm,41"),
        (DELTAV, "PID1/SP_HI_LIM.CV,NEW VALUE = 90"),
        (DELTAV, "HI_ALM.ENAB,NEW VALUE = 1"),
    ],
)
def test_other_changes_have_no_setting(read, form, cells):
    assert "setting" not in read(form.format(cells)).events.columns
