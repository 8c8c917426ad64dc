"""To enable a flag that hides an alarm is not to enable the alarm."""

import pytest

from tests.journal.reading.test_suppression import DELTAV, EXPERION, NATIVE, journal, left_in


@pytest.mark.parametrize(
    ("header", "more", "rows", "state"),
    [
        (DELTAV, "", "CHANGE,HI_ALM.OPSUP,ENABLED,", "suppressed"),
        (DELTAV, "", "CHANGE,HI_ALM.OPSUP,TRUE,", "suppressed"),
        (DELTAV, "", "EVENT,ALARMS.OPSUP,ON,", "suppressed"),
        (DELTAV, "", "CHANGE,HI_ALM.OPSUP,ENABLED,|CHANGE,HI_ALM.OPSUP,DISABLED,", None),
        (DELTAV, "", "EVENT,HI_ALM,DISABLED,|CHANGE,HI_ALM.OPSUP,ENABLED,|CHANGE,HI_ALM.OPSUP,OFF,", "out_of_service"),
        (DELTAV, "", "CHANGE,HI_ALM.ENAB,FALSE,", "out_of_service"),
        (DELTAV, "", "CHANGE,HI_ALM.ENAB,DISABLED,|CHANGE,HI_ALM.ENAB,ENABLED,", None),
        (EXPERION, "", "PVHIGH.INHIBIT,ENABLE,,", "out_of_service"),
        (NATIVE, "", "HI.Shelved,on", "shelved"),
        (NATIVE, "", "HI.Shelved,on|HI.Shelved,off", None),
        (NATIVE, "", "HI.Suppression,enabled", "suppressed"),
        (NATIVE, ",state", "HI_ALM.OPSUP,change,Enabled", "suppressed"),
        (NATIVE, ",action", "HI,enabled,Suppression", "suppressed"),
        (NATIVE, ",action", "HI,enable,Inhibit", "out_of_service"),
        (NATIVE, ",state", "HI,unshelve,Suppressed", "suppressed"),
        (NATIVE, ",state", "HI,unshelve,Shelved", None),
        (NATIVE, ",inhibited", "HI,alarm,Enabled", "out_of_service"),
        (NATIVE, ",disabled", "HI,alarm,Enabled", None),
    ],
)
def test_the_word_is_said_of_the_flag(read, header, more, rows, state):
    assert left_in(read(journal(header, *rows.split("|"), more=more))) == state


@pytest.mark.parametrize("condition", ["PUMP.DISABLED", "INHIBIT", "FIRE SUPPRESSION"])
def test_an_alarm_with_such_a_name_stays_an_alarm(read, condition):
    events = read(journal(NATIVE, f"{condition},on")).events.filter(tag="A1")
    assert events.select("condition", "kind").rows() == [(condition, "alarm")]


def test_a_layouts_own_numbers_are_no_yes_or_no(read):
    file = read("eventid,source,eventtype,eventtime\ne,prov:p:/tag:U/A1:/alm:High.Inhibit,0,2026-05-23 08:00:00")
    assert file.events["kind"].to_list() == ["alarm"]
