"""Importing and listing a large register, as ratios within one run.

    python -m benchmarks.register [--alarms 50000] [--runs 1] [--workbook]

It works on sites of its own in a temporary folder. The two sides of a ratio run in turn, and the best run of each
counts. It exits with 1 if a limit is missed by the clock. CPU time is shown too, being steadier on a busy machine.
"""

import argparse
import csv
import io
import itertools
import random
import sys
from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

from alarmreg.tabular.xlsx_writer import workbook
from benchmarks.store import Plant, Ratio, in_turn, timed

SMALL = 500
PAGE_RUNS = 9
MAX_MIB = 1024
PAGES = {
    "the first page": "",
    "the last page": "page={last}",
    "one priority": "priority=High",
    "a common word": "q=pump",
    "a rare word": "q=000250",
    "one tag": "tag=LT-000250",
}
SCANS = {  # these read every alarm, so they are shown but cannot be held to the limit
    "sorted by setpoint": "sort=-setpoint",
}

Values = dict[str, Any]


def invented_alarms(count: int) -> list[Values]:
    chance = random.Random(count)
    return [
        {
            "tag": f"LT-{number:06}",
            "condition": chance.choice(["HI", "HIHI", "LO", "LOLO"]),
            "area": f"Area {chance.randrange(40)}",
            "description": f"Level of vessel {chance.randrange(10**5)}",
            "priority": chance.choice(["Low", "Medium", "High"]),
            "setpoint": round(chance.uniform(0, 100), 2),
            "units": "%",
            "on_delay_s": float(chance.randrange(30)),
            "cause": f"Transfer pump {chance.randrange(10**4)} stops, or its outlet valve sticks",
            "consequence": f"Vessel {chance.randrange(10**4)} overflows into the bund",
            "response": f"Shut inlet valve {chance.randrange(10**4)} and start the standby",
            "priority_reason": "As the last review left it",
            "severity": chance.choice(["Minor", "Major", "Severe"]),
            "time_to_respond_min": float(chance.randrange(1, 60)),
        }
        for number in range(count)
    ]


def as_file(alarms: list[Values], *, is_workbook: bool = False) -> bytes:
    headers = list(alarms[0])
    rows = [list(alarm.values()) for alarm in alarms]
    if is_workbook:
        return workbook({"Register": (headers, rows)})
    csv.writer(text := io.StringIO()).writerows([headers, *rows])
    return text.getvalue().encode()


class Sites:
    """Django is imported late, once the plant has set it up."""

    def __init__(self, plant: Plant) -> None:
        self.user = plant.actor.user
        self.numbers = itertools.count()

    def new(self) -> Any:
        from alarmreg.core.access import actor_on
        from alarmreg.core.services.sites import create_site

        name = f"site-{next(self.numbers)}"
        return actor_on(create_site(self.user, slug=name, name=name).slug, self.user)

    def imported(self, file: bytes, actor: Any = None) -> Any:
        from django.core.files.base import ContentFile

        from alarmreg.core.jobs import run_now
        from alarmreg.imports.services import import_table

        run_now(import_table(actor := actor or self.new(), "register", [ContentFile(file, name="register")]))
        return actor

    def bulk_created(self, alarms: list[Values]) -> None:
        """The rows that an import writes, with nothing read, checked or chained."""
        from django.db import transaction
        from django.utils import timezone

        from alarmreg.core.models import AuditEntry
        from alarmreg.register.models import Alarm, AlarmRevision

        site = self.new().site
        now = timezone.now()
        console = site.consoles.create(name="Main", key="MAIN")
        contents = [{name: alarm[name] for name in list(alarm)[2:]} for alarm in alarms]
        with transaction.atomic():
            records = Alarm.objects.bulk_create(
                Alarm(site=site, tag=a["tag"], condition=a["condition"], tag_key=a["tag"], condition_key=a["condition"])
                for a in alarms
            )
            AlarmRevision.objects.bulk_create(
                AlarmRevision(record=record, number=1, author=self.user, console=console, **content)
                for record, content in zip(records, contents, strict=True)
            )
            AuditEntry.objects.bulk_create(
                AuditEntry(
                    site=site,
                    sequence=100 + at,
                    at=now,
                    subject_id=str(record.pk),
                    subject=str(record),
                    changes={name: ["", str(value)] for name, value in content.items()},
                    digest="0" * 64,
                )
                for at, (record, content) in enumerate(zip(records, contents, strict=True))
            )


def listing(large: Any, small: Any, count: int) -> Iterator[Ratio]:
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    client.force_login(large.user, "django.contrib.auth.backends.ModelBackend")

    def show(actor: Any, query: str, size: int) -> None:
        response = client.get(f"/sites/{actor.site.slug}/alarms/?{query.format(last=size // 100)}")
        if b"LT-0" not in response.content:
            sys.exit(f"The list for {query!r} shows no alarm.")

    for what, query in (PAGES | SCANS).items():
        much, little = in_turn(PAGE_RUNS, partial(show, large, query, count), partial(show, small, query, SMALL))
        yield Ratio(f"{what} of {count:,} alarms / of {SMALL}", much, little, 1.5 if what in PAGES else None)


def changing(sites: Sites, large: Any, small: Any, alarms: list[Values]) -> Iterator[Ratio]:
    setpoints = itertools.count(1000)

    def change(actor: Any, own: list[Values]) -> None:
        rows = [{"tag": alarm["tag"], "condition": alarm["condition"], "setpoint": next(setpoints)} for alarm in own]
        sites.imported(as_file(rows), actor)

    much, little = in_turn(
        3, partial(change, large, alarms[:100]), partial(change, small, invented_alarms(SMALL)[:100])
    )
    yield Ratio(f"importing 100 changes to {len(alarms):,} alarms / to {SMALL}", much, little, 1.5)


def approving(actor: Any, base: Ratio) -> Iterator[Ratio]:
    from alarmreg.core.services.approval import apply_action_to_all
    from assessments.review.pending import MODELS, PendingRecords

    cost = timed(lambda: apply_action_to_all(actor, MODELS, PendingRecords(actor.site, {}).selection, "approve"))
    yield Ratio("approving them as a batch / that bulk_create", cost, base.base, None)


def peak_mib() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--alarms", type=int, default=50_000)
    parser.add_argument("--runs", type=int, default=1, help="of the import")
    parser.add_argument("--workbook", action="store_true", help="import .xlsx, not CSV")
    args = parser.parse_args()
    missed = []
    with TemporaryDirectory(prefix="alarmreg-", ignore_cleanup_errors=True) as folder:
        sites = Sites(Plant(folder))
        alarms = invented_alarms(args.alarms)
        large = []
        file = as_file(alarms, is_workbook=args.workbook)
        small = sites.imported(as_file(invented_alarms(SMALL)))
        costs = in_turn(args.runs, lambda: large.append(sites.imported(file)), lambda: sites.bulk_created(alarms))
        importing = Ratio(f"importing {args.alarms:,} alarms / a bare bulk_create", costs[0], costs[1], 5)
        if peak := peak_mib():
            print(f"{'peak memory of the whole process':52}{peak:8.0f} MiB", flush=True)
            missed += [f"Over {MAX_MIB} MiB."] if peak > MAX_MIB else []
        for what, cost, base, limit in itertools.chain(
            [importing],
            listing(large[0], small, args.alarms),
            changing(sites, large[0], small, alarms),
            approving(large[0], importing),
        ):
            wall = cost.wall_s / base.wall_s
            cpu = cost.cpu_s / base.cpu_s
            print(f"{what:52}{cost.wall_s:8.3f} s /{base.wall_s:7.3f} s ={wall:6.2f}; by CPU{cpu:6.2f}", flush=True)
            if limit and wall > limit:
                missed.append(f"Over the limit of {limit}: {what}.")
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main()
