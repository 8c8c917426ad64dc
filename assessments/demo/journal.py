"""The invented plant's journal. Each day has its own seed, so a later export overlaps an earlier one exactly."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from random import Random

from assessments.demo.plant import Point, Row, points

HOUR = 3600
DAY = 86_400
MAX_EPISODE = timedelta(days=4)
SHARE_BY_PRIORITY = {"Low": 8.0, "Medium": 2.5, "High": 1.2, "Critical": 0.3}

# The work that brought Tank farm within its targets, and how many bursts a day each alarm had until then.
TANK_WORK_DONE_AGO = timedelta(days=91)
TANK_CHATTERERS = {"PAL-233": 18, "PAH-210": 13}

# The work that was done on Utilities before the demo was loaded.
WORK_DONE_AGO = timedelta(days=35)
CURED = "PDAH-313"
RELAPSED = "PT-311"
RELAPSED_AGO = timedelta(days=12)

# What annunciates when the main cooling water pump trips.
TRIP = "XA-333"
FOLLOWERS = (
    "PAL-333",
    "PAL-334",
    "TAH-321",
    "TAH-322",
    "TAH-323",
    "FAL-351",
    "FAL-352",
    "FAL-354",
    "TAH-351",
    "TAH-352",
)

# When LAH-202 came in a flood. That is before the window, so only `flood_on_demand` sees it.
FLOODED_DAYS_AGO = (52.75, 44.5, 36.25)


@dataclass(frozen=True)
class ConsoleProfile:
    """How well one console's alarm system behaves."""

    per_hour: float
    upsets_a_day: float
    ack_s: float
    chatterers: dict[str, float] = field(default_factory=dict)  # tag: bursts a day
    stuck: tuple[str, ...] = ()
    unregistered: tuple[str, ...] = ()
    bad_values: dict[str, float] = field(default_factory=dict)  # tag: times a day
    trips_a_day: float = 0


CONSOLE_PROFILES = {
    "Reactors": ConsoleProfile(3.2, 0.06, 12),
    "Tank farm": ConsoleProfile(6, 0.15, 20, {"PAL-207": 4, "PAH-252": 1.5, "LAH-206": 0.2}, ("VAH-236",)),
    "Utilities": ConsoleProfile(
        5.5,
        0.2,
        45,
        {"FAL-353": 14, "LAH-302": 7, "PDAH-312": 9, "PAL-337": 3, CURED: 10},
        ("CAH-321", "TAH-303", "PDAH-355", "VAH-340", "CAH-302", "PDAH-311"),
        ("XA-391", "XA-392", "XA-395"),
        {"AT-322": 70, RELAPSED: 32},
        2,
    ),
}


@cache
def _points_on(console: str) -> dict[str, Point]:
    return {point.tag: point for point in points() if point.console == console}


@cache
def _everyday_alarms(console: str) -> tuple[list[Point], list[float]]:
    """The alarms that annunciate for no special reason, and the weight of each."""
    special = (*CONSOLE_PROFILES[console].stuck, TRIP, *FOLLOWERS)
    everyday = []
    weights = []
    for tag, point in _points_on(console).items():
        is_quiet = point.claim or point.template["kind"] == "batch"  # `batches` has the rows of those
        if not is_quiet and tag not in special:
            everyday.append(point)
            weights.append(SHARE_BY_PRIORITY[point.priority] * Random(tag).lognormvariate(0, 0.8))
    return everyday, weights


class Day:
    """One console's events that begin on one day."""

    def __init__(self, console: str, day: date, mended: Collection[str] = ()) -> None:
        self.console = console
        self.mended = mended
        self.health = CONSOLE_PROFILES[console]
        self.random = Random(f"{console} {day}")
        self.midnight = datetime.combine(day, time(), UTC)
        self.points = _points_on(console)
        self.busy_until: dict[str, float] = {}
        self.rows: list[Row] = []

    def events(self) -> list[Row]:
        random = self.random
        health = self.health
        everyday, weights = _everyday_alarms(self.console)
        count = round(24 * health.per_hour * random.uniform(0.7, 1.3))
        episodes = []
        for point in random.choices(everyday, weights, k=count):
            episodes.append((random.uniform(0, DAY), point.tag, 10 + random.lognormvariate(5.5, 1)))
        episodes += [*self.upsets(everyday), *self.nuisances(), *self.bad_values(), *self.trips()]
        episodes += self.former_chatter()
        for start, tag, length in sorted(episodes):
            self.episode(start, tag, length)
        if health.chatterers and random.random() < 0.3:
            unclaimed = [tag for tag in health.chatterers if not self.points[tag].claim]
            tag = random.choice(unclaimed)
            start = random.uniform(0, DAY)
            self.add(start, tag, "shelve")
            self.add(start + 8 * HOUR, tag, "unshelve")
        return self.rows

    def times(self, a_day: float) -> list[float]:
        count = int(a_day) + (self.random.random() < a_day % 1)
        return [self.random.uniform(0, DAY) for _ in range(count)]

    def upsets(self, everyday: list[Point]) -> Iterator[tuple[float, str, float]]:
        """The episodes of the day's upsets, in which a trip sets off the alarms of neighbouring equipment."""
        for start in self.times(self.health.upsets_a_day):
            first = self.random.randrange(len(everyday) - 40)
            for point in self.random.sample(everyday[first : first + 40], self.random.randint(18, 38)):
                yield start + self.random.expovariate(1 / 330), point.tag, self.random.uniform(300, 2400)

    def nuisances(self) -> Iterator[tuple[float, str, float]]:
        random = self.random
        for tag, bursts in self.health.chatterers.items():
            for start in self.times(0 if tag in self.mended else bursts):
                for repeat in range(random.randint(3, 7)):
                    yield start + 19 * repeat, tag, random.uniform(3, 12)
        for at, tag in enumerate(self.health.stuck):
            if (self.midnight.toordinal() + at) % 5 == 0:
                yield random.uniform(0, DAY), tag, random.uniform(1.5, 3.9) * DAY
        for tag in self.health.unregistered:
            for start in self.times(2):
                yield start, tag, random.uniform(1, 4)

    def former_chatter(self) -> Iterator[tuple[float, str, float]]:
        """It has a seed of its own, so the rest of the day is the same with it or without."""
        for tag, bursts in TANK_CHATTERERS.items():
            if tag in self.points and tag not in self.mended:
                random = Random(f"{tag} {self.midnight}")
                for _ in range(bursts):
                    start = random.uniform(0, DAY)
                    for repeat in range(random.randint(3, 7)):
                        yield start + 19 * repeat, tag, random.uniform(3, 12)

    def bad_values(self) -> Iterator[tuple[float, str, float]]:
        for tag, times_a_day in self.health.bad_values.items():
            for start in self.times(0 if tag in self.mended else times_a_day):
                yield start, tag, self.random.uniform(20, 200)

    def trips(self) -> Iterator[tuple[float, str, float]]:
        if not self.health.trips_a_day:
            return
        for start in self.times(self.health.trips_a_day):
            yield start, TRIP, self.random.uniform(1300, 1700)
            for tag in FOLLOWERS:
                yield start + self.random.uniform(10, 200), tag, self.random.uniform(300, 1000)

    def episode(self, start: float, tag: str, length: float) -> None:
        if start > self.busy_until.get(tag, -1):
            self.busy_until[tag] = start + length + 1
            self.add(start, tag, "alarm")
            if (wait := self.health.ack_s * self.random.lognormvariate(0, 0.8)) < length:
                self.add(start + wait, tag, "ack")
            self.add(start + length, tag, "return")

    def add(self, second: float, tag: str, event: str) -> None:
        point = self.points.get(tag)
        fault = "BADPV" if tag in self.health.bad_values else "FAULT"
        self.rows.append(
            {
                "time": self.midnight + timedelta(seconds=round(second)),
                "console": self.console,
                "tag": tag,
                "condition": point.template["condition"] if point else fault,
                "event": event,
                "priority": point.priority if point else "Low",
            }
        )


def journal_rows(start: datetime, end: datetime, *, is_first: bool) -> list[Row]:
    first_day = (start - MAX_EPISODE).date()
    rows = []
    for console in CONSOLE_PROFILES:
        for offset in range((end.date() - first_day).days + 1):
            day = first_day + timedelta(days=offset)
            mended = _mended_on(day, end.date()) if is_first else [*TANK_CHATTERERS, CURED]
            rows += Day(console, day, mended).events()
    if is_first:
        rows += incidents(end.date())
    in_range = [row for row in rows if start <= row["time"] <= end]
    return sorted(in_range, key=lambda row: row["time"])


def _mended_on(day: date, loaded_on: date) -> list[str]:
    mended: list[str] = []
    if day >= loaded_on - TANK_WORK_DONE_AGO:
        mended += TANK_CHATTERERS
    if day >= loaded_on - WORK_DONE_AGO:
        mended.append(CURED)
    if loaded_on - WORK_DONE_AGO <= day < loaded_on - RELAPSED_AGO:
        mended.append(RELAPSED)
    return mended


def incidents(today: date) -> list[Row]:
    """What has lately happened to claimed alarms."""
    tanks = Day("Tank farm", today)
    tanks.add(-3.4 * DAY, "LAH-211", "shelve")
    tanks.add(-16.6 * DAY, "LAH-214", "out_of_service")
    tanks.add(-14.4 * DAY, "LAH-214", "in_service")
    for tag, days_ago in (("LAH-202", 21.3), ("LAH-202", 8.7)):
        tanks.add(-days_ago * DAY, tag, "alarm")
        tanks.add(-days_ago * DAY + 14, tag, "ack")
        tanks.add(-days_ago * DAY + HOUR, tag, "return")
    for days_ago in FLOODED_DAYS_AGO:
        start = -days_ago * DAY
        for order, tag in enumerate(_neighbours(tanks)):
            tanks.add(start + 12 * order, tag, "alarm")
            tanks.add(start + 12 * order + HOUR / 2, tag, "return")
        tanks.add(start + 150, "LAH-202", "alarm")
        tanks.add(start + 250, "LAH-202", "ack")
        tanks.add(start + HOUR, "LAH-202", "return")
    return tanks.rows


def _neighbours(tanks: Day) -> list[str]:
    """The alarms that a misrouted transfer sets off together with LAH-202."""
    unclaimed = [tag for tag, point in tanks.points.items() if not point.claim]
    return unclaimed[:18]
