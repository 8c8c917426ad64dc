"""A workbook is read as it shows."""

import io
from datetime import date, time
from pathlib import Path

import pytest
import xlsxwriter

from alarmreg.imports.exports import register_workbook
from tests.factories import import_text
from tests.system.limits.damage import parts_of, zipped

HEADERS = ["Tag", "Alarm Type", "Setpoint", "PFD", "PST", "Last tested"]


def made(fill, **options):
    with xlsxwriter.Workbook(output := io.BytesIO(), options) as book:
        fill(book, book.add_worksheet(), book.add_format({"font_strikeout": True}))
    return output.getvalue()


def marked(book, sheet, struck):
    """The same as files/marked.xls."""
    sheet.write_row("B2", HEADERS)
    sheet.merge_range("B3:B4", "LT-1")
    sheet.write_row("C3", ["HI", None, 0.1])
    sheet.write("D3", 0.85, book.add_format({"num_format": "0%"}))
    sheet.write("F3", 90, book.add_format({"num_format": '0 "s"'}))
    sheet.write("G3", date(2026, 2, 3), book.add_format({"num_format": "dd/mm/yy"}))
    sheet.write("C4", "LO")
    sheet.write_rich_string("D4", struck, "5", " 10")
    sheet.set_row(3, options={"hidden": True})
    sheet.write_row("B5", ["LT-2", "HI", 5], struck)
    old = book.add_worksheet("Old")
    old.write_row("A1", HEADERS[:2])
    old.write_row("A2", ["LT-3", "HI"])
    old.hide()


def setpoints(actor):
    return {str(alarm): alarm.latest.setpoint for alarm in actor.site.alarms.all()}


@pytest.mark.parametrize(
    "content",
    [made(marked), made(marked, date_1904=True), (Path(__file__).parent / "files" / "marked.xls").read_bytes()],
    ids=["xlsx", "xlsx from 1904", "xls from 1904"],
)
def test_each_kind_of_workbook_gives_the_same(facilitator, content):
    job = import_text(facilitator, content)
    claim = facilitator.site.claims.get().latest
    assert setpoints(facilitator) == {"LT-1 HI": 85, "LT-1 LO": 10}
    assert (claim.process_safety_time_min, claim.proof_tested_on) == (1.5, date(2026, 2, 3))
    assert sorted(warning["line"] for warning in job.result["warnings"]) == [0, 4, 4, 5]


def test_a_duration_and_a_bare_day_number_follow_the_1904_system(facilitator):
    def fill(book, sheet, struck):
        sheet.write_row("A1", HEADERS)
        sheet.write_row("A2", ["A", "HI", 1, 0.1, None, (date(2026, 2, 3) - date(1904, 1, 1)).days])
        sheet.write("E2", time(0, 15), book.add_format({"num_format": "h:mm"}))

    import_text(facilitator, made(fill, date_1904=True))
    claim = facilitator.site.claims.get().latest
    assert (claim.process_safety_time_min, claim.proof_tested_on) == (15, date(2026, 2, 3))


def test_a_number_stored_as_text_keeps_the_unit_of_its_format(facilitator):
    def fill(book, sheet, struck):
        sheet.write_row("A1", ["Tag", "PFD", "PST", "Action time（s）", "Limit (bar)", "Units"])
        sheet.write_row("A2", ["A", 0.1, None, 30, 5, "barg"])
        sheet.write_string("C2", "90", book.add_format({"num_format": '0 "s"'}))

    import_text(facilitator, made(fill))
    claim = facilitator.site.claims.get().latest
    assert (claim.process_safety_time_min, claim.action_time_min) == (1.5, 0.5)


def test_a_raised_digit_is_a_power(facilitator):
    def fill(book, sheet, struck):
        sheet.write_row("A1", ["Tag", "RRF"])
        sheet.write("A2", "A")
        sheet.write_rich_string("B2", "10", book.add_format({"font_script": 1}), "2")

    import_text(facilitator, made(fill))
    assert facilitator.site.claims.get().latest.claimed_pfd == 0.01


@pytest.mark.parametrize(("answer", "alarms", "claims"), [("blank", 1, 0), ("leave-out", 0, 0), ("read", 1, 1)])
def test_a_row_that_is_only_partly_struck_is_a_question(facilitator, answer, alarms, claims):
    def fill(book, sheet, struck):
        sheet.write_row("A1", HEADERS)
        sheet.write_row("A2", ["A", "HI", 1])
        sheet.write("D2", 0.1, struck)

    assert "line 2, column PFD: Only part of the row is struck" in import_text(facilitator, made(fill)).error
    import_text(facilitator, made(fill), answers={"struck.pfd": answer})
    assert (facilitator.site.alarms.count(), facilitator.site.claims.count()) == (alarms, claims)


def test_text_under_a_struck_row_does_not_join_the_alarm_above_it(facilitator):
    def fill(book, sheet, struck):
        sheet.write_row("A1", ["Tag", "Priority", "Cause"])
        sheet.write_row("A2", ["A", "Low", "Leak"])
        sheet.write_row("A3", ["B", "Low", "Trip"], struck)
        sheet.write("C4", "Surge")

    assert "line 4, column Tag: The row goes on from one that is left out" in import_text(facilitator, made(fill)).error


def test_a_struck_row_under_a_merged_tag_takes_no_other_with_it(facilitator):
    def fill(book, sheet, struck):
        sheet.write_row("A1", HEADERS[:3])
        sheet.write_row("A2", ["A", "HI", 1])
        sheet.merge_range("A3:A4", "B")
        sheet.write_row("B3", ["HI", 2], struck)
        sheet.write_row("B4", ["LO", 3])

    import_text(facilitator, made(fill))
    assert setpoints(facilitator) == {"A HI": 1, "B LO": 3}


def test_a_workbook_whose_formats_cannot_be_read_still_imports_and_says_so(facilitator):
    content = made(lambda book, sheet, struck: [sheet.write_row(0, 0, HEADERS), sheet.write_row(1, 0, ["A", "HI", 1])])
    parts = {name: part.replace(b'"gray125"', b'"plaid"') for name, part in parts_of(content).items()}
    (warning,) = import_text(facilitator, zipped(parts)).result["warnings"]
    assert ("strike-through and hidden parts cannot be read" in warning["message"], setpoints(facilitator)) == (
        True,
        {"A HI": 1},
    )


@pytest.mark.parametrize(
    "text",
    [
        "Tag,Type,Setpoint,,On delay\n,,Existing,New,\n,,%,%,min\nA,HI,90,80,2",
        ",,Existing,New,Timing\nTag,Type,Setpoint,Setpoint,On delay (min)\nA,HI,90,80,2",
        "Tag,Alarm,Alarm,On\nName,Type,Limit,Delay\nA,HI,80,2 min",
        ",,Rationalization\nTag,Type,Old Limit,New Limit,On delay (min)\nA,HI,90,80,2",
    ],
)
def test_headers_over_several_rows_are_joined_in_text_files_too(facilitator, text):
    assert import_text(facilitator, text).error == ""
    assert (setpoints(facilitator), facilitator.site.alarms.get().latest.on_delay_s) == ({"A HI": 80}, 120)


def test_each_limit_may_have_its_own_priority(facilitator):
    import_text(facilitator, "Tag,High Limit (bar),High Priority,LO_LO_LIM,Priority\nA,5,Critical,1,Low")
    found = {str(alarm): (alarm.latest.priority, alarm.latest.units) for alarm in facilitator.site.alarms.all()}
    assert found == {"A HI": ("Critical", "bar"), "A LOLO": ("Low", "")}


def test_two_blocks_with_one_limit_keep_their_names_and_hold_up_no_other(facilitator):
    import_text(facilitator, "Point Name,PVHIALM.TP\nFC1.DACA,5\nFC1.DACB,6\nFC2.DACA,7")
    assert setpoints(facilitator) == {"FC1.DACA HI": 5, "FC1.DACB HI": 6, "FC2 HI": 7}


def test_a_claim_is_not_spread_over_a_points_limits(facilitator):
    assert "a claim and several limits" in import_text(facilitator, "Tag,H,HH,PFD\nA,80,90,0.1").error


def test_extra_fields_that_look_like_columns_survive_an_export(facilitator):
    import_text(facilitator, "Tag,Type,Old Setpoint,New Setpoint,HH,Equipment,Deleted\nA,HI,1,2,3,Drum,no")
    exported = register_workbook(facilitator.site, facilitator.site.alarms.all())
    result = import_text(facilitator, exported).result
    assert (result["to_write"], result["warnings"], result["questions"]) == (0, [], [])
