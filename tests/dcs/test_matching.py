from datetime import date

import pytest

from alarmreg.dcs.reader import read_settings
from alarmreg.imports.findings import Findings
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.snapshot import DcsFacts
from tests.verdicts.snapshots import snapshot


@pytest.fixture
def dcs_match(tmp_path):
    def check(headers, cells, units="degC"):
        (path := tmp_path / "dcs.csv").write_text(f"tag,{headers}\nLAH-1,{cells}\n", encoding="utf-8")
        (found,) = read_settings([path], [path.name], Findings())
        dcs = DcsFacts(taken_on=date(2026, 7, 1), setting=found.setting)
        return judge(snapshot(alarm={"setpoint": 85, "units": units}).but(dcs=dcs)).check("dcs_match")

    return check


@pytest.mark.parametrize(
    "pair", ["degC|degF", "°C|DEG F", "℃|K", "bar|psi", "barg|bar(a)", "kPa|MPa", "%|mm", "m³/h|GPM", "kg/h|t/hr"]
)
def test_the_same_number_in_other_units_is_no_match(dcs_match, pair):
    approved, found = pair.split("|")
    check = dcs_match("setpoint,units", f"85,{found}", approved)
    assert check.status == "fail"
    assert f"the units at {found}, not {approved} as approved" in check.message


@pytest.mark.parametrize(
    "pair",
    [
        *("°C|degC", "ºC|DEG C", "Celsius|deg. C", "%|pct", "m³/h|M3/HR", "mbar|hPa"),  # one unit
        *("bar|barg", "psia|PSI", "%|% LEL", "mm|mmH2O", "Nm3/h|m3/h"),  # one leaves out what the other says
        *("degC|", "|degF", "degC|EU", "furlongs|m", "degC/min|degC"),  # not known
    ],
)
def test_a_spelling_costs_no_credit(dcs_match, pair):
    approved, found = pair.split("|")
    assert dcs_match("setpoint,units", f"85,{found}", approved).status == "pass"


@pytest.mark.parametrize(
    ("headers", "cells"), [("PVHIALM.TP,EUDESC", "85,DEGF"), ("setpoint,UOM", "85,degF"), ("Setpoint (°F)", "85")]
)
def test_units_count_wherever_the_export_gives_them(dcs_match, headers, cells):
    assert dcs_match(headers, cells).status == "fail"


@pytest.mark.parametrize(
    ("header", "status"),
    [("Suppressed", "fail"), ("Inhibited", "fail"), ("Out of service", "fail"), ("Disabled", "pass")],
)
def test_a_flag_that_is_enabled_is_no_enabled_alarm(dcs_match, header, status):
    assert dcs_match(f"setpoint,{header}", "85,Enabled").status == status
