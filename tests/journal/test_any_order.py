"""The store against the plain truth: the rows that were written, or the files in force merged at once."""

import random
from datetime import timedelta

import pytest

from alarmreg.core.services.sites import save_console
from alarmreg.journal import store
from alarmreg.journal.merge import by_console
from alarmreg.journal.reading import ReadOptions, read_journals
from alarmreg.journal.services import withdraw
from alarmreg.journal.store import compaction
from tests.journal.storing import compact_everything, imported, native, stored, utc
from tests.selection import sampled

HEADER = "time,tag,condition,event,description"
COLUMNS = ["time", "tag", "condition", "kind", "description"]


def random_rows(chance, count=60):
    """Over a few months, with shared instants and equal rows."""
    time, rows = utc("2025-01-30 22:00"), []
    for _ in range(count):
        time += timedelta(seconds=chance.choice([0, 0, 1, 50, 4000, 400_000]))
        tag, kind = chance.choice("ABC"), chance.choice(["alarm", "return", "ack"])
        rows.append((time, tag, "HI", kind, f"{tag} is high"))
    return rows


def text_of(rows):
    return native(*(",".join([time.isoformat(), *rest]) for time, *rest in rows), header=HEADER)


@pytest.fixture(autouse=True)
def small_packs(monkeypatch):
    monkeypatch.setattr(compaction, "FULL_PACK_ROWS", 15)


@pytest.mark.parametrize("seed", sampled(range(6)))
def test_any_split_order_or_repetition_gives_the_rows_that_were_written(seed, approver, console):
    chance = random.Random(seed)
    rows = random_rows(chance)
    instants = sorted({row[0] for row in rows})
    cuts = [0, *sorted(chance.sample(range(1, len(instants)), 5)), len(instants)]
    ranges = [instants[max(0, start - chance.choice([0, 3])) : end] for start, end in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    pieces = [[row for row in rows if row[0] in wanted] for wanted in ranges]
    pieces += chance.sample(pieces, 2)
    wrong = random_rows(chance, 20)
    mistake = None
    for piece in chance.sample([*pieces, wrong], len(pieces) + 1):
        entry = imported(approver, text_of(piece), console=console.name)
        mistake = entry if piece is wrong else mistake
        if chance.random() < 0.4:
            compact_everything(console)
    withdraw(approver, mistake, reason="Another plant's")

    assert stored(console, *COLUMNS) == rows
    compact_everything(console)
    assert stored(console, *COLUMNS) == rows


@pytest.mark.parametrize("seed", sampled(range(6)))
def test_the_store_always_equals_the_files_in_force_merged_at_once(seed, approver, console, tmp_path):
    """Here files are cut anywhere, even inside an instant, and disagree with one another."""
    chance = random.Random(seed)
    rows = [row for row in random_rows(chance, 400) if row[0].month == 2][:30]
    in_force = {}
    for step in range(12):
        if in_force and chance.random() < 0.25:
            entry = chance.choice(list(in_force))
            withdraw(approver, entry, reason="Sent by mistake")
            del in_force[entry]
        else:
            start = chance.randrange(len(rows))
            piece = [rows[start], *(row for row in rows[start + 1 : start + 12] if chance.random() < 0.9)]
            (path := tmp_path / f"{step}.csv").write_text(text_of(piece))
            in_force[imported(approver, path.read_text(), console=console.name)] = path
        if chance.random() < 0.5:
            compact_everything(console)

        journal = by_console(read_journals(list(in_force.values()), ReadOptions())).get("")
        assert stored(console, *COLUMNS) == (journal.events.select(COLUMNS).rows() if journal else [])
        assert store.coverage(console) == (journal.coverage if journal else ())


def test_an_instant_split_between_batches_keeps_its_order_when_the_first_comes_late(approver, console):
    other = save_console(approver, name="Boilers")
    early = native("2025-03-01T09:00:00Z,B,HI,other")
    first = native("2025-03-01T09:59:30Z,B,HI,other", "2025-03-01T10:00:00Z,A,HI,return")
    second = native("2025-03-01T10:00:00Z,A,HI,alarm", "2025-03-01T10:00:30Z,B,HI,other")
    for target, order in [(console, [early, first, second]), (other, [early, second, first])]:
        for text in order:
            imported(approver, text, console=target.name)
            compact_everything(target)

    assert stored(console, "kind") == stored(other, "kind") == ["other", "other", "return", "alarm", "other"]
