from datetime import timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from alarmreg.core.services.revisions import retire
from assessments.performance import tables
from assessments.performance.console_range import ConsoleRange
from assessments.rationalizing.services import start
from tests.factories import approved, import_events, make_alarm
from tests.fixture_cache import built_once

HEADER = "Event Time,Source,Condition,Action,Priority,Description,Value"


def experion(*rows):
    """Each row is what follows the time. They come ten minutes apart, and end an hour ago."""
    first = timezone.now() - timedelta(minutes=60 + 10 * len(rows))
    lines = [f"{first + timedelta(minutes=10 * at):%Y-%m-%d %H:%M:%S},{row}," for at, row in enumerate(rows)]
    return "\n".join([HEADER, *lines])


def sounds(times, tag, condition, description, priority="H 00"):
    return [f"{tag},{condition},,{priority},{description}", f"{tag},{condition},OK,{priority},{description}"] * times


@pytest.fixture(autouse=True)
def _forget():
    cache.clear()


@pytest.fixture
@built_once
def unit(facilitator, approver, console):
    make_alarm(facilitator, console, "LAH-1")
    make_alarm(facilitator, console, "PAH-7")
    gone = make_alarm(facilitator, console, "OLD-1", approver=approver)
    approved(approver, retire(facilitator, gone, seen=1, reason="No response"))
    rows = [
        *sounds(6, "XA-9", "OFFNRM", "PUMP 9 STOPPED", "L 00"),
        *sounds(5, "LAH-1", "PVHIGH", "TANK LEVEL"),
        *sounds(4, "OLD-1", "PVHIGH", "OLD LEVEL"),
        *sounds(3, "PAH_007", "PVHIGH", "DRUM PRESSURE"),
        *sounds(2, "LAH-1", "BAD PV", "TANK LEVEL"),
        *sounds(1, "TI/5", "PVLOW", "BED TEMPERATURE"),
    ]
    import_events(facilitator, console, experion(*rows))
    return console


def test_one_step_makes_a_workshop_of_the_loudest_and_registers_what_is_missing(unit, facilitator, pages):
    shown = pages(facilitator).post(f"/sites/works/consoles/{unit.pk}/bad-actors/workshop/", {"top": 5}, follow=True)
    items = facilitator.site.workshops.get().items.all()
    assert [(str(item.alarm), item.annunciations) for item in items] == [
        ("XA-9 OFFNRM", 6),
        ("LAH-1 HI", 5),
        ("PAH-7 HI", 3),
        ("LAH-1 BAD PV", 2),
    ]
    draft = items[0].alarm.latest
    assert (draft.description, draft.priority, draft.status) == ("PUMP 9 STOPPED", "Low", "draft")
    for words in ("Added 2 alarms", "OLD-1 HI is left out: it is retired", "may be PAH-7 HI, which is queued"):
        assert words in shown.text


def test_the_same_by_rest(unit, facilitator, api):
    address = f"/api/v1/sites/works/performance/{unit.pk}/bad-actors/workshop/"
    made = api(facilitator).post(address, {"top": 2}, format="json")
    assert (made.status_code, made.json()["name"], made.json()["progress"]["total"]) == (201, "Top 2 of Tanks", 2)
    assert api(facilitator).post(address, {"top": 0}, format="json").status_code == 400


def test_bad_actors_first_names_the_loud_alarms_that_it_cannot_queue(unit, facilitator):
    (remark,) = start(facilitator, name="All", bad_actors_first=True).remarks
    assert "lacks 4 of its 6 loudest alarms: XA-9 OFFNRM, PAH_007 HI, LAH-1 BAD PV and TI/5 LO" in remark


def test_adding_in_bulk_holds_back_a_near_match_until_it_is_asked_for(unit, facilitator, api, pages):
    client = api(facilitator)
    address = f"/api/v1/sites/works/performance/{unit.pk}/unregistered/"
    listed = [(row["tag"], row["description"], row["near_match"]) for row in client.get(address).json()["results"]]
    assert listed[:2] == [("XA-9", "PUMP 9 STOPPED", ""), ("PAH_007", "DRUM PRESSURE", "PAH-7 HI")]

    pages(facilitator).post(f"/sites/works/consoles/{unit.pk}/unregistered/add/", {"records": "TI%2F5/LO"})
    assert facilitator.site.alarms.filter(tag="TI/5").exists()
    done = client.post(f"{address}add/", {}, format="json").json()
    assert len(done["added"]) == 2
    assert done["left_out"] == ["PAH_007 HI is left out: it may be PAH-7 HI, which the register has."]
    client.post(f"{address}add/", {"near_matches_too": True}, format="json")
    assert client.get(address).json()["count"] == 0
    assert client.post(f"{address}add/", {"alarms": [{"tag": "NONE"}]}, format="json").status_code == 400


def test_event_words_are_no_alarms_and_a_tag_out_of_service_is_one_line(facilitator, console):
    for condition in ("HI", "LO", "HIHI"):
        make_alarm(facilitator, console, "FI-2", condition=condition, classes=[])
    rows = ["FI-3,CHANGE,,,pida.sp", "FI-3,LOAD,,J 00,Loaded", "FI-3,MESSAGE,,,Hello", "FI-2,CHANGE,,,pida.op"]
    disabled = ["FI-2,DISABL,,J 00,Disabled", "FI-3,DISABL,,J 00,Disabled", *["A,CHANGE,,,pida.sp"] * 300]
    import_events(facilitator, console, experion(*rows, *sounds(1, "A", "PVHIGH", "Level"), *disabled))
    study = ConsoleRange(console)
    assert tables.BAD_ACTORS.rows(study).frame.select("tag", "condition").rows() == [
        ("A", "HI"),
        ("FI-2", "*"),
        ("FI-3", "*"),
    ]
    assert tables.UNAUTHORISED.rows(study).frame.select("tag", "condition").rows() == [("FI-2", "*"), ("FI-3", "*")]


def test_the_form_for_one_alarm_says_that_it_is_a_near_match(unit, facilitator, pages):
    shown = pages(facilitator).get("/sites/works/alarms/new/", {"tag": "PAH_007", "condition": "HI"})
    assert "The register has PAH-7, which may be the same tag." in shown.text
