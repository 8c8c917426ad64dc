"""Journals for tests: written out by hand, or drawn at random around the edges of the definitions."""

import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import SCHEMA, Journal
from alarmreg.register.thresholds import Thresholds

START = datetime(2026, 3, 1, tzinfo=UTC)
MINUTE, HOUR, DAY = 60, 3600, 86400


class Event(NamedTuple):
    time: datetime
    tag: str
    condition: str
    kind: str
    priority: str | None
    log_only: bool
    hidden: bool


def at(seconds):
    return START + timedelta(seconds=seconds)


def span(start, end):
    return Span(at(start), at(end))


def event(seconds, kind, tag="A", condition="HI", *, priority="Low", log_only=False, hidden=False):
    return Event(at(seconds), tag, condition, kind, priority, log_only, hidden)


def episode(start, length, tag="A", **details):
    return [event(start, "alarm", tag, **details), event(start + length, "return", tag, **details)]


def burst(start, count, prefix="B"):
    """So many different alarms, a second apart."""
    return [event(start + number, "alarm", f"{prefix}{number}") for number in range(count)]


def journal(*events, days=10, coverage=None):
    ordered = sorted(events, key=lambda one: one.time)
    return Journal(pl.DataFrame(ordered, schema=SCHEMA, orient="row"), tuple(coverage or [span(0, days * DAY)]))


def events_of(journal):
    return [Event(*row) for row in journal.events.iter_rows()]


KINDS = ["shelve", "unshelve", "suppress", "unsuppress", "out_of_service", "in_service", "change", "other"]
SHORT_STEPS = [0, 0, 0.5, 1, 4, 5, 10, 29, 30, 31, 60, 61]
LONG_STEPS = [10 * MINUTE, HOUR, 7 * HOUR, DAY, DAY + 1, 2 * DAY]


def random_journal(seed):
    chance = random.Random(seed)
    tags = [f"T{number}" for number in range(chance.choice([1, 2, 4, 12]))]
    conditions = chance.choice([["HI"], ["HI", "PVHI", "LO", "ODD"]])
    weights = [20, chance.choice([0, 3, 15, 15]), 6] + [chance.choice([0, 1, 2])] * len(KINDS)
    flagged, whole_tag, calm = chance.choice([0, 0.1]), chance.choice([0, 0.2]), chance.choice([0.02, 0.1, 0.3])
    events, now = [], chance.choice([0, 300, 2 * DAY])
    for kind in chance.choices(["alarm", "return", "ack", *KINDS], weights, k=chance.choice([3, 40, 150, 300])):
        now += chance.choice(LONG_STEPS if chance.random() < calm else SHORT_STEPS)
        condition = "*" if kind != "alarm" and chance.random() < whole_tag else chance.choice(conditions)
        details = {"log_only": chance.random() < 0.05, "hidden": chance.random() < flagged}
        priority = chance.choice(["Low", "High", None])
        events.append(event(now, kind, chance.choice(tags), condition, priority=priority, **details))
    periods = int(now // 600) + chance.choice([1, 1, 200])
    cuts = chance.sample(range(1, periods), 2 * chance.choice([0, 1, 2])) if periods > 5 else []
    edges = [600 * edge for edge in (0, *sorted(cuts), periods)]
    return journal(*events, coverage=[span(*pair) for pair in zip(edges[::2], edges[1::2], strict=True)])


def random_philosophy(seed):
    other = Thresholds(
        flood_start=3,
        flood_end=random.Random(seed).choice([2, 6]),
        chatter_count=4,
        chatter_within_s=3600,
        fleeting_under_s=30,
        fleeting_alone_s=10,
        stale_after_h=1,
        shelve_limit_h=7,
    )
    return {"thresholds": other if seed % 3 == 0 else Thresholds(), "aliases": {"ODD": "LO"} if seed % 2 else {}}
