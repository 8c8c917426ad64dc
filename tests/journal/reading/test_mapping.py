import json

import pytest
from pydantic import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.journal.merge import by_console
from alarmreg.journal.reading import Layout, ReadOptions, UnknownWordsError, guess_layout, read_journals, sample
from alarmreg.journal.reading.layout_files import layout_in_file
from assessments.kpis.command import main

MACHINES = """machine,code,time_on,time_off,duration,remark
1,90,2026-05-23 08:00:00,2026-05-23 08:20:00,0 days 00:20:00,a
2,91,2026-05-23 09:00:00,2026-05-23 09:01:00,0 days 00:01:00,b
"""
GERMAN = """Protokoll

Datum;Uhrzeit;Messstelle;Status
23.05.2026;08:00:00;LI-1;KOMMT
23.05.2026;08:05:00;LI-1;GEHT
23.05.2026;08:09:00;LI-2;KOMMT
"""


def test_a_sample_shows_rows_and_words(write):
    seen = sample(write(GERMAN))
    assert (seen.title_lines, seen.rows[0]) == (["Protokoll"], ["23.05.2026", "08:00:00", "LI-1", "KOMMT"])
    assert seen.words["Status"] == {"KOMMT": 2, "GEHT": 1}


def test_a_guess_can_be_adjusted_to_make_each_machine_a_console(write):
    path = write(MACHINES)
    layout = guess_layout(sample(path), columns={"console": "machine", "tag": "code", "condition": ""})
    journals = by_console(read_journals([path], ReadOptions(layout=layout)))
    found = {name: journal.events.select("tag", "kind").rows() for name, journal in journals.items()}
    assert found == {"1": [("90", "alarm"), ("90", "return")], "2": [("91", "alarm"), ("91", "return")]}


def test_columns_are_guessed_but_strange_words_are_left_to_the_user(write):
    path = write(GERMAN)
    layout = guess_layout(sample(path))
    with pytest.raises(UnknownWordsError, match="KOMMT"):
        read_journals([path], ReadOptions(layout=layout))
    mapped = layout.with_words({"kommt": "alarm", "geht": "return"})
    assert read_journals([path], ReadOptions(layout=mapped))[0].summary.used == {"alarm": 2, "return": 1}


def test_the_guess_for_a_known_layout_keeps_its_rules(samples):
    path = samples / "experion.csv"
    adjusted, plain = (
        read_journals([path], ReadOptions(layout=layout))[0] for layout in (guess_layout(sample(path)), None)
    )
    assert adjusted.events.equals(plain.events)


def test_a_time_format_reads_what_nothing_else_would(read):
    layout = Layout(name="mine", columns={"time": ["t"], "tag": ["x"]}, time_format="%Y%m%d%H%M%S")
    assert str(read("t,x\n20260523080001,A\n", layout=layout).summary.first) == "2026-05-23 08:00:01+00:00"
    with pytest.raises(InputError):
        read("t,x\n20260523080001,A\n", layout=layout.model_copy(update={"time_format": "%Q"}))


@pytest.mark.parametrize(
    "fields", [{"columns": {"tag": ["x"]}}, {"patterns": {"tag": "("}}, {"words": {"x": "y"}}, {"timezone": "Mars"}]
)
def test_a_layout_that_could_not_work_is_refused(fields):
    with pytest.raises(ValidationError):
        Layout.model_validate({"name": "mine", "columns": {"time": ["t"], "tag": ["x"]}, **fields})


def rows_of(header, *forms, alarms=12):
    lines = [header]
    for number in range(alarms * len(forms)):
        form = forms[number // 3 % len(forms)]
        lines.append(f"2026-05-23 08:{number:02}:01,{form.format(tag=number % 3, row=number)}")
    return "\n".join(lines)


def test_a_hinted_column_that_never_repeats_is_not_taken_for_the_tag(read):
    file = read(
        rows_of("Wann,Number,Was,Lage", "{row},P{tag},on", "{row},P{tag},ack", "{row},P{tag},off"), layout="guess"
    )
    assert set(file.events["tag"]) == {"P0", "P1", "P2"}
    assert "tag from 'Was'" in file.summary.warnings[0]


@pytest.mark.parametrize(
    ("header", "forms", "question"),
    [
        ("Wann,Point,Lage", ["P{tag},1", "P{tag},0"], "words in 'Lage'"),
        ("Wann,Point,Type", ["P{tag},kommt", "P{tag},geht"], "words in 'Type'"),
        ("Wann,Point,Lage,Dir", ["P{tag},on,kommt", "P{tag},on,geht"], "'Dir' holds a few repeating words"),
        ("Wann,Point,Lage", ["P{tag},on", "P{tag},on", "P{tag},off"], "do not alternate"),
    ],
)
def test_a_guess_that_does_not_fit_the_rows_is_refused(read, header, forms, question):
    with pytest.raises(InputError, match=question):
        read(rows_of(header, *forms), layout="guess")


def test_a_list_of_activations_alone_is_guessed(read):
    assert read(rows_of("Wann,Point,Limit", "P{tag},HI", "P{tag},LO"), layout="guess").summary.used == {"alarm": 24}


@pytest.mark.parametrize("wrapped", [False, True])
def test_the_command_takes_a_layout_from_a_file(write, tmp_path, capsys, wrapped):
    columns = {"date": ["Datum"], "time": ["Uhrzeit"], "tag": ["Messstelle"], "event": ["Status"]}
    content = {"columns": columns, "words": {"KOMMT": "alarm", "GEHT": "return"}}
    path = tmp_path / "boiler.json"
    path.write_text(json.dumps({"name": "boiler", "content": content, "saved_by": "x"} if wrapped else content))
    main([str(write(GERMAN)), "--layout", str(path), "--json"])
    assert json.loads(capsys.readouterr().out)["consoles"][0]["annunciated"] == 2


@pytest.mark.parametrize(("text", "cause"), [("{", "not JSON"), ("[]", "one JSON object"), ("{}", "columns")])
def test_a_faulty_layout_file_is_named(write, text, cause):
    with pytest.raises(InputError, match=cause):
        layout_in_file(write(text))
