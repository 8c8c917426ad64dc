import pytest
from pydantic import ValidationError

from alarmreg.errors import InputError
from alarmreg.journal.merging import by_console
from alarmreg.journal.reading import Layout, ReadOptions, UnknownWordsError, guess_layout, read_journals, sample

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
