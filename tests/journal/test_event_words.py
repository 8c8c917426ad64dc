"""The store keeps unknown words, faults and changed settings, also for later months."""

from pathlib import Path

import polars as pl
import pytest
from django.core.files.storage import default_storage

from alarmreg.core.signals import consoles_changed
from alarmreg.journal import store
from alarmreg.journal.events import KIND, SETTING_COLUMNS
from alarmreg.journal.models import Heard
from alarmreg.journal.reading import LAYOUTS, Layout
from alarmreg.journal.services import remove_layout, save_layout
from tests.journal.storing import EVER, compact_everything, imported, native, post, span

FILLER = [f"2025-01-01T00:00:{second:02}Z,B,HI,alarm" for second in range(40)]
BYPASS = native(*FILLER, "2025-01-05T08:00Z,A,HI,Bypass", "2025-03-05T08:00Z,B,HI,return")
MARCH = span("2025-03-01", "2025-04-01")


def mapping(name="ours", **words):
    return LAYOUTS["native"].with_words(words).model_copy(update={"name": name})


def foreign(name, **words):
    return Layout(name=name, columns={"time": ["Zeit"], "tag": ["Ort"], "event": ["Was"]}, words=words)


def rows_of_a(console, *columns, within=EVER):
    events = store.load(console, within).events.filter(tag="A")
    missing = [pl.lit(None).alias(name) for name in columns if name not in events.columns]
    return events.with_columns(missing).select(columns).rows()


def test_a_mapped_word_gets_its_kind_without_a_new_import_and_counts_once_after_one(facilitator, console):
    imported(facilitator, BYPASS)
    compact_everything(console)
    assert rows_of_a(console, "kind", "word", within=MARCH) == [("other", "Bypass")]
    assert Heard.objects.filter(tag="A").exists()
    before = store.fingerprint(console)
    told = []

    def listener(consoles, **_):
        told.extend(consoles)

    consoles_changed.connect(listener)
    saved = save_layout(facilitator, mapping(BYPASS="suppress"))
    consoles_changed.disconnect(listener)

    assert rows_of_a(console, "kind", "word", within=MARCH) == [("suppress", None)]
    assert told == [console]
    assert store.fingerprint(console).before_batches != before.before_batches
    imported(facilitator, BYPASS, layout="ours")
    assert rows_of_a(console, "kind", "word") == [("suppress", None)]
    remove_layout(facilitator, saved)
    assert ("other", "Bypass") in rows_of_a(console, "kind", "word")


@pytest.mark.parametrize(
    ("layouts", "kind"),
    [
        ([foreign("one", Bypass="shelve")], "shelve"),
        ([foreign("one", Bypass="shelve"), foreign("two", Bypass="in_service")], "other"),
        ([foreign("one", Bypass="in_service"), mapping(Bypass="suppress")], "suppress"),
        ([mapping(Bypass="disabled")], "out_of_service"),
    ],
)
def test_a_word_takes_the_meaning_of_the_layout_that_fits_its_file(facilitator, console, layouts, kind):
    imported(facilitator, BYPASS)
    for layout in layouts:
        save_layout(facilitator, layout)

    assert rows_of_a(console, "kind") == [(kind,)]


def test_a_batchs_word_is_mapped_too_and_known_to_later_batches(facilitator, console):
    rows = [dict(zip(["time", "tag", "condition", "event"], row.split(","), strict=True)) for row in BYPASS.split()[1:]]
    post(facilitator, rows)
    save_layout(facilitator, mapping(Bypass="suppress"))
    post(facilitator, [rows[-2]])

    assert rows_of_a(console, "kind", "word") == [("suppress", None)]


def test_a_flags_cell_can_be_mapped(facilitator, console):
    rows = [f"{row}," for row in FILLER]
    imported(
        facilitator, native(*rows, "2025-01-05T08:00Z,A,HI,alarm,nee hoor", header="time,tag,condition,event,shelved")
    )
    assert rows_of_a(console, "kind", "hidden", "word") == [("other", True, "shelved = nee hoor")]

    save_layout(facilitator, mapping(**{"shelved = nee hoor": "unshelve"}))
    assert rows_of_a(console, "kind", "hidden", "word") == [("alarm", False, None)]


def test_later_months_know_the_last_fault_and_the_last_value_of_each_setting(facilitator, console):
    rows = ["HI,change,80", "HI,change,99", "HI_HYS,change,2", "SP,change,5", "HI,fault,", "HI,fault cleared,"]
    rows = [f"2025-01-0{day}T08:00Z,A,{row}" for day, row in enumerate(rows, 2)]
    rows = ["2025-01-01T08:00Z,B,HI,alarm,", *rows, "2025-03-01T08:00Z,B,HI,return,"]
    imported(facilitator, native(*rows, header="time,tag,condition,event,value"))
    compact_everything(console)

    assert rows_of_a(console, "kind", "setting", "setting_value", within=MARCH) == [
        ("change", "setpoint", "99.0"),
        ("change", "deadband", "2.0"),
        ("fault", None, None),
        ("fault_cleared", None, None),
    ]


def test_a_file_of_the_first_format_gives_its_settings_and_joins_new_ones(facilitator, console):
    text = native("2025-01-05T08:00Z,A,HI,change,99", header="time,tag,condition,event,value")
    imported(facilitator, text)
    for path in map(default_storage.path, store.referenced_files()):
        old = pl.read_parquet(Path(path).read_bytes()).drop(SETTING_COLUMNS)
        old = old.with_columns(pl.col("kind").cast(pl.String).cast(pl.Enum(KIND.categories[:11])))
        old.write_parquet(path, metadata={"alarmreg.format": "1"})
    assert rows_of_a(console, *SETTING_COLUMNS) == [("setpoint", "HI", "99.0")]

    imported(facilitator, text + "\n2025-01-06T08:00Z,A,HI,fault,")
    assert rows_of_a(console, "kind") == [("change",), ("fault",)]
