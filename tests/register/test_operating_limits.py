"""A tag's operating limits on record: the warnings on its setpoints, and each way in and out."""

import pytest
from django.urls import reverse

from alarmreg.core.services.revisions import revise
from alarmreg.imports.exports import register_workbook
from alarmreg.register.limits_picture import picture_of
from alarmreg.register.operating_limits import TagAlarm, TagView
from alarmreg.register.setpoint_warnings import warnings_of
from alarmreg.workshop.services.workshops import start_workshop
from tests.factories import ALARM, import_text, make_alarm

LIMITS = {"trip_low": 5, "normal_low": 20, "normal_high": 80, "trip_high": 95, "consequence_high": 100}


def at(condition, setpoint, **more):
    return TagAlarm(condition=condition, setpoint=setpoint, **more)


@pytest.mark.parametrize(
    ("alarm", "other", "expected"),
    [
        (at("HI", 92), at("HIHI", 90), "HI at 92 is above HIHI at 90."),
        (at("HI", 50), at("LO", 50), "LO at 50 is not below HI at 50."),
        (at("LO", 10), at("LOLO", 12), "LOLO at 12 is above LO at 10."),
        (at("HI", 85, mode_setpoints={"Startup": 91}), at("HIHI", 90), "HI at 91 is above HIHI at 90 in Startup."),
        (at("HI", 79), at("LO", 10, **LIMITS), "below the top of the normal range, 80,"),
        (at("LO", 21), at("HI", 85, **LIMITS), "above the bottom of the normal range, 20,"),
        (at("", 50, **LIMITS), at("LO", 10), "inside the normal range"),
        (at("HI", 95), at("LO", 10, **LIMITS), "HI at 95 is at the high trip point of 95."),
        (at("LO", 0), at("HI", 85, **LIMITS), "LO at 0 is beyond the low trip point of 5."),
        (at("HI", 85, mode_setpoints={"Idle": 101}), at("LO", 10, **LIMITS), "Idle is beyond the high consequence"),
        (at("HI", 85, trip_high=96), at("LO", 10, **LIMITS), "both 95 and 96 as the high trip point"),
        (at("HI", 85, trip_high=99), at("LO", 10, consequence_high=98), "trip point, 99, is above the high conseq"),
    ],
)
def test_a_setpoint_out_of_place_is_flagged(alarm, other, expected):
    (warning,) = warnings_of(TagView(alarm, [other]))
    assert expected in warning


@pytest.mark.parametrize(
    ("alarm", "other"),
    [
        (at("HI", 80), at("LO", 20, **LIMITS)),
        (at("HI", 90), at("HIHI", 90)),
        (at("HI", 200, units="°F"), at("HIHI", 98, units="degC", **LIMITS)),
        (at("DEVHI", 30, **LIMITS), at("HI", 85, **LIMITS)),
        (at("OPHI", 99), at("HI", 85, **LIMITS)),
        (at("HI", 85, mode_setpoints={"Idle": 30}), at("LO", 10, **LIMITS)),
        (at("HI", 85, mode_setpoints={"Idle": 5}), at("LO", 10, suppressed_in_modes=("idle",))),
    ],
)
def test_what_is_in_order_or_on_another_scale_is_not_flagged(alarm, other):
    assert warnings_of(TagView(alarm, [other])) == []


def test_the_picture_has_every_setpoint_and_only_a_tag_with_something_to_show_has_one():
    high = at("HI", 85, mode_setpoints={"Startup": 90})
    picture = picture_of(TagView(high, [at("LO", 10, **LIMITS), at("DEVHI", 3)]))
    assert picture.rows == [("HI in Startup", 90, True), ("HI", 85, True), ("LO", 10, False)]
    assert picture.zones == [("normal", 20, 80), ("trip", -14, 5), ("trip", 95, 119), ("consequence", 100, 119)]
    assert picture.left_out == ["DEVHI"]
    assert picture_of(TagView(high, [at("LO", 10)])) is None


def test_the_form_the_pages_the_filter_and_rest_agree(facilitator, approver, console, site, pages, api):
    high = make_alarm(facilitator, console, approver=approver, setpoint=96)
    low = make_alarm(facilitator, console, approver=approver, condition="Low", setpoint=10)
    make_alarm(facilitator, console, "LAH-2", setpoint=96)
    browser = pages(facilitator)
    assert '<svg class="limits"' not in browser.get(high.get_absolute_url()).text
    form = {**ALARM, "console": console.pk, "setpoint": 10, "seen": 1, **LIMITS}
    url = reverse("alarm-edit", args=[site.slug, low.pk])
    assert "cannot be below the low trip point, 5" in browser.post(url, {**form, "trip_high": 4}).text
    browser.post(url, form)
    warning = "HI at 96 is beyond the high trip point of 95."
    assert f"are approved: {warning}" in browser.get(high.get_absolute_url()).text
    screen = browser.get(start_workshop(facilitator, name="Tanks").items.get(alarm=high).get_absolute_url()).text
    assert warning in screen
    assert "Consequence 100" in screen

    client = api(facilitator)
    alarms = f"/api/v1/sites/{site.slug}/alarms/"
    found = client.get(f"{alarms}{high.pk}/limits/").json()
    assert (found["latest"]["limits"], found["latest"]["warnings"]) == ({"consequence_low": None, **LIMITS}, [warning])
    assert (found["approved"]["limits"]["trip_high"], found["approved"]["warnings"]) == (None, [])
    assert [each["id"] for each in client.get(f"{alarms}?setpoint_warnings=yes").json()["results"]] == [high.pk]
    assert client.patch(f"{alarms}{low.pk}/", {"revision": 2, "trip_high": 97}, format="json").status_code == 200
    assert len(client.get(f"{alarms}?setpoint_warnings=no").json()["results"]) == 3


@pytest.mark.parametrize(
    ("headers", "high", "low"),
    [
        ("Normal Min,Normal Max,Low Trip,Trip Point High,High Consequence Limit", "-20,80,-40,95,100 degC", ",,,,"),
        ("Normal Range,Trip Setpoint,Consequence Threshold (°C)", "-20 - 80,95,100", "-20 to 80 °C,-40,TBD"),
    ],
)
def test_limits_are_imported_as_teams_write_them(facilitator, site, api, headers, high, low):
    text = f"tag,condition,setpoint,units,{headers}\nTI-1,HI,96,°C,{high}\nTI-1,LO,-30,°C,{low}\n"
    (warning,) = import_text(facilitator, text, dry_run=True).result["warnings"]
    assert (warning["line"], warning["message"]) == (2, "TI-1: HI at 96 °C is beyond the high trip point of 95 °C.")
    import_text(facilitator, text)
    found = api(facilitator).get(f"/api/v1/sites/{site.slug}/alarms/{site.alarms.last().pk}/limits/").json()
    assert found["latest"]["limits"] == {**LIMITS, "consequence_low": None, "trip_low": -40, "normal_low": -20}
    for again in (text, register_workbook(site, site.alarms.all())):
        assert import_text(facilitator, again).result["to_write"] == 0


def test_a_limit_in_other_units_is_refused(facilitator, console):
    make_alarm(facilitator, console, units="barg")
    assert "It is in psig" in import_text(facilitator, "tag,condition,High Trip\nLAH-1,HI,95 psig\n").error


def test_columns_that_only_look_like_limits_stay_as_they_were(facilitator, site):
    import_text(facilitator, "tag,condition,Trip Point,High Trip,Normal Range\nLAH-1,HI,85,SIF-12,See the manual\n")
    alarm = site.alarms.get()
    assert (alarm.latest.setpoint, alarm.latest.has_limits) == (85, False)
    assert alarm.latest.extra == {"High Trip": "SIF-12", "Normal Range": "See the manual"}
    revise(facilitator, alarm, values={"extra": {"High Trip": "95"}}, seen=1)
    assert import_text(facilitator, register_workbook(site, site.alarms.all())).result["to_write"] == 0
