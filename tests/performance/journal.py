"""Two days of one console, small enough to work every figure by hand.

1 June  00:00  the journal begins
        01:00  FI-1 HI chatters: on for 2 s at 0, 10, 20 and 30 s
        02:00  PI-2 LO is fleeting: on for 3 s
        03:00  TI-3 HI comes, and never returns
        04:01  a flood: X-01 to X-12, 10 s apart, each on for 60 s
        06:00  LAH-1 HI, acknowledged after 20 s and on for 36 min
        10:00  LAH-1 HI is shelved for 12 h
2 June  06:00  LAH-1 HI, acknowledged after 40 s and on for 36 min
        20:00  PI-2 LO is shelved, and stays so
        23:55  the journal ends
"""

from datetime import UTC, datetime, timedelta

START = datetime(2026, 6, 1, tzinfo=UTC)


def at(hours=0, seconds=0):
    return START + timedelta(hours=hours, seconds=seconds)


def episode(time, name, length_s, priority="Low"):
    return [(time, name, "alarm", priority), (time + timedelta(seconds=length_s), name, "return", priority)]


def native(rows):
    lines = [f"{time.isoformat()},{name.replace(' ', ',')},{kind},{priority}" for time, name, kind, priority in rows]
    return "\n".join(["time,tag,condition,event,priority", *sorted(lines)])


TWO_DAYS = [
    (at(0), "FI-1 HI", "other", ""),
    *(row for second in (0, 10, 20, 30) for row in episode(at(1, second), "FI-1 HI", 2)),
    *episode(at(2), "PI-2 LO", 3, "Medium"),
    (at(3), "TI-3 HI", "alarm", "Medium"),
    *(row for number in range(12) for row in episode(at(4, 60 + 10 * number), f"X-{number + 1:02} HI", 60)),
    *episode(at(6), "LAH-1 HI", 2160, "High"),
    (at(6, 20), "LAH-1 HI", "ack", "High"),
    (at(10), "LAH-1 HI", "shelve", ""),
    (at(22), "LAH-1 HI", "unshelve", ""),
    *episode(at(30), "LAH-1 HI", 2160, "High"),
    (at(30, 40), "LAH-1 HI", "ack", "High"),
    (at(44), "PI-2 LO", "shelve", ""),
    (at(47, 3300), "FI-1 HI", "other", ""),
]
