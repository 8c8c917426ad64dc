"""A unit is converted or refused, and a column that may matter is never passed over in silence."""

import pytest

from alarmreg.tabular.xlsx_writer import workbook
from tests.factories import import_text


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Proof Test Interval (days)", "90", "proof_test_interval_months", 90 / 365.25 * 12),
        ("Test interval", "26 weeks", "proof_test_interval_months", 182 / 365.25 * 12),
        ("Sensor delay sec", "30", "sensor_delay_min", 0.5),
        ("PST (s)", "1 200", "process_safety_time_min", 20),
        ("Sensor delay (h)", "1E-1", "sensor_delay_min", 6),
        ("Alarm PFD (%)", "9", "alarm_pfd", 0.09),
    ],
)
def test_a_unit_is_converted(facilitator, header, cell, field, value):
    import_text(facilitator, f"tag,claimed_pfd,{header}\nA,0.1,{cell}")
    assert getattr(facilitator.site.claims.get().latest, field) == pytest.approx(value)


@pytest.mark.parametrize(("header", "cell"), [("Alarm PFD (%)", "0.09"), ("Test interval (shifts)", "90")])
def test_a_doubtful_unit_is_refused(facilitator, header, cell):
    book = workbook({"Register": (["tag", "claimed_pfd", header], [["A", 0.1, float(cell)]])})
    assert import_text(facilitator, book).result["errors"][0]["column"] == header


def test_a_dash_in_a_row_of_units_is_no_unit(facilitator):
    import_text(facilitator, "tag,claimed_pfd,Action time,Test interval\n,-,s,-\nA,0.1,90,12")
    claim = facilitator.site.claims.get().latest
    assert (claim.action_time_min, claim.proof_test_interval_months) == (1.5, 12)


def test_a_column_that_looks_weighty_but_is_not_used_is_named(facilitator):
    job = import_text(facilitator, "tag,claimed_pfd,PFD,SPAR-H,Drawing\nA,0.1,0.01,stress=high,D-1")
    assert [warning["column"] for warning in job.result["warnings"]] == ["PFD", "SPAR-H"]


def test_repeated_rows_may_differ_in_case_but_not_in_being_retired(facilitator):
    assert import_text(facilitator, "tag,priority\nA,High\nA,HIGH").status == "done"
    assert "whether it is retired" in import_text(facilitator, "tag,status\nB,draft\nB,retired").error
