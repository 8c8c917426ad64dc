"""The audit report of a large site against that of a small one, as a ratio within one run.

    python -m benchmarks.reports [--claims 500] [--seed 0]

The small site is a tenth of the large. Each 50 claims have a console of their own with a month of journal, and about a
third of the claims fall short, so that remedies are sought. The job makes the PDF and the workbook, in a fresh process
whose peak memory is taken (on Unix). It exits with 1 if a limit is missed. The ratio is of CPU time, which a busy
machine does not distort.
"""

import argparse
import csv
import io
import os
import random
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, date, datetime, timedelta
from multiprocessing import get_context
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import django

from benchmarks.generator import TIME_FORMAT, native_journal

CLAIMS_A_CONSOLE = 50
JOURNAL_ROWS = 6000
MAX_RATIO = 12
MAX_MIB = 1024


class Cost(NamedTuple):
    pages: int
    wall_s: float
    cpu_s: float
    peak_mib: float


def register(claims: int, seed: int) -> bytes:
    from alarmreg.safety.questions import GATES

    chance = random.Random(seed)
    today = datetime.now(UTC).date()
    rows = [{**_claim(number, chance, today), **dict.fromkeys(GATES, "yes")} for number in range(claims)]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _claim(number: int, chance: random.Random, today: date) -> dict[str, object]:
    return {
        "console": f"Console {number // CLAIMS_A_CONSOLE}",
        "tag": f"LAHH-{number}",
        "condition": "HI",
        "description": f"Level in vessel {number}",
        "priority": "High",
        "setpoint": chance.randint(60, 95),
        "cause": f"Pump {number} stops",
        "consequence": f"Vessel {number} overfills",
        "response": f"Shut inlet {number}",
        "status": "approved",
        "scenario": f"S-{number}",
        "claimed_pfd": 0.1,
        "process_safety_time_min": round(chance.uniform(10, 50), 1),
        "action_time_min": chance.randint(1, 5),
        "dead_time_min": 2,
        "alarm_pfd": round(chance.uniform(0.005, 0.03), 4),
        "response_pfd": round(chance.uniform(0.005, 0.03), 4),
        "proof_tested_on": today - timedelta(days=chance.randint(1, 400)),
        "proof_test_interval_months": 12,
    }


def load(claims: int, seed: int) -> None:
    from django.contrib.auth.models import User
    from django.core.files.base import ContentFile
    from django.core.management import call_command

    from alarmreg.core.access import actor_on
    from alarmreg.core.jobs import run_now
    from alarmreg.core.services.sites import create_site
    from alarmreg.imports.services import import_table
    from alarmreg.journal.services import import_journal
    from alarmreg.safety.services import make_ruling
    from assessments.verdicts.recomputation import recompute

    call_command("migrate", verbosity=0)
    user = User.objects.create_superuser("benchmark")
    now = datetime.now(UTC)
    actor = actor_on(create_site(user, slug="benchmark", name="Benchmark").slug, user)
    run_now(import_table(actor, "register", [ContentFile(register(claims, seed), name="register.csv")]))
    for number, console in enumerate(actor.site.consoles.all()):
        events = native_journal(JOURNAL_ROWS, days=31, seed=seed + number, start=now - timedelta(days=32))
        journal = ContentFile(events.write_csv(datetime_format=TIME_FORMAT).encode(), name="journal.csv")
        run_now(import_journal(actor, [journal], console=console.name))
        make_ruling(actor, kind="attestation", console=console, start=now, reason="The journal's alarms are invented")
    recompute(actor.site)


def report() -> Cost:
    from django.contrib.auth.models import User

    from alarmreg.core.access import actor_on
    from alarmreg.core.jobs import run_now
    from alarmreg.runtime.processes import tune_gc
    from assessments.reports.services import request_report

    tune_gc()  # as the worker does
    job = request_report(actor_on("benchmark", User.objects.get()))
    wall = time.perf_counter()
    cpu = time.process_time()
    pages = run_now(job)["pages"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(pages, time.perf_counter() - wall, time.process_time() - cpu, peak)


def in_a_fresh_process(work: Callable[..., Any], *arguments: int) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn"), initializer=django.setup) as pool:
        return pool.submit(work, *arguments).result()


def measure(claims: int, seed: int) -> Cost:
    with TemporaryDirectory(prefix="alarmreg-benchmark-") as home:
        os.environ.update(ALARMREG_HOME=home)
        in_a_fresh_process(load, claims, seed)
        cost: Cost = in_a_fresh_process(report)
    print(
        f"{claims:>5} claims: {cost.pages} pages, {cost.wall_s:.1f} s, {cost.cpu_s:.1f} s of CPU, {cost.peak_mib:.0f} MiB"
    )
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--claims", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    os.environ.update(
        DJANGO_SETTINGS_MODULE="alarmreg.settings", DATABASE_URL="", CELERY_BROKER_URL="memory://localhost"
    )
    small, large = (measure(claims, options.seed) for claims in (options.claims // 10, options.claims))
    ratio = large.cpu_s / small.cpu_s
    print(
        f"{ratio:.1f} times the CPU time (at most {MAX_RATIO}), and {large.wall_s / small.wall_s:.1f} times by the clock"
    )
    sys.exit(ratio > MAX_RATIO or large.peak_mib > MAX_MIB)


if __name__ == "__main__":
    main()
