"""Loading a range gives the figures that the whole history would."""

import random
from datetime import timedelta

import polars as pl
import pytest

from alarmreg.core import jobs
from alarmreg.journal import store
from alarmreg.journal.services import import_journal
from alarmreg.journal.store import files
from alarmreg.journal.store.compaction import compact, needs_compaction
from assessments.kpis.analysis import Analysis
from tests.factories import files as as_files
from tests.journal.storing import EVER, imported, manifest, native, span, stored, utc
from tests.kpis.journals import random_journal, random_philosophy
from tests.selection import sampled
from tests.verdicts.measured import assert_measured_alike

MARCH = span("2025-03-01", "2025-04-01")


def around_march(seed):
    """A random journal, pulled apart so that it runs from January to May."""
    chance, events = random.Random(seed), random_journal(seed).events
    cuts = [0, *sorted(chance.randrange(events.height) for _ in range(4)), events.height]
    pieces = []
    for month, start, end in zip(range(1, 6), cuts, cuts[1:], strict=False):
        piece = events[start:end]
        if piece.height:
            ends_march = month == 3 and seed % 2
            shift = (
                utc("2025-03-31 23:59:50") - piece["time"][-1]
                if ends_march
                else utc(f"2025-0{month}-01") - piece["time"][0]
            )
            pieces.append(piece.with_columns(pl.col("time") + shift))
    rows = pl.concat(pieces).sort("time", maintain_order=True)
    priority = pl.when("log_only").then(pl.lit("log")).otherwise(pl.col("priority").cast(pl.String))
    return rows.select("time", "tag", "condition", event="kind", priority=priority).write_csv()


@pytest.mark.parametrize("seed", sampled(range(30)))
@pytest.mark.same_on_any_database
def test_a_month_alone_is_analysed_as_within_the_whole_history(seed, facilitator, console):
    imported(facilitator, around_march(seed), console=console.name, start=utc("2025-01-01"), end=utc("2025-06-01"))
    if seed % 3:
        compact(console)
    whole, short, philosophy = store.load(console, EVER), store.load(console, MARCH), random_philosophy(seed)

    assert Analysis(short, within=MARCH, **philosophy).figures == Analysis(whole, within=MARCH, **philosophy).figures
    assert_measured_alike(short, whole, until=MARCH.end, **philosophy)


def test_a_shelve_that_ends_next_month_hides_this_months_alarm(facilitator, console):
    rows = ["2025-03-31T20:00Z,A,HI,shelve", "2025-03-31T21:00Z,A,HI,alarm", "2025-04-01T00:00Z,B,HI,other"]
    imported(facilitator, native(*rows, "2025-04-01T06:00Z,A,HI,unshelve"), console=console.name)

    assert Analysis(store.load(console, MARCH), within=MARCH).figures.annunciated == 0


def test_other_months_are_not_read_once_they_have_outlines(facilitator, console, monkeypatch):
    times = [utc("2025-01-01") + timedelta(hours=7 * number) for number in range(500)]
    imported(facilitator, native(*(f"{time.isoformat()},A,HI,alarm" for time in times)), console=console.name)
    compact(console)
    months, read, names = manifest(console).months, files.read, []
    monkeypatch.setattr(files, "read", lambda name, **options: names.append(name) or read(name, **options))

    store.load(console, MARCH)

    wanted = [months["2025-02"].outline, months["2025-03"].loose[0].name, months["2025-04"].outline]
    assert names == [*wanted, months["2025-05"].loose[0].name]


def test_outlines_of_another_version_are_made_again(facilitator, console, monkeypatch):
    imported(facilitator, native(*(f"2025-0{month}-05T00:00Z,B,HI,other" for month in (2, 3))))
    compact(console)
    assert not needs_compaction(manifest(console))

    monkeypatch.setattr("alarmreg.journal.manifest.MONTH_SUMMARY_VERSION", 1000)
    assert needs_compaction(manifest(console))


def test_a_late_file_changes_what_later_months_carry(facilitator, console):
    imported(facilitator, native(*(f"2025-0{month}-05T00:00Z,B,HI,other" for month in (2, 3))), console=console.name)
    compact(console)
    imported(facilitator, native("2025-01-05T00:00Z,A,HI,out_of_service"), console=console.name)

    assert "out_of_service" in store.load(console, MARCH).events["kind"].to_list()


@pytest.mark.parametrize("compacted", [False, True])
@pytest.mark.parametrize(
    ("january", "march", "kinds"),
    [("ACT/UNACK", "ACT/ACK", "alarm ack"), ("DISABLED", "ACT/ACK", "out_of_service in_service alarm")],
)
def test_a_logged_state_is_read_against_the_month_before(january, march, kinds, compacted, facilitator, console):
    header = "Date/Time*,Event Type,Category,Area,Node,Unit,Module,Module Description,Parameter,State,Level,Desc1,Desc2"
    for day, state in [("3/20/2025", march), ("1/20/2025", january)]:
        row = f"{day} 1:00:00.000 AM,ALARM,PROCESS,A,C,,TI-1,Drum,HI_ALM,{state},07-ADVISORY,,"
        jobs.run_now(import_journal(facilitator, as_files(native(row, header=header)), console=console.name))
    if compacted:
        compact(console)

    assert stored(console, "kind") == store.load(console, MARCH).events["kind"].to_list() == kinds.split()


def test_details_come_only_when_asked_for(facilitator, console):
    imported(facilitator, native("2025-03-05T00:00Z,A,alarm,Tank high,93", header="time,tag,event,description,value"))

    assert stored(console, "description", "value") == [("Tank high", "93")]
    assert "description" not in store.load(console, MARCH).events.columns


def test_a_console_without_a_journal_loads_as_empty(console):
    journal = store.load(console, MARCH, details=True)

    assert (journal.events.height, journal.coverage, store.fingerprint(console).latest) == (0, (), "")
