"""Importing into the event store and reading from it, as ratios within one run.

    python -m benchmarks.store [--rows 10000000] [--batches 1440] [--runs 3]

It works on a site of its own in a temporary folder. The two sides of a ratio run in turn, and the best run of each
counts. It exits with 1 if a limit is missed by the clock. CPU time is shown too, being steadier on a busy machine.
"""

import argparse
import io
import itertools
import os
import sys
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import django
import polars as pl

from benchmarks.generator import TIME_FORMAT, USUAL_ROWS_A_DAY, native_journal, write_native

END = datetime(2024, 12, 31, tzinfo=UTC)
MONTH_START = datetime(2024, 12, 1, tzinfo=UTC)
Work = Callable[[], object]


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float


class Ratio(NamedTuple):
    what: str
    cost: Cost
    base: Cost
    limit: float | None


def timed(work: Work) -> Cost:
    wall = time.perf_counter()
    cpu = time.process_time()
    work()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def in_turn(runs: int, *works: Work) -> list[Cost]:
    costs = [[timed(work) for work in works] for _ in range(runs)]
    return [Cost(*map(min, zip(*own, strict=True))) for own in zip(*costs, strict=True)]


def history(days: int, *, end: datetime = END, seed: int = 0) -> pl.DataFrame:
    return native_journal(round(days * USUAL_ROWS_A_DAY), days=days, start=end - timedelta(days=days), seed=seed)


class Plant:
    """A site, and what its server and worker do. Django is imported late, once the settings can be read."""

    def __init__(self, home: str) -> None:
        os.environ.update(
            ALARMREG_HOME=home,
            DJANGO_SETTINGS_MODULE="alarmreg.settings",
            DATABASE_URL="",
            CELERY_BROKER_URL="memory://localhost",
        )
        django.setup()
        from django.contrib.auth.models import User
        from django.core.management import call_command

        from alarmreg.core.access import actor_on
        from alarmreg.core.services.sites import create_site

        call_command("migrate", verbosity=0)
        user = User.objects.create(username="benchmark", is_superuser=True)
        self.actor = actor_on(create_site(user, slug="benchmark", name="Benchmark").slug, user)

    def upload(self, journal: Path | bytes, console: str) -> None:
        from django.core.files import File

        from alarmreg.core.jobs import run_now
        from alarmreg.journal.services import import_journal

        with journal.open("rb") if isinstance(journal, Path) else io.BytesIO(journal) as file:
            run_now(import_journal(self.actor, [File(file, "journal.csv")], console=console))

    def post(self, rows: list[dict[str, Any]], console: str, start: datetime, end: datetime) -> None:
        from alarmreg.core.jobs import run_now
        from alarmreg.journal.services import import_batch

        run_now(import_batch(self.actor, rows, console=console, start=start, end=end))

    def compact(self, console: str) -> None:
        from alarmreg.journal.store.compaction import compact

        compact(self.actor.site.consoles.get(name=console))

    def read_month(self, name: str) -> None:
        from alarmreg.common.spans import Span
        from alarmreg.journal import store

        console = self.actor.site.consoles.get(name=name)
        store.fingerprint(console)
        store.coverage(console)
        store.load(console, Span(MONTH_START, END))


def as_csv(journal: pl.DataFrame) -> bytes:
    return journal.write_csv(datetime_format=TIME_FORMAT).encode()


def importing(plant: Plant, folder: Path, rows: int, runs: int) -> Iterator[Ratio]:
    large = folder / "large.csv"
    small = folder / "small.csv"
    names = map(str, itertools.count())
    for path, count in ((large, rows), (small, rows // 10)):
        write_native(history(round(count / USUAL_ROWS_A_DAY)).head(count), path)
    read, much, little = in_turn(
        runs,
        lambda: pl.read_csv(large).with_columns(pl.col("time").str.to_datetime("%Y-%m-%dT%H:%M:%S%.f%:z")),
        lambda: plant.upload(large, next(names)),
        lambda: plant.upload(small, next(names)),
    )
    yield Ratio(f"importing {rows:,} rows / a bare read", much, read, 4)
    yield Ratio("importing them / a tenth as many", much, little, 12)
    yield Ratio("the compaction that follows / a bare read", timed(lambda: plant.compact("0")), read, None)


def adding_a_day(plant: Plant, runs: int) -> Iterator[Ratio]:
    for console, stretches in (("old", 36), ("young", 1)):
        for back in range(stretches):
            plant.upload(as_csv(history(31, end=END + timedelta(days=5 - 31 * back), seed=back)), console)
        plant.compact(console)
    days = [as_csv(history(1, end=END + timedelta(days=6 + number), seed=number)) for number in range(runs)]
    waiting = {"old": iter(days), "young": iter(days)}

    def add(console: str) -> None:
        plant.upload(next(waiting[console]), console)
        plant.compact(console)

    old, young = in_turn(runs, lambda: add("old"), lambda: add("young"))
    yield Ratio("adding a day to three years / to a month", old, young, 1.5)


def reading_batches(plant: Plant, batches: int, runs: int) -> Iterator[Ratio]:
    month = history(30)
    start = END - timedelta(minutes=batches)
    plant.upload(as_csv(month), "filed")
    plant.upload(as_csv(month.filter(pl.col("time") < start)), "batched")
    for edges in itertools.pairwise(start + timedelta(minutes=number) for number in range(batches + 1)):
        rows = month.filter(pl.col("time").is_between(*edges, closed="left"))
        plant.post(rows.with_columns(pl.col("time").dt.to_string(TIME_FORMAT)).to_dicts(), "batched", *edges)
        plant.compact("batched")
    batched, filed = in_turn(runs, lambda: plant.read_month("batched"), lambda: plant.read_month("filed"))
    yield Ratio(f"reading a month with {batches:,} batches / as one file", batched, filed, None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--batches", type=int, default=1440, help="of a minute each; at most 43,000")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    missed = []
    with TemporaryDirectory(prefix="alarmreg-", ignore_cleanup_errors=True) as folder:
        plant = Plant(folder)
        for what, cost, base, limit in itertools.chain(
            importing(plant, Path(folder), args.rows, args.runs),
            adding_a_day(plant, 3 * args.runs),
            reading_batches(plant, args.batches, 10 * args.runs),
        ):
            wall = cost.wall_s / base.wall_s
            cpu = cost.cpu_s / base.cpu_s
            print(f"{what:52}{cost.wall_s:8.3f} s /{base.wall_s:7.3f} s ={wall:6.2f}; by CPU{cpu:6.2f}", flush=True)
            if limit and wall > limit:
                missed.append(f"Over the limit of {limit}: {what}.")
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main()
