from itertools import pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from alarmreg.journal.merge import by_console, merge
from tests.selection import sample_size

SEEDED = settings(max_examples=sample_size(40), suppress_health_check=[HealthCheck.function_scoped_fixture])
WORDS = {
    "time,tag,event": ["alarm", "return", "ack"],
    "EventStamp,TagName,AlarmState": ["UNACK_ALM", "ACK_ALM", "UNACK_RTN", "ACK_RTN"],
}


def journal(header, rows):
    return "\n".join([header, *(f"2026-05-23 08:00:{second:02},{tag},{word}" for second, tag, word in rows)])


def events(files):
    return by_console(files)[""].events.select("time", "tag", "kind").rows()


@pytest.mark.parametrize("header", WORDS)
@SEEDED
@given(data=st.data())
def test_any_split_order_or_repetition_of_files_gives_the_same_events(read, header, data):
    row = st.tuples(st.integers(0, 5), st.sampled_from("AB"), st.sampled_from(WORDS[header]))
    rows = sorted(data.draw(st.lists(row, min_size=2, max_size=20)), key=lambda row: row[0])
    # No reader could tell a cut between equal rows from an overlap, so cuts inside an instant avoid those that have any.
    clean = [n for n in range(1, len(rows)) if rows[n - 1][0] != rows[n][0] or can_be_cut(rows, n)]
    cuts = [0, *sorted(data.draw(st.sets(st.sampled_from(clean), max_size=3)) if clean else []), len(rows)]
    ranges = [
        *pairwise(cuts),
        *data.draw(st.lists(st.tuples(st.sampled_from(cuts), st.sampled_from(cuts)), max_size=2)),
    ]
    files = [read(journal(header, rows[start:end])) for start, end in data.draw(st.permutations(ranges))]
    assert events(files) == events([read(journal(header, rows))])


def can_be_cut(rows, index):
    """Once inside an instant, and only where both sides reach beyond it: else nothing shows which file came first."""
    instant = [n for n, row in enumerate(rows) if row[0] == rows[index][0]]
    unlike = len({rows[n] for n in instant}) == len(instant)
    return unlike and index == instant[1] and instant[0] > 0 and instant[-1] < len(rows) - 1


def test_an_event_counts_as_often_as_the_file_with_the_most_of_it_has_it(read):
    files = [read(journal("time,tag,event", [(0, "A", "alarm")] * count)) for count in (2, 3, 1)]
    assert len(events(files)) == 3


def test_files_that_differ_within_one_instant_merge_alike_in_either_order(read):
    files = [read(journal("time,tag,event", [(0, tag, "alarm"), (1, tag, "return")])) for tag in "AB"]
    assert events(files) == events(files[::-1])
    assert len(events(files)) == 4


def test_no_frames_merge_to_no_events():
    assert merge([]).is_empty()
