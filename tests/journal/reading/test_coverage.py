from datetime import UTC, datetime, timedelta

import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.merge import by_console


def at(day, hour=0, minute=0):
    return datetime(2026, 5, day, hour, minute, tzinfo=UTC)


def test_a_file_covers_the_periods_from_its_first_row_to_its_last(read, alarms_at):
    assert read(alarms_at(at(1, 8, 9), at(1, 9))).coverage == ((at(1, 8), at(1, 9, 10)),)


def test_only_a_silence_of_more_than_a_day_is_a_gap(read, alarms_at):
    file = read(alarms_at(at(1), at(2), at(3, 0, 21)))
    assert file.coverage == ((at(1), at(2, 0, 10)), (at(3, 0, 20), at(3, 0, 30)))
    assert file.summary.gaps == [(at(2, 0, 10), at(3, 0, 20))]
    assert "gap" in file.summary.warnings[0]


def test_a_shorter_silence_is_warned_of_if_it_is_out_of_character(read, alarms_at):
    busy = [at(1) + timedelta(seconds=301 * step) for step in range(200)]
    (warning,) = read(alarms_at(*busy, at(2, 3))).summary.warnings
    assert "out of character" in warning
    quiet = [at(1) + timedelta(hours=5 * step, seconds=1) for step in range(100)]
    assert read(alarms_at(*quiet)).summary.warnings == []


def test_a_declared_range_stands_in_for_the_rows(read, alarms_at):
    file = read(alarms_at(at(2), at(9)), start=at(1), end=at(5))
    assert file.coverage == ((at(1), at(5)),)
    assert "outside the declared range" in file.summary.warnings[0]


def test_a_declared_range_without_rows_is_calm(read, alarms_at):
    journals = by_console([read(alarms_at(), start=at(1), end=at(1, 1))], default="Tanks")
    assert journals["Tanks"].coverage == ((at(1), at(1, 1)),)


def test_one_end_alone_vouches_for_no_long_silence(read, alarms_at):
    assert read(alarms_at(at(5)), start=at(1)).coverage == ((at(1), at(1, 0, 10)), (at(5), at(5, 0, 10)))


def test_a_range_must_start_before_it_ends(read, alarms_at):
    with pytest.raises(InputError, match="--from"):
        read(alarms_at(), start=at(2), end=at(1))


def test_a_console_whose_rows_stop_does_not_look_calm(read):
    rows = [(1, "North"), (1, "South"), (2, "NORTH"), (3, "North"), (3, "")]
    file = read("time,tag,event,console\n" + "".join(f"{at(day)},A,alarm,{name}\n" for day, name in rows))
    found = {name: journal.coverage for name, journal in by_console([file], default="Rest").items()}
    assert found == {
        "NORTH": ((at(1), at(3, 0, 10)),),
        "South": ((at(1), at(1, 0, 10)),),
        "Rest": ((at(3), at(3, 0, 10)),),
    }
    assert file.summary.warnings == ["Console South: Its rows stop at 2026-05-01 00:00 UTC, long before the file does."]
