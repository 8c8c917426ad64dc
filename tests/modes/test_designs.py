"""An alarm's suppression design on its forms, in a bulk edit, in a workshop, and in its unit's grid."""

import pytest
from django.urls import reverse

from alarmreg.core.services.revisions import revise
from alarmreg.modes.services import create_unit
from alarmreg.register.models import policy_of
from alarmreg.safety.services import create_scenario
from alarmreg.workshop import patterns
from assessments.units.grid_form import rows_per_page
from tests.factories import approved, make_alarm, make_claim
from tests.fixture_cache import built_once


@pytest.fixture
@built_once
def unit(facilitator, approver):
    return approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle", "Startup"]}))


@pytest.fixture
@built_once
def alarm(facilitator, approver, console, unit):
    design = {"mode_unit": "R-1", "suppressed_in_modes": ["Idle"], "mode_priorities": {"Idle": "Low"}}
    return make_alarm(facilitator, console, approver=approver, **design)


def url(name, record):
    return reverse(name, args=[record.site.slug, record.pk])


def latest(record):
    record.refresh_from_db()
    return record.latest


def test_a_site_without_units_is_asked_nothing_about_modes(pages, facilitator, console):
    alarm = make_alarm(facilitator, console)
    claim = make_claim(facilitator, alarm)
    browser = pages(facilitator)
    form = browser.get(url("alarm-edit", alarm)).text
    assert 'name="trigger_tag"' in form
    assert 'name="mode_unit"' not in form
    assert "mode_independent" not in browser.get(url("claim-edit", claim)).text
    assert "scenario_modes" not in browser.get(url("scenario-edit", claim.scenario)).text
    assert "trigger_tag" not in browser.post(reverse("alarm-bulk-edit", args=["works"]), {"records": alarm.ticket}).text
    offers = {"alarms": 'value="suppressed_in_modes"', "review": 'value="unit"'}
    for page, offer in offers.items():
        assert offer not in browser.get(reverse(page, args=["works"]), {"status": "draft"}).text
    create_unit(facilitator, name="R-1", values={"modes": ["Running"]})
    for page, offer in offers.items():
        assert offer in browser.get(reverse(page, args=["works"]), {"status": "draft"}).text


def test_the_alarms_form_changes_what_it_sends_and_keeps_the_rest(pages, facilitator, alarm):
    typed = {"seen": 1, "console": alarm.latest.console_id, "mode_setpoints": "startup=90, Running=92"}
    pages(facilitator).post(url("alarm-edit", alarm), typed)
    assert latest(alarm).mode_setpoints == {"Startup": 90, "Running": 92}
    assert (alarm.latest.mode_unit, alarm.latest.suppressed_in_modes) == ("R-1", ["Idle"])


def test_a_bulk_edits_preview_names_the_alarm_that_would_suppress_itself(pages, facilitator, console, unit):
    alarms = [make_alarm(facilitator, console, tag) for tag in ("A-1", "A-2")]
    typed = {"records": [alarm.ticket for alarm in alarms], "trigger_tag": "A-2", "reason": ""}
    page = pages(facilitator).post(reverse("alarm-bulk-edit", args=["works"]), typed)
    assert "A-2 HI cannot be suppressed by itself" in page.text


def test_a_copy_carries_the_suppression_but_no_setpoint(facilitator, console, alarm):
    alarm = revise(facilitator, alarm, values={"mode_setpoints": {"Startup": 90}}, seen=1)
    pattern = patterns.pattern_of(alarm, ["suppression"])
    copied = patterns.preview(pattern, make_alarm(facilitator, console, "LAH-2"), policy_of(alarm.site))
    assert [row["field"] for row in copied.differences] == ["mode_unit", "suppressed_in_modes", "mode_priorities"]


def test_the_guide_says_when_the_alarm_is_suppressed(pages, auditor, alarm):
    page = pages(auditor).get(reverse("guide", args=["works"]), {"tag": alarm.tag})
    assert "Suppressed by design while R-1 is in Idle." in page.text


def grid_as_shown(alarm, **changes):
    cells = {f"state:{alarm.pk}:{mode}": "" for mode in ("Running", "Startup")}
    cells[f"state:{alarm.pk}:Idle"] = "suppressed"
    for name, value in changes.items():
        part, mode = name.split("_")
        cells[f"{part}:{alarm.pk}:{mode}"] = value
    return {"records": f"alarm:{alarm.pk}:1", **cells}


def test_the_grid_saves_edited_cells_and_adds_alarms(pages, facilitator, console, unit, alarm):
    other = make_alarm(facilitator, console, "LAH-2")
    typed = grid_as_shown(alarm, state_Startup="priority:High", setpoint_Startup="90", setpoint_Idle="95")
    pages(facilitator).post(url("unit", unit), {**typed, "add": "LAH-2"})
    assert latest(alarm).mode_setpoints == {"Startup": 90, "Idle": 95}
    assert alarm.latest.mode_priorities == {"Startup": "High", "Idle": "Low"}
    assert (alarm.latest.status, alarm.latest.suppressed_in_modes) == ("draft", ["Idle"])
    assert latest(other).mode_unit == "R-1"


def test_the_grid_clashes_only_on_a_row_that_was_edited_and_keeps_the_typing(pages, facilitator, unit, alarm):
    revise(facilitator, alarm, values={"suppressed_in_modes": ["Startup"]}, seen=1)
    browser = pages(facilitator)
    assert browser.post(url("unit", unit), grid_as_shown(alarm)).status_code == 302
    page = browser.post(url("unit", unit), grid_as_shown(alarm, setpoint_Running="91.5"))
    assert "since you looked" in page.text
    assert 'value="91.5"' in page.text
    assert (latest(alarm).number, alarm.latest.suppressed_in_modes) == (2, ["Startup"])


def test_the_grid_names_a_cell_that_cannot_be_read(pages, facilitator, unit, alarm):
    page = pages(facilitator).post(url("unit", unit), grid_as_shown(alarm, setpoint_Running="high"))
    assert "LAH-1 HI, setpoint in Running" in page.text


def test_rest_marks_the_cell_that_costs_a_credit_and_takes_an_alarm_out(api, facilitator, approver, unit, alarm):
    approved(approver, create_scenario(facilitator, name="S-1", values={"scenario_modes": ["Running"]}))
    make_claim(facilitator, alarm)
    client = api(facilitator)
    design = {"alarm": alarm.pk, "revision": 1, "suppressed_in_modes": ["running", "Idle"]}
    [row] = client.post(url("api:unit-grid", unit), {"alarms": [design]}, format="json").json()["rows"]
    assert {cell["mode"]: cell["costs_credit"] for cell in row["cells"]} == {
        "Running": True,
        "Idle": False,
        "Startup": False,
    }
    assert client.post(url("api:unit-grid", unit), {"alarms": [design]}, format="json").status_code == 409
    leaving = {"alarm": alarm.pk, "revision": 2, "leaves_unit": True}
    assert client.post(url("api:unit-grid", unit), {"alarms": [leaving]}, format="json").json()["rows"] == []
    assert not latest(alarm).has_design


def test_a_page_of_the_grid_fits_in_one_request(settings):
    assert rows_per_page(8) >= 200
    assert rows_per_page(50) * (2 * 50 + 1) < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
