"""The definitions as plain loops over rows. Slow, and shares no code with the analysis that it checks."""

import math
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from itertools import pairwise, product
from typing import NamedTuple

from alarmreg.names import alarm_key
from tests.kpis.journals import events_of

PERIOD = timedelta(minutes=10)
NEVER, FOREVER = datetime(1900, 1, 1, tzinfo=UTC), datetime(2900, 1, 1, tzinfo=UTC)
STATES = {
    "shelved": ("shelve", "unshelve"),
    "suppressed": ("suppress", "unsuppress"),
    "out_of_service": ("out_of_service", "in_service"),
}
CHANGES = [kind for kinds in STATES.values() for kind in kinds]


class Annunciation(NamedTuple):
    time: datetime
    priority: str
    end: datetime | None
    returned: bool
    ack_s: float | None
    repeating_since: datetime
    next_event: datetime


def periods_of(coverage):
    return [start + number * PERIOD for start, end in coverage for number in range((end - start) // PERIOD)]


def joined(periods):
    spans = []
    for start in periods:
        if spans and spans[-1][1] == start:
            spans[-1][1] += PERIOD
        else:
            spans.append([start, start + PERIOD])
    return spans


def holds(spans, time):
    return any(start <= time < end for start, end in spans)


def reaches(spans, first, last):
    return any(max(first, start) < min(last, end) for start, end in spans)


def of_scope(events, whole_tag):
    return [one for one in events if (one.condition == "*") == whole_tag]


def first(events, *kinds):
    return next((one for one in events if one.kind in kinds), None)


class Plain:
    def __init__(self, journal, thresholds, aliases, until=FOREVER):
        self.thresholds, self.aliases = thresholds, aliases
        self.events = [one for one in events_of(journal) if one.time < until]
        self.periods = [start for start in periods_of(journal.coverage) if start + PERIOD <= until]
        self.has_returns = any(one.kind == "return" for one in self.events)
        self.keys = {alarm_key(one.tag, one.condition, aliases) for one in self.events}
        self.stale_after = timedelta(hours=thresholds.stale_after_h)

    def story(self, key):
        return [
            one
            for one in self.events
            if alarm_key(one.tag, one.condition, self.aliases) == key or (one.tag, one.condition) == (key.tag, "*")
        ]

    def is_proven_hidden(self, before, after):
        for (start, end), whole_tag in product(STATES.values(), (False, True)):
            began, ended = (first(of_scope(some, whole_tag), start, end) for some in (reversed(before), after))
            if began and began.kind == start and ended and ended.kind == end:
                too_long = ended.time - began.time > timedelta(hours=self.thresholds.shelve_limit_h)
                if start != "shelve" or not too_long:
                    return True
        return False

    def annunciations(self, key):
        story, found, since = self.story(key), [], None
        for place, one in enumerate(story):
            if one.kind == "return":
                since = None
            if one.kind != "alarm":
                continue
            since, after = since or one.time, story[place + 1 :]
            if one.log_only or one.hidden or self.is_proven_hidden(story[:place], after):
                continue
            following, answer = first(after, "alarm", "return"), first(after, "alarm", "ack")
            returned = bool(following and following.kind == "return")
            end = following.time if returned else None
            if not following and self.has_returns and self.periods:
                end = self.periods[-1] + PERIOD
            ack_s = (answer.time - one.time).total_seconds() if answer and answer.kind == "ack" else None
            until = following.time if following else FOREVER
            found.append(Annunciation(one.time, one.priority or "(none)", end, returned, ack_s, since, until))
        return found

    def behaviour(self, key, spans):
        heard, limits = self.annunciations(key), self.thresholds
        chattered, fleeting = False, 0
        for place, one in enumerate(heard):
            if not holds(spans, one.time):
                continue
            apart = [abs((other.time - one.time).total_seconds()) for other in heard]
            chattered |= sum(gap <= limits.chatter_within_s for gap in apart[: place + 1]) >= limits.chatter_count
            brief = one.returned and (one.end - one.time).total_seconds() < limits.fleeting_under_s
            fleeting += brief and sum(gap <= limits.fleeting_alone_s for gap in apart) == 1
        return {
            "annunciations": sum(holds(spans, one.time) for one in heard),
            "chattered": chattered,
            "times_fleeting": fleeting,
            "times_stale": sum(reaches(spans, one.time, one.end) for one in self.stale(heard)),
        }

    def stale(self, heard):
        return [one for one in heard if one.end and one.end - one.time > self.stale_after]

    def is_possibly_stale(self, key, spans):
        for one in self.annunciations(key):
            repeating = self.has_returns and one.time - one.repeating_since > self.stale_after
            if repeating and reaches(spans, one.repeating_since, one.next_event):
                return True
        opening = first(self.story(key), "alarm", "return")
        if not (spans and opening and opening.kind == "return" and opening.condition != "*"):
            return False
        return opening.time - self.periods[0] > self.stale_after and reaches(spans, self.periods[0], opening.time)

    def floods(self, counts):
        floods, flooded = 0, set()
        for start, count in counts.items():
            if start - PERIOD in flooded and count >= self.thresholds.flood_end:
                flooded.add(start)
            elif count > self.thresholds.flood_start:
                floods += 1
                flooded.add(start)
        return floods, len(flooded)

    def figures(self, periods):
        spans = joined(periods)
        stories = {key: self.annunciations(key) for key in self.keys}
        heard = [one for story in stories.values() for one in story if holds(spans, one.time)]
        counts, hours, days = dict.fromkeys(periods, 0), Counter(), defaultdict(list)
        for one in heard:
            counts[one.time.replace(minute=one.time.minute // 10 * 10, second=0, microsecond=0)] += 1
        for start, count in counts.items():
            hours[start.replace(minute=0)] += count
            days[start.date()].append(start)
        alarms = [self.behaviour(key, spans) for key in self.keys]
        floods, flooded = self.floods(counts)
        stale = [self.stale(story) for story in stories.values()]
        stale_by_day = [
            sum(any(reaches(day, one.time, one.end) for one in episodes) for episodes in stale)
            for day in map(joined, days.values())
        ]

        def ratio(part, whole):
            return part / len(whole) if whole else None

        def needs_returns(value):
            return value if self.has_returns else None

        return {
            "covered_periods": len(periods),
            "annunciated": len(heard),
            "per_10min": ratio(len(heard), periods),
            "per_hour": ratio(6 * len(heard), periods),
            "per_day": ratio(144 * len(heard), periods),
            "peak_10min": max(counts.values(), default=0),
            "peak_sliding_10min": max(
                (sum(a.time <= b.time < a.time + PERIOD for b in heard) for a in heard), default=0
            ),
            "periods_over_10_pct": ratio(100 * sum(count > 10 for count in counts.values()), periods),
            "hours_over_30_pct": ratio(100 * sum(count > 30 for count in hours.values()), hours),
            "floods": floods,
            "flood_time_pct": ratio(100 * flooded, periods),
            "top10_pct": ratio(100 * sum(sorted(one["annunciations"] for one in alarms)[-10:]), heard),
            "chattering_alarms": sum(one["chattered"] for one in alarms),
            "fleeting_alarms": needs_returns(sum(one["times_fleeting"] > 0 for one in alarms)),
            "stale_alarms": needs_returns(sum(one["times_stale"] > 0 for one in alarms)),
            "stale_on_a_day": needs_returns(max(stale_by_day, default=0)),
            "hidden": sum(one.kind == "alarm" and holds(spans, one.time) for one in self.events) - len(heard),
            "priority_mix": dict(Counter(one.priority for one in heard)),
        }

    def ack_p95_s(self, periods):
        spans, waits = joined(periods), defaultdict(list)
        for key in self.keys:
            for one in self.annunciations(key):
                if holds(spans, one.time) and one.ack_s is not None:
                    waits[one.priority].append(one.ack_s)
        return {priority: sorted(times)[math.ceil(95 * len(times) / 100) - 1] for priority, times in waits.items()}

    def hidden_intervals(self, key, closures):
        """(state, start, end, last seen), in the order in which they were seen."""
        story, found = self.story(key), []

        def lost(state, start, following, seen):
            ends = [following.time if following else FOREVER, *(time for time in closures if time > seen)]
            found.append((state, start, min(ends), seen))

        def since(time, until):
            """A state whose start is not known reaches back no further than a closure."""
            return max([time, *(closure for closure in closures if closure <= until)])

        def is_flagged(one):
            return one.hidden and one.kind not in ("shelve", "suppress", "out_of_service")

        def clearing(events, kinds=("alarm", *CHANGES)):
            return next((one for one in events if one.kind in kinds and not is_flagged(one)), None)

        for place, one in enumerate(story):
            before, after = story[:place][::-1], story[place + 1 :]
            for state, (start, end) in STATES.items():
                previous, following = (
                    first(of_scope(some, one.condition == "*"), start, end) for some in (before, after)
                )
                if one.kind == end:
                    found.append((state, since(previous.time if previous else NEVER, one.time), one.time, one.time))
                elif one.kind == start:
                    lost(state, one.time, following, one.time)
            if is_flagged(one):
                plain_row = clearing(after, ["alarm", *(end for _, end in STATES.values())])
                lost(
                    "flagged",
                    since(clearing(before).time if clearing(before) else NEVER, one.time),
                    plain_row,
                    one.time,
                )
        return found

    def conduct(self, key, spans, closures):
        intervals = self.hidden_intervals(key, closures)
        edges = sorted({time for one in intervals for time in one[1:3]} | {time for one in spans for time in one})
        pieces = [(start, end) for start, end in pairwise(edges) if holds(spans, start)]
        hidden = [(start, end) for start, end in pieces if holds([one[1:3] for one in intervals], start)]
        total, part = (sum((end - start).total_seconds() for start, end in some) for some in (pieces, hidden))
        still_open = [one for one in intervals if one[2] == FOREVER]
        since = max((one[3] for one in still_open), default=None)
        states = {one[0].replace("flagged", "suppressed") for one in still_open if one[3] == since}
        last = first(reversed(self.story(key)), "alarm")
        return self.behaviour(key, spans) | {
            "possibly_stale": self.is_possibly_stale(key, spans),
            "hidden_share": part / total if total else 0,
            "hidden_state": states or {None},
            "hidden_since": since,
            "hidden_is_doubtful": False,  # these journals have no hints
            "last_activation_log_only": bool(last and last.log_only),
        }

    def window(self, days, reach_days, excluded):
        left = [one for one in self.periods if not any(start <= one and one + PERIOD <= end for start, end in excluded)]
        return [one for one in left if left[-1] + PERIOD - one <= timedelta(days=reach_days)][-days * 144 :]


def without(spans, holes):
    edges = sorted({time for one in (*spans, *holes) for time in one})
    return [(a, b) for a, b in pairwise(edges) if holds(spans, a) and not holds(holes, a)]
