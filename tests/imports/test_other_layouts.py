"""Registers whose units, limits and consoles are not where the product's own export has them."""

import io

import pytest
import xlsxwriter

from alarmreg.core.services.sites import save_console
from tests.cases import open_questions
from tests.factories import import_text


@pytest.mark.parametrize(
    ("headers", "cells", "safety_time_min", "on_delay_s"),
    [
        ("PST,Unit,On delay,On delay units", "90,s,2,min", 1.5, 120),
        ("PST,On delay,Time units", "90,2,seconds", 1.5, 2),
        ("Time unit,PST,On delay", "s,90,2", 1.5, 2),
        ("PST (min),On delay,Time units", "90,2,seconds", 90, 2),
        ("Setpoint,On delay,PST,Units", "5,2,90,h", 90, 2),
    ],
)
def test_a_column_may_give_the_unit_of_a_time(facilitator, site, headers, cells, safety_time_min, on_delay_s):
    assert import_text(facilitator, f"Tag,Scenario,PFD,{headers}\nA-1,S,0.1,{cells}").error == ""
    assert site.claims.get().latest.process_safety_time_min == safety_time_min
    assert site.alarms.get().latest.on_delay_s == on_delay_s


def test_each_limit_has_its_own_delay(facilitator, site):
    import_text(facilitator, "Tag,On delay,HiHiLimit,HH delay,HiLimit,H delay (min)\nA-1,5,90,,80,20")
    assert {alarm.condition: alarm.latest.on_delay_s for alarm in site.alarms.all()} == {"HIHI": 5, "HI": 1200}


def test_a_no_with_its_reason_is_a_no(facilitator):
    job = import_text(facilitator, "Tag,Scenario,PFD,Credit taken?\nA-1,S,0.1,No - not independent")
    assert open_questions(job) == ["claims.credittaken"]


@pytest.mark.parametrize(("hours", "questions"), [(15, ["clock.pst"]), (1.5, [])])
def test_many_hours_on_the_clock_may_have_been_typed_as_minutes(facilitator, hours, questions):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Tag", "Scenario", "PFD", "PST"])
        sheet.write_row(1, 0, ["A-1", "S", 0.1])
        sheet.write(1, 3, hours / 24, book.add_format({"num_format": "h:mm"}))
    assert open_questions(import_text(facilitator, file.getvalue())) == questions


def test_a_former_name_reaches_its_console(facilitator, admin, console, site):
    former = console.name
    save_console(admin, console, name="North")
    assert import_text(facilitator, f"Tag,Console\nA-1,{former}\nA-2,").error == ""
    assert import_text(facilitator, "Tag,Priority\nA-3,High", console=former).error == ""
    assert [alarm.latest.console for alarm in site.alarms.all()] == [site.consoles.get()] * 3
