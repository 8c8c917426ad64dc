"""Rows that tell a unit's mode come in by every way, reach its timeline, and count as no alarm."""

import pytest
from django.urls import reverse

from alarmreg.core import jobs
from alarmreg.core.services.sites import save_console
from alarmreg.journal.models import Heard
from alarmreg.journal.reading import Layout
from alarmreg.journal.services import import_journal, save_layout
from alarmreg.modes.services import create_unit
from alarmreg.register.models import SeenTag
from assessments.kpis.modes.unit_modes import UnitModes
from tests.factories import files, make_alarm
from tests.journal.storing import native

MODES = ["Run", "Out of service", "High"]
ROWS = [
    "2025-03-01T10:00:01Z,R-1,Run,operating_mode",
    "2025-03-01T11:00:01Z,r-1,Out of service,Operating Mode",
    "2025-03-01T12:00:01Z,R-1,High,unit mode",
    "2025-03-01T12:30:01Z,LAH-1,HI,alarm",
]
EXPERION = """Event Time,Location,Source,Condition,Action,Priority,Description,Value,Units
3/13/2025 10:00:01,A,R1_STEP,CHANGE,,J 00,PV,Run,
3/13/2025 11:00:01,A,R1_SEQ,PHASE,Finished,J 00,Discharge,,
3/13/2025 12:00:01,A,R1_HOT,OFFNRM,T,J 00,Hot standby,ON,
3/13/2025 12:30:01,A,LAH-1,PVHI,,H 00,Level,81,%"""
DELTAV = """Date/Time*,Event Type,Category,Module,Module Description,Parameter,State,Level,Desc1,Desc2
3/13/2025 10:00:01,CHANGE,USER,R1_STEP,Reactor,STATE.CV,,,OPERATOR,"NEW VALUE = Run, OLD VALUE = Idle"
3/13/2025 11:00:01,BATCH-EVENT,PROCESS,R1_SEQ,Reactor,BSTATUS,,,Phase,Discharge
3/13/2025 12:00:01,STATE CHANGE,PROCESS,R1_HOT,Reactor,BSTATUS,RUNNING,,Phase,ON
3/13/2025 12:30:01,ALARM,PROCESS,LAH-1,Level,HI_ALM,ACT/UNACK,11-WARNING,,"""


def send(actor, text, **options):
    return jobs.run_now(import_journal(actor, files(text), **options))


def modes_of(actor, *rules):
    unit = create_unit(actor, name="R-1", values={"modes": MODES, "rules": list(rules)})
    return [change.mode for change in UnitModes.of(actor.site).timeline(unit, unit.latest).changes]


def test_a_native_file_gives_the_modes_whatever_they_are_called_and_no_alarm(facilitator, console, api, pages):
    result = send(facilitator, native(*ROWS))
    assert modes_of(facilitator) == MODES
    assert result["files"][0]["warnings"] == []
    assert not SeenTag.objects.filter(tag="R-1").exists()

    def tags_in(table):
        listing = api(facilitator).get(reverse(f"api:performance-{table}", args=["works", console.pk])).json()
        return [row["tag"] for row in listing["results"]]

    assert (tags_in("bad-actors"), tags_in("unregistered"), tags_in("unauthorised")) == (["LAH-1"], ["LAH-1"], [])
    page = pages(facilitator).get(reverse("console-events", args=["works", console.pk]), {"kind": "operating_mode"})
    assert "enters the mode</span> HIGH" in page.text
    assert "Register it" not in page.text


def test_a_json_batch_gives_them(facilitator, console, api):
    events = [dict(zip(["time", "tag", "condition", "event"], row.split(","), strict=True)) for row in ROWS[:3]]
    sent = api(facilitator, "ingest").post("/api/v1/sites/works/events/", {"events": events}, format="json")
    jobs.run(sent.json()["id"])
    assert modes_of(facilitator) == MODES


def test_a_saved_layout_gives_them_under_its_own_word_and_a_shortened_tag(facilitator, console):
    columns = {"time": ["Zeit"], "tag": ["Ort"], "condition": ["Art"], "event": ["Was"]}
    words = {"Fahrweise": "operating_mode", "Kommt": "alarm"}
    save_layout(facilitator, layout=Layout(name="ours", columns=columns, words=words, tag_is_path=True))
    send(
        facilitator,
        "Zeit,Ort,Art,Was\n2025-03-01T10:00:01Z,Nord/R-1,Run,Fahrweise\n2025-03-01T11:00:01Z,Nord/L-1,HI,Kommt",
    )
    assert modes_of(facilitator) == ["Run"]


def test_rows_without_a_console_go_with_the_files_alarms_and_need_no_warning(facilitator, console):
    make_alarm(facilitator, console)
    make_alarm(facilitator, save_console(facilitator, name="Jetty"), "LAH-2")
    result = send(facilitator, native(*ROWS, "2025-03-01T12:40:01Z,LAH-2,HI,alarm"))
    assert list(dict.fromkeys(modes_of(facilitator))) == MODES
    assert result["warnings"] == []


@pytest.mark.parametrize(("text", "cell"), [(EXPERION, "text"), (DELTAV, "value")])
@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_real_layouts_keep_the_status_rows_that_a_mode_is_derived_from(
    facilitator, console, text, cell, by_an_earlier_release
):
    send(facilitator, text)
    if by_an_earlier_release:
        Heard.objects.exclude(tag="LAH-1").delete()
    rules = [
        {"mode": "Run", "tag": "R1_STEP", "value": "run"},
        {"mode": "Out of service", "tag": "R1_SEQ", cell: "Discharge"},
        {"mode": "High", "tag": "R1_HOT", "value": "ON"},
    ]
    assert modes_of(facilitator, *rules) == MODES
