"""The quick ways give what the plain ones do."""

from datetime import UTC, datetime, timedelta
from itertools import product

import polars as pl
import pytest

from alarmreg.journal.coverage import silences
from alarmreg.journal.reading.distinct_values import per_distinct


@pytest.mark.parametrize("width", [2, 4])
def test_rows_that_differ_only_in_order_or_in_blanks_are_told_apart(width):
    texts = pl.DataFrame([*product(["a", "b", "ab", "", None], repeat=width)] * 2, orient="row")
    assert per_distinct(texts, lambda distinct: distinct).equals(texts)


@pytest.mark.parametrize("at", [0, 127, 128, 99_998])
def test_a_silence_is_found_anywhere_in_a_long_journal(at):
    start = datetime(2026, 1, 1, tzinfo=UTC)
    seconds = pl.int_range(100_000) + (pl.int_range(100_000) > at) * 7200
    times = pl.select(start + pl.duration(seconds=seconds)).to_series()
    assert silences(times, timedelta(hours=1)) == [
        (start + timedelta(seconds=at), start + timedelta(seconds=at + 7201))
    ]
