from datetime import timedelta

import pytest

from benchmarks.generator import START, native_journal


@pytest.mark.parametrize("rows", [1, 2, 7, 10_001])
def test_a_generated_journal_has_the_size_and_length_asked_for(rows):
    times = native_journal(rows, days=2)["time"]

    assert len(times) == rows
    assert times.is_sorted()
    assert START <= times[0] <= times[-1] < START + timedelta(days=2)


def test_the_seed_decides_the_journal():
    assert native_journal(500, seed=1).equals(native_journal(500, seed=1))
    assert not native_journal(500, seed=1).equals(native_journal(500, seed=2))
