"""Spans of time."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple


class Span(NamedTuple):
    """A span of time from `start` up to but not including `end`, both in UTC."""

    start: datetime
    end: datetime


def union(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The spans joined, in order and with no two touching."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start <= joined[-1].end:
            joined[-1] = Span(joined[-1].start, max(joined[-1].end, span.end))
        else:
            joined.append(span)
    return tuple(joined)
