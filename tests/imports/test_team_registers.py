"""Registers as teams keep them. The files are invented."""

from pathlib import Path

import pytest

from tests.factories import import_text

FILES = Path(__file__).parent / "files"


@pytest.fixture
def imported(approver):
    """The latest revision of each alarm by its name, and each warning's line and message."""

    def of(number):
        (path,) = FILES.glob(f"reg-{number}-*")
        job = import_text(approver, path.read_bytes())
        assert job.error == ""
        alarms = {str(alarm): alarm.latest for alarm in approver.site.alarms.all()}
        return alarms, [(warning["line"], warning["message"]) for warning in job.result["warnings"]]

    return of


def test_a_cell_that_shows_85_percent_is_85(imported):
    alarms, _ = imported(1)
    assert [(alarm.setpoint, alarm.deadband, alarm.units) for alarm in alarms.values()] == [(85, 2, "%")]


def test_a_struck_row_and_a_hidden_sheet_are_left_out_and_a_hidden_row_is_read(imported):
    alarms, warnings = imported(2)
    assert list(alarms) == ["QRB-1 HI", "QRB-3 HI"]
    assert sorted(warnings) == [
        (0, "The sheet is hidden, so it is left out."),
        (3, "The row is struck through, so it is left out."),
        (4, "The row is hidden or filtered out, and is read all the same."),
    ]


def test_a_unit_in_the_number_format_counts(imported, approver):
    imported(3)
    assert approver.site.claims.get().latest.process_safety_time_min == 1.5


def test_experions_limits_give_an_alarm_each(imported):
    alarms, _ = imported(4)
    assert {name: (alarm.setpoint, alarm.units, alarm.description) for name, alarm in alarms.items()} == {
        "QRD_1 HIHI": (90, "%", "Drum level"),
        "QRD_1 HI": (80, "%", "Drum level"),
    }


def test_columns_of_limits_give_an_alarm_each(imported):
    alarms, _ = imported(5)
    setpoints = {name: alarm.setpoint for name, alarm in alarms.items()}
    assert setpoints == {"QRE-1 LOLO": 5, "QRE-1 LO": 10, "QRE-1 HI": 80, "QRE-1 HIHI": 90}
    assert {(alarm.priority, alarm.units) for alarm in alarms.values()} == {("High", "%")}


def test_two_header_rows_are_joined_and_the_new_values_taken(imported):
    alarm = imported(6)[0]["QRF-1 HI"]
    assert (alarm.priority, alarm.setpoint, alarm.cause) == ("High", 80, "Pump stops")
    assert alarm.extra == {"Priority Existing": "Low", "Setpoint Existing": "90"}


def test_a_band_counts_at_its_cautious_end_and_open_is_a_state(imported):
    alarms, warnings = imported(7)
    assert [alarm.time_to_respond_min for alarm in alarms.values()] == [0, 10, 30]
    assert (alarms["QRG-3 DISC"].setpoint, alarms["QRG-3 DISC"].extra) == (None, {"Alarm state": "Open"})
    assert warnings == [(2, "'<10' counts at its cautious end, 0 min.")]


def test_equipment_in_a_list_of_alarms_is_an_extra_field(imported):
    alarms, warnings = imported(8)
    assert (alarms["QRH-1 HI"].extra, warnings) == ({"Equipment": "Feed drum"}, [])


def test_group_rows_are_skipped(imported):
    alarms, warnings = imported(9)
    assert (list(alarms), len(warnings)) == (["QRI-1", "QRI-2"], 1)
