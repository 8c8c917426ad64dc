"""Blank flags and hints outlast the month, and compaction."""

from alarmreg.common.spans import Span
from alarmreg.journal import store
from alarmreg.names import AlarmKey
from tests.journal.storing import compact_everything, imported, native, utc
from tests.verdicts.measured import MeasuredJournal

HEADER = "SourceName,ConditionName,EventTimeStamp,Active,Acked,Shelved,Enabled"
MONTHS = [
    ["A,HI,2025-01-05 08:00:00,0,1,1,1", "A,HI,2025-01-06 08:00:00,0,1,,1", "B,HI,2025-01-07 08:00:00,1,0,0,0"],
    ["A,HI,2025-02-05 08:00:00,1,0,,1", "C,HI,2025-02-06 08:00:00,0,1,1,1", "C,HI,2025-02-07 08:00:00,0,1,,1"],
    ["A,HI,2025-03-05 08:00:00,0,1,,", "B,HI,2025-03-06 08:00:00,0,1,0,", "C,HI,2025-03-07 08:00:00,0,1,0,"],
]


def test_a_later_month_still_knows_what_was_left_open(facilitator, console):
    imported(facilitator, native("2025-01-01T00:00Z,D,HI,alarm"))
    for rows in MONTHS:
        imported(facilitator, native(*rows, header=HEADER))
    march = Span(utc("2025-03-01 00:00"), utc("2025-04-01 00:00"))

    for _ in range(2):
        evidence = MeasuredJournal(store.load(console, march), until=march.end)
        conducts = [evidence.conduct(AlarmKey(tag, "HI")) for tag in "ABC"]
        left = [(one.hidden_state, one.hidden_is_doubtful) for one in conducts]
        assert left == [("shelved", False), ("out_of_service", True), (None, False)]
        compact_everything(console)
