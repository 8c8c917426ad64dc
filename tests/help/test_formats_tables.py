"""The generated tables of columns, layouts, native exports, cells and filters."""

import re
from pathlib import Path

import pytest

from alarmreg.dcs.native_formats.reader import FORMATS
from alarmreg.imports.register_columns import REGISTER
from alarmreg.journal.reading.vendor_layouts import LAYOUTS, NOTES, recognise
from alarmreg.register.filters import AlarmFilter
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.questions import TOPICS
from assessments.help.tables import columns, formats, layouts, register
from assessments.help.tables.markdown import summary


def names_in(text):
    return re.findall(r"`([^`]+)`", text)


def test_every_column_of_a_register_is_listed_once():
    names = names_in(columns.alarms() + columns.claims() + columns.designs() + columns.operating_limits())
    assert sorted(name for name in names if name in REGISTER.fields) == sorted(REGISTER.fields)


def test_columns_are_listed_with_their_other_headers():
    assert "| `process_safety_time_min` | `Process Safety Time`, `PST` |" in columns.claims()
    assert "| Tolerable frequency | `Target Frequency`, `TMEL`, `TEF` |" in columns.scenarios()
    assert "| Journal only | `Log Only` |" in columns.snapshot()
    assert "| Date done | `Date`, `Test Date`, `Date Tested` |" in columns.evidence()


def importers_source():
    root = Path(__file__).parents[2] / "alarmreg"
    paths = []
    for package in ("tabular", "imports", "studies", "evidence", "dcs"):
        paths += (root / package).rglob("*.py")
    return "".join(path.read_text(encoding="utf-8") for path in paths if path.name != "questions.py")


def test_every_question_that_an_importer_asks_is_listed():
    asked = set(re.findall(r'(?:question_key|\.ask)\(\s*"(\w+)"', importers_source()))
    named_by_a_variable = {"column", "comma", "point"}
    assert asked | named_by_a_variable == TOPICS.keys()
    assert "| `clock.HEADER` |" in formats.questions()


def test_the_listed_choices_are_words_of_the_importers():
    source = importers_source()
    for topic in TOPICS.values():
        assert [choice for choice in topic.choices.split() if f'"{choice}"' not in source] == []


def test_every_layout_has_a_note():
    assert NOTES.keys() == LAYOUTS.keys()


def test_the_columns_given_for_each_layout_lead_to_that_layout():
    found = re.findall(r"layout `(\S+)` is recognised by the columns (.*?)\.", layouts.vendors() + layouts.native())
    assert {name: recognise(names_in(headers)).name for name, headers in found} == {name: name for name in LAYOUTS}


def test_the_untried_layouts_say_so():
    untried = re.findall(r"layout `(\S+)`.*not been tried on a real export", layouts.vendors())
    assert untried == ["deltav", "factorytalk", "intouch", "ignition"]


def test_layouts_give_their_words_and_priorities():
    assert "`1` (alarm); `0`, `2` (return); `3`, `6` (ack)" in layouts.vendors()
    assert "751 to 1000 (Urgent)" in layouts.vendors()
    assert "`Alarm.Silenced.Set`" in layouts.native()


def test_each_native_export_has_a_section_that_marks_what_is_unseen():
    sections = formats.native_exports().split("### ")[1:]
    assert len(sections) == len(FORMATS)
    assert all("†" in section for section in sections)


@pytest.mark.parametrize(
    ("parser", "values"),
    [
        (quantities.number, [1250] * 4),
        (quantities.per_year, [0.1, 0.1, 0.1, 0.0001, 0.2, 12]),
        (quantities.probability, [0.1] * 6),
        (quantities.minutes, [15, 15, 15, 15, 90]),
        (quantities.months, [12, 24, 5.98, 2.957, 12]),
        (quantities.yes_no, [True] * 5 + [False] * 4),
    ],
)
def test_each_example_of_a_cell_is_read(parser, values):
    assert summary(parser) in formats.cells()
    assert [parser(Cell(text)) for text in names_in(summary(parser))] == pytest.approx(values, rel=1e-3)


def test_every_filter_is_explained():
    table = register.filters()
    assert re.findall(r"^\| `(\w+)` \| [A-Z]", table, re.MULTILINE) == list(AlarmFilter.base_filters)
    assert "None" not in table


def test_the_words_for_a_baseline_are_given():
    assert "`Signed off`" in register.statuses()
