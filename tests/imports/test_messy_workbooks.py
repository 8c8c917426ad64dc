import io

import pytest
import xlsxwriter

from tests.factories import import_text

HEADERS = ["Tag Name", "Alarm Type", "Limit", "Cause(s)", "Inside Action(s)", "Outside Action(s)", "RRF"]


def workbook(fill):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        fill(book)
    return output.getvalue()


def alarms_of(actor):
    return {str(alarm): alarm.latest for alarm in actor.site.alarms.all()}


def warned(job):
    return [warning["line"] for warning in job.result["warnings"]]


def test_a_workbook_as_a_team_keeps_it_gives_its_alarms(facilitator):
    def fill(book):
        book.add_worksheet("Cover").write_column("A1", ["Alarm database", "Revision C"])
        sheet = book.add_worksheet("Tanks")
        sheet.merge_range("B2:H2", "Tank farm")
        sheet.write_row("B4", HEADERS)
        sheet.merge_range("B5:B7", "LT-1")
        sheet.merge_range("C5:C6", "High")
        sheet.merge_range("H5:H6", "10")
        sheet.write_row("D5", ["85 %", "Pump stops", "Shut inlet", "Check the pump"])
        sheet.write("E6", "Valve sticks")
        sheet.write_row("C7", ["Low", 10, "Leak"])
        sheet.write("B9", "Prepared by the operations team")
        boiler = book.add_worksheet("Boiler")
        for at, row in enumerate([HEADERS, ["PT-2", "HH", "12.5barg", "Trip"], ["", "", "", "Surge"], ["Total", 1]]):
            boiler.write_row(at, 0, row)

    job = import_text(facilitator, workbook(fill))
    assert job.error == ""
    assert {name: (a.setpoint, a.units, a.cause, a.response) for name, a in alarms_of(facilitator).items()} == {
        "LT-1 High": (85, "%", "Pump stops\nValve sticks", "Shut inlet\nOutside: Check the pump"),
        "LT-1 Low": (10, "", "Leak", ""),
        "PT-2 HH": (12.5, "barg", "Trip\nSurge", ""),
    }
    assert [str(claim.alarm) for claim in facilitator.site.claims.all()] == ["LT-1 High"]
    assert warned(job) == [1, 9, 4]


def test_a_forgotten_tag_is_not_taken_from_the_row_above(facilitator):
    assert "line 3, column tag" in import_text(facilitator, "tag,condition,cause\nA,HI,x\n,LO,y").error


def test_a_tag_that_starts_like_a_footer_is_an_alarm(facilitator):
    import_text(facilitator, "tag,condition,setpoint\nTOTAL-FLOW,HI,\nTotal flow,LO,3\nPAGE1,,\nPage 1 of 2,,")
    assert list(alarms_of(facilitator)) == ["PAGE1", "Total flow LO", "TOTAL-FLOW HI"]


def test_a_sheet_of_alarms_without_a_tag_column_is_not_passed_over(facilitator):
    def fill(book):
        for headers in (HEADERS, ["Loop", *HEADERS[1:]]):
            sheet = book.add_worksheet()
            sheet.write_row("A1", headers)
            sheet.write_row("A2", ["A", "HI", 1])

    assert "[Sheet2] has no tag column" in import_text(facilitator, workbook(fill)).error


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("-5 °C", (-5, "°C")), ("120 m3/h", (120, "m3/h")), ("1e3", (1000, "")), ("4 deg C", (4, "deg C"))],
)
def test_a_setpoint_may_carry_its_unit(facilitator, cell, expected):
    import_text(facilitator, f"tag,setpoint\nA,{cell}")
    assert (alarms_of(facilitator)["A"].setpoint, alarms_of(facilitator)["A"].units) == expected


@pytest.mark.parametrize("cells", ["8O,", "1O0,", "85 to 90,", "5 bar,psi"])
def test_a_doubtful_setpoint_is_refused(facilitator, cells):
    assert "column setpoint" in import_text(facilitator, f"tag,setpoint,units\nA,{cells}").error


def test_a_deadband_in_other_units_is_kept_as_written(facilitator):
    import_text(facilitator, "tag,units,deadband\nA,bar,2 psi\nB,%,2%")
    assert [(a.deadband, a.extra) for a in alarms_of(facilitator).values()] == [
        (None, {"Deadband as written": "2 psi"}),
        (2, {}),
    ]


def test_a_deadbands_own_unit_says_whether_it_is_a_share_of_the_range(facilitator):
    import_text(facilitator, "tag,units,deadband\nA,bar,2%")
    assert (alarms_of(facilitator)["A"].deadband, alarms_of(facilitator)["A"].deadband_unit) == (2, "%")
    import_text(facilitator, "tag,units,deadband\nA,bar,0.5 bar")
    assert (alarms_of(facilitator)["A"].deadband, alarms_of(facilitator)["A"].deadband_unit) == (0.5, "")


def test_only_a_word_that_says_so_approves(approver):
    words = ["Signed off", "Done", "Done", "Not approved", "Approved?", "Obsolete"]
    rows = [f"T{at},High,a,b,c,{word}" for at, word in enumerate(words)]
    job = import_text(approver, "\n".join(["tag,priority,cause,consequence,response,status", *rows]))
    assert [alarm.status for alarm in alarms_of(approver).values()] == ["approved", *["draft"] * 4]
    assert warned(job) == [3, 6, 7]


def test_a_bare_number_is_in_its_headers_unit(facilitator):
    import_text(facilitator, "tag,On delay (ms),PFD (%)\nA,500,0.5")
    assert (alarms_of(facilitator)["A"].on_delay_s, facilitator.site.claims.get().latest.claimed_pfd) == (0.5, 0.005)


def test_a_row_of_units_under_the_header_is_part_of_it(facilitator):
    import_text(facilitator, "tag,On delay,Time to respond\n,[min],s\nA,2,90")
    assert (alarms_of(facilitator)["A"].on_delay_s, alarms_of(facilitator)["A"].time_to_respond_min) == (120, 1.5)
