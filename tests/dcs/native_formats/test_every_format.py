"""One invented plant in each format: LI_1 has HI at 80 and HIHI at 95; LI_2 has HI at 90, and a HIHI that is off."""

import codecs
import gzip
import io
import json
import random
import zipfile

import pytest

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.dcs.native_formats import fhx_syntax, intouch_dbdump, json_stream, reader, rockwell_l5x
from alarmreg.dcs.selectors import audit_of
from alarmreg.dcs.services import add_unregistered, import_snapshot
from alarmreg.register.policy import Policy, Priority
from tests.dcs.native_formats.exports import FILES, SAMPLES, read, sample_text
from tests.factories import files, judged, make_alarm, make_claim, work

PLANT = {"LI_1 HI": (80, True), "LI_1 HIHI": (95, True), "LI_2 HI": (90, True), "LI_2 HIHI": (95, False)}
every_format = pytest.mark.parametrize("name", SAMPLES)


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def snap(actor, *contents, **options):
    sent = [files(content)[0] for content in contents]
    return jobs.run(import_snapshot(actor, sent, **options).pk)


@every_format
def test_each_format_gives_the_same_alarms(name):
    settings = read((FILES / name).read_bytes())
    assert {key: (setting.setpoint, setting.enabled) for key, setting in settings.items()} == PLANT
    assert settings["LI_1 HI"].description == "Day tank level"
    assert settings["LI_2 HI"].on_delay_s == (None if name == "intouch.csv" else 5)
    assert Policy().priority_name(settings["LI_1 HIHI"].priority) == "Critical"


@every_format
def test_it_reads_the_same_however_it_was_saved(name):
    text = sample_text(name).replace("Day tank", "Däy tank")
    clean = read(text)
    assert clean["LI_1 HI"].description == "Däy tank level"
    windows = text.replace("\n", "\r\n")
    for saved in [
        codecs.BOM_UTF8 + windows.encode(),
        windows.encode("utf-16"),
        text.encode("utf-16-be"),
        text.encode("cp1252"),
        f"\n\n{text}\n\n",
        gzip.compress(text.encode()),
        zipped(plant=windows.encode("utf-16"), readme="Exported on Monday"),
    ]:
        assert read(saved) == clean


@every_format
@pytest.mark.parametrize("size", [2, 7, 64])
def test_it_reads_the_same_wherever_the_pieces_end(name, size, monkeypatch):
    text = sample_text(name).replace("a brace }", "a brace\n}").replace("An invented", "An\ninvented")
    whole = read(text)
    for module in (fhx_syntax, intouch_dbdump, json_stream, rockwell_l5x):
        monkeypatch.setattr(module, "CHUNK_BYTES", size)
    monkeypatch.setattr(json_stream, "LONGEST_NUMBER", 8)
    assert read(text) == whole


@pytest.mark.parametrize("name", ["deltav.fhx", "ignition.json", "logix.L5X"])
def test_a_file_that_is_cut_short_is_refused_with_its_line(name):
    with pytest.raises(InputError, match=r"export, line \d+: .*(cut short|ends inside)"):
        read(sample_text(name)[:-30])


@every_format
def test_too_many_alarms_are_refused(name, monkeypatch):
    monkeypatch.setattr(reader, "MAX_ALARMS", 3)
    with pytest.raises(InputError, match="limit of 3 alarms"):
        read(sample_text(name))


@every_format
def test_a_damaged_file_is_read_or_refused_and_never_crashes(name):
    chance = random.Random(name)
    text = sample_text(name)
    pieces = [*'{}[]"<>=:;,&\n\0', "/*", "1e999", "-1", "null", "true", "\\ud800", "REF=", "²"]
    read_whole = 0
    for _ in range(150):
        damaged = text
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(damaged))
            copied = text[chance.randrange(len(text)) :][:30]
            damaged = damaged[:start] + chance.choice([*pieces, copied, ""]) + damaged[start + chance.randint(0, 6) :]
        try:
            settings = read(damaged)
        except InputError:
            continue
        read_whole += 1
        stored = json.dumps(
            [setting.model_dump() for setting in settings.values()], allow_nan=False, ensure_ascii=False
        )
        assert b"\\u0000" not in stored.encode()
    assert 0 < read_whole < 150


def test_a_numbered_priority_keeps_its_number_if_the_philosophy_knows_it():
    usual = Policy()
    policy = usual.model_copy(update={"priorities": (Priority(name="Low", aliases=("600",)), *usual.priorities[1:])})
    assert read(sample_text("logix.L5X"))["LI_1 HI"].priority == "High"
    assert read(sample_text("logix.L5X"), policy=policy)["LI_1 HI"].priority == "600"


@every_format
def test_it_can_start_a_register(name, facilitator, site, api):
    sent = api(facilitator, "ingest").post(
        "/api/v1/sites/works/imports/dcs-config/?console=Tanks",
        (FILES / name).read_bytes(),
        content_type="application/octet-stream",
    )
    assert jobs.run(sent.json()["id"]).error == ""
    assert add_unregistered(facilitator, site.consoles.get()) == 3
    setpoints = {str(alarm): alarm.latest.setpoint for alarm in site.alarms.all()}
    assert setpoints == {"LI_1 HI": 80, "LI_1 HIHI": 95, "LI_2 HI": 90}


def test_a_claim_loses_its_credit_when_the_export_has_its_alarm_off(facilitator, approver, console):
    alarm = make_alarm(facilitator, console, "LI_2", condition="PVHH", setpoint=95, approver=approver)
    claim = make_claim(facilitator, alarm, approver=approver)
    snap(facilitator, sample_text("deltav.fhx"))
    work()
    assert audit_of(console).disabled == [alarm]
    assert judged(claim).outcome == "not_credited"


def test_a_bound_setpoint_is_no_match_and_the_preview_says_so(facilitator, approver, console, pages):
    make_alarm(facilitator, console, "LI_1", setpoint=80, priority="High", approver=approver)
    plain = sample_text("ignition.json")
    assert snap(facilitator, plain, dry_run=True).result["consoles"][0]["matching"] == 1
    job = snap(facilitator, plain.replace("80.0", '{"bindType": "Tag", "value": "[.]Limit"}'))
    audit = audit_of(console)
    assert (audit.matching, audit.unconfirmed, audit.changed) == (0, 1, [])
    page = pages(facilitator).get(job.get_absolute_url()).text
    assert "Recognised as an Ignition tag export" in page
    assert "The setpoint of LI_1 HI depends on an expression" in page


def test_an_alarm_takes_the_name_that_the_register_has_for_it(facilitator, approver, console):
    make_alarm(facilitator, console, "Tanks/LI_1", setpoint=80, priority="High", approver=approver)
    make_alarm(facilitator, console, "P1_RUN", condition="", setpoint=None, priority="Critical", approver=approver)
    discrete = ":IODisc,AlarmState,AlarmPri,DSCAlarmDisable\nP1_RUN,Off,1,0"
    table = "tag,condition,setpoint\nTI_9,HI,5"
    job = snap(facilitator, sample_text("ignition.json"), discrete, table)
    assert job.result["consoles"][0]["alarms"] == 6
    assert (audit_of(console).matching, audit_of(console).missing) == (2, [])


def test_neither_of_two_discrete_alarms_is_taken_for_the_one_in_the_register(facilitator, approver, console):
    alarm = make_alarm(facilitator, console, "P1", condition="", setpoint=None, approver=approver)
    snap(facilitator, json.dumps({"name": "P1", "alarms": [{"name": "Trip"}, {"name": "Leak"}]}))
    assert audit_of(console).missing == [alarm]


def test_a_file_without_alarms_is_refused(facilitator):
    assert "read as an Ignition tag export, and has no alarm" in snap(facilitator, '{"name": "Tanks"}').error
