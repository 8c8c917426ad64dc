"""The demo's batch reactors show the same at whatever hour the journal is exported."""

from datetime import UTC, datetime, timedelta

from assessments.demo.batches import batch_rows

START = datetime(2026, 3, 1, tzinfo=UTC)
OVERLAP = timedelta(hours=6)
ENDS = [START + timedelta(days=5, minutes=50 * step) for step in range(290)]  # a whole round of late releases


def last(rows, tag):
    return max((row for row in rows if row["tag"] == tag), key=lambda row: row["time"])


def test_no_export_ends_with_a_safety_alarm_suppressed_during_a_batch():
    for end in ENDS:
        rows = batch_rows(START, end)
        if last(rows, "R-171")["condition"] == "Reacting":
            assert last(rows, "FAL-171")["event"] == "unsuppress"
        if last(rows, "KS-172")["value"] == 20:
            assert last(rows, "FAL-172")["event"] == "unsuppress"


def test_the_next_export_brings_what_one_held_back():
    final = ENDS[-1] + timedelta(days=1)
    whole = set(map(str, batch_rows(START, final)))
    for end in ENDS[::3]:
        in_two = [*batch_rows(START, end), *batch_rows(end - OVERLAP, final)]
        assert set(map(str, in_two)) == whole
