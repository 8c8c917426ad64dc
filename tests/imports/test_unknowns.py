"""What a file leaves open never passes for a good answer, and what it drops does not go on unremarked."""

import io

import pytest
import xlsxwriter

from alarmreg.tabular.xlsx_writer import workbook
from tests.factories import import_text
from tests.system.limits.damage import parts_of, zipped


def test_an_unknown_is_refused_wherever_a_verdict_would_assume_a_value_for_a_blank(facilitator):
    cells = {
        "On-delay": "TBD",
        "Sensor delay": "?",
        "Process reaction time": "tbc",
        "T99": "Unknown",
        "for_setpoint": "to be confirmed",
        "spar_h_action": "TBD",
        "Equipment": "LT-1; TBD",
    }
    job = import_text(facilitator, f"tag,claimed_pfd,{','.join(cells)}\nA,0.1,{','.join(cells.values())}")
    assert {error["column"] for error in job.result["errors"]} == set(cells)
    assert "line 2, column On-delay: 'TBD' cannot be loaded as a blank" in job.error


def test_elsewhere_an_unknown_is_a_blank_and_so_is_a_dash(facilitator):
    import_text(
        facilitator, "tag,claimed_pfd,dead_time_min,trained,equipment,responder,sensor_delay_min\nA,0.1,tbc,?,TBD,n/a,-"
    )
    claim = facilitator.site.claims.get().latest
    assert (claim.dead_time_min, claim.trained, claim.sensor_delay_min) == (None, None, None)
    assert (claim.equipment, claim.responder) == ([], "")


def test_a_formula_that_was_never_calculated_is_no_blank(facilitator):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["tag", "on_delay_s"])
        sheet.write_row(1, 0, ["A", "=10*60"])
    parts = {name: part.replace(b"</f><v>0</v>", b"</f><v/>") for name, part in parts_of(output.getvalue()).items()}
    assert "column on_delay_s: '#UNCALCULATED'" in import_text(facilitator, zipped(parts)).error


@pytest.mark.parametrize(("rows", "says"), [("A,S-1,", "cannot be cleared"), ("A,,", "no row for the claim A in S-1")])
def test_a_claim_that_a_file_has_lost_is_named(facilitator, rows, says):
    import_text(facilitator, "tag,scenario,RRF\nA,S-1,10")
    result = import_text(facilitator, f"tag,scenario,RRF\n{rows}").result
    assert says in [*result["errors"], *result["warnings"]][0]["message"]


def test_what_a_file_calls_deleted_is_proposed_for_retirement_once(claim, facilitator):
    text = "tag,condition,scenario,claimed_pfd,status\nLAH-1,HI,S-1,,Deleted"
    first, second = (import_text(facilitator, text).result for _ in range(2))
    assert ([change["retires"] for change in first["changes"]], second["to_write"]) == ([True, True], 0)
    claim.refresh_from_db()
    assert (claim.latest.retires, claim.alarm.latest.retires, claim.retired) == (True, True, False)


def test_a_claim_on_the_same_line_of_two_sheets_is_not_doubled(facilitator):
    sheets = {name: (["tag", "scenario", "claimed_pfd"], [["A", "S-1", 0.1]]) for name in ("One", "Two")}
    assert "Line 2 of file.csv [One] already has this claim" in import_text(facilitator, workbook(sheets)).error


def test_an_unknown_in_the_cells_of_a_claim_that_is_not_made_is_harmless(facilitator):
    header = "tag,claimed_pfd,sensor_delay_min,t99_min,place\n"
    assert import_text(facilitator, header + "A,,TBD,?,-\nB,0.1,1,20,tbc").error == ""
    assert [claim.alarm.tag for claim in facilitator.site.claims.all()] == ["B"]
    assert "column t99_min: 'TBD' cannot be loaded" in import_text(facilitator, "tag,t99_min\nB,TBD").error
