"""The parts of `scale` that time verdicts. Each prints its figures and says whether it met its target."""

import statistics
import time
from collections.abc import Callable

from django.core.files.base import ContentFile

from alarmreg.core.services.approval import approve
from alarmreg.core.services.revisions import revise
from alarmreg.journal.services import import_journal
from alarmreg.register.services import adopt_philosophy
from alarmreg.runtime.processes import supervised, tune_gc
from alarmreg.runtime.serve import CHILDREN
from assessments.verdicts.models import Standing, Verdict
from assessments.verdicts.recomputation import BATCH_SIZE, recompute
from benchmarks.plant import admin, journal
from benchmarks.store import timed

LARGE_IMPORT_ROWS = 5_000_000
START_UP_S = 10
ROUNDS = 5


def change_philosophy() -> None:
    current = admin().site.philosophies.latest()
    limits = {**current.content["limits"], "min_available_min": 5 + current.version / 1000}
    adopt_philosophy(admin(), content={**current.content, "limits": limits}, seen=current.version, reason="Benchmark")


def wait_until_fresh(every_s: float = 0.25, **which: object) -> None:
    site = admin().site
    deadline = time.monotonic() + 600
    while Standing.objects.of(site).filter(**which).stale(site.today()).exists():
        if time.monotonic() > deadline:
            raise TimeoutError("The verdicts stayed stale.")
        time.sleep(every_s)


def bare_insert_s() -> float:
    """Of copies of the verdicts that the last philosophy gave."""
    if failed := Standing.objects.exclude(error="").count():
        raise RuntimeError(f"{failed} claims could not be judged.")
    copies = list(Verdict.objects.filter(philosophy=admin().site.philosophies.latest()))
    for verdict in copies:
        verdict.pk = None
    return timed(lambda: Verdict.objects.bulk_create(copies, batch_size=BATCH_SIZE)).wall_s


def after_changes(who: str, catch_up: Callable[[], object]) -> tuple[float, float]:
    """The median time to catch up with a change of philosophy, and the median of its ratio to the bare insert."""
    times_s = []
    ratios = []
    for _ in range(ROUNDS):
        change_philosophy()
        times_s.append(timed(catch_up).wall_s)
        ratios.append(times_s[-1] / bare_insert_s())
    took_s = statistics.median(times_s)
    ratio = statistics.median(ratios)
    print(f"{who}: {took_s:.1f} s, {ratio:.1f} times the insert ({min(ratios):.1f} to {max(ratios):.1f})", flush=True)
    return took_s, ratio


def against_an_insert() -> bool:
    tune_gc()  # as the worker does
    _, ratio = after_changes("In this process", lambda: recompute(admin().site))
    return ratio <= 3


def two_workers() -> bool:
    took_s = {}
    for count, who in ((1, "One worker"), (2, "Two workers")):
        with supervised([["worker", "--queue=verdicts"]] * count):
            time.sleep(START_UP_S)
            took_s[count], _ = after_changes(who, wait_until_fresh)
    return took_s[2] < took_s[1]


def edit_seconds(number: int) -> float:
    """From the start of the approval until its verdict is stored."""
    actor = admin()
    claim = actor.site.claims.order_by("pk")[number * 37 % actor.site.claims.count()]
    values = {"process_safety_time_min": claim.latest.process_safety_time_min + 1}
    draft = revise(actor, claim, values=values, seen=claim.latest.number)
    start = time.perf_counter()
    approve(actor, draft, seen=draft.latest.number)
    wait_until_fresh(0.02, pk=claim.pk)
    return time.perf_counter() - start


def one_edit() -> bool:
    large = ContentFile(journal("Large", LARGE_IMPORT_ROWS, days=300), "large.csv")
    with supervised(CHILDREN):
        time.sleep(START_UP_S)
        times = {"alone": [edit_seconds(number) for number in range(10)], "during a large import": []}
        job = import_journal(admin(), [large], console=f"Large {time.time():.0f}")
        while not job.is_finished:
            times["during a large import"].append(edit_seconds(len(times["during a large import"])))
            job.refresh_from_db()
    if job.error:
        raise RuntimeError(job.error)
    for when, own in times.items():
        print(
            f"One edit {when}: median {statistics.median(own):.2f} s, longest {max(own):.2f} s of {len(own)}",
            flush=True,
        )
    return all(statistics.median(own) <= 1 for own in times.values())
