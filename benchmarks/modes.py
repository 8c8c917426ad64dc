"""The part of `scale` that puts operating modes on a tenth of the claims. It leaves the plant as it found it."""

import statistics
from datetime import timedelta

import polars as pl
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from alarmreg.core.jobs import run_now
from alarmreg.core.services.approval import approve
from alarmreg.core.services.revisions import revise
from alarmreg.journal.services import import_journal
from alarmreg.modes.services import create_unit
from alarmreg.runtime.processes import tune_gc
from alarmreg.safety.models import Claim
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputation import recompute
from benchmarks.plant import admin
from benchmarks.store import timed
from benchmarks.verdicts import ROUNDS, change_philosophy

CYCLE = timedelta(hours=24)
DAYS = 30


def with_and_without() -> bool:
    tune_gc()
    with transaction.atomic():
        without_s = _median_cpu_s()
        count = _add_modes()
        with_s = _median_cpu_s()
        exposed = Standing.objects.filter(verdict__snapshot__exposure__measured_over="exposed_time").count()
        transaction.set_rollback(True)
    if exposed != count:
        raise RuntimeError(f"Only {exposed} of {count} claims were judged over their exposed time.")
    ratio = with_s / without_s
    print(f"Modes on {count} claims: {with_s:.1f} s of CPU against {without_s:.1f} s, {ratio:.2f} times", flush=True)
    return ratio <= 1.25


def _median_cpu_s() -> float:
    times_s = []
    recompute(admin().site)
    for _ in range(ROUNDS):
        change_philosophy()
        times_s.append(timed(lambda: recompute(admin().site)).cpu_s)
    return statistics.median(times_s)


def _add_modes() -> int:
    """Every tenth claim gets a unit of its own, which idles for half of each day with the alarm suppressed."""
    actor = admin()
    claims = list(actor.site.claims.select_related("alarm__latest__console", "scenario").order_by("pk"))[5::10]
    rows = []
    for claim in claims:
        unit = f"R-{claim.pk}"
        approve(actor, create_unit(actor, name=unit, values={"modes": ["Running", "Idle"]}), seen=1)
        changes = [
            (claim.alarm, {"mode_unit": unit, "suppressed_in_modes": ["Idle"]}),
            (claim.scenario, {"scenario_modes": ["Running"]}),
            (claim, {"mode_independent": True}),
        ]
        for record, values in changes:
            draft = revise(actor, record, values=values, seen=record.latest.number)
            approve(actor, draft, seen=draft.latest.number)
        rows += _cycles(claim, unit)
    journal = pl.DataFrame(rows, schema=["console", "time", "tag", "condition", "event"], orient="row").sort("time")
    for (console,), own in journal.partition_by("console", as_dict=True, include_key=False).items():
        run_now(import_journal(actor, [ContentFile(own.write_csv().encode(), "modes.csv")], console=console))
    return len(claims)


def _cycles(claim: Claim, unit: str) -> list[tuple[str, ...]]:
    alarm = claim.alarm
    console = alarm.latest.console.name
    first = timezone.now() - DAYS * CYCLE
    rows: list[tuple[str, ...]] = []
    for day in range(DAYS):
        running_at = (first + day * CYCLE).isoformat()
        idle_at = (first + (day + 0.5) * CYCLE).isoformat()
        rows.append((console, running_at, unit, "Running", "operating_mode"))
        rows.append((console, idle_at, unit, "Idle", "operating_mode"))
        rows.append((console, idle_at, alarm.tag, alarm.condition, "suppress"))
        if day:
            rows.append((console, running_at, alarm.tag, alarm.condition, "unsuppress"))
    return rows
