"""The generated parts of the pages on KPIs, replay and reports."""

import pytest

from assessments.help.tables import kpis, replay, reports
from assessments.kpis.results import Kpis


def row_with(text, markdown):
    [row] = [line for line in markdown.splitlines() if text in line]
    return row


@pytest.mark.parametrize("key", Kpis.model_fields)
def test_every_key_of_the_json_is_defined(key):
    _, label, _, definition, _, _ = row_with(f"`{key}`", kpis.console_kpis()).split("|")
    assert label.strip()
    assert definition.strip().endswith(".")


def test_kpis_have_their_default_limits_and_targets():
    table = kpis.console_kpis()
    assert row_with("`per_hour`", table).endswith("| at most 12 |")
    assert row_with("`flood_time_pct`", table).endswith("| under 1% |")
    assert "3 times in 60 seconds" in row_with("`chattering_alarms`", table)


def test_the_eemua_readings_run_from_best_to_worst():
    assert kpis.eemua_average().splitlines()[2] == "| under 1 | very likely acceptable |"
    assert kpis.eemua_upset().splitlines()[-2:] == ["| at most 100 | hard to cope with |", "| more | excessive |"]


def test_a_list_has_its_whole_rule():
    assert "more than 48 hours" in row_with("**Unauthorised suppression.**", kpis.lists())
    assert "at least 80% of the time" in row_with("**Pairs.**", kpis.lists())


def test_an_alarm_has_its_statistics_and_usual_settings():
    assert "1/r" in row_with("Chatter index", kpis.alarm_statistics())
    assert "| P | pressure | 2% | 15 s |" in kpis.usual_settings()


def test_every_column_of_a_design_is_explained():
    rows = replay.design_columns().splitlines()[2:]
    assert len(rows) == 8
    assert all(row.endswith(". |") for row in rows)


def test_offered_work_has_the_planners_limits():
    assert "at least 3 times" in row_with("a repair", replay.offered_work())
    assert "70% of the onsets" in row_with("a trigger", replay.offered_work())


def test_each_report_says_what_it_holds():
    audit, claim, performance = reports.contents().split("\n\n")
    assert "sign-off" in audit
    assert "every method's working" in claim
    assert "calendar month" in performance
