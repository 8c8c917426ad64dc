"""The part of `scale` in which 20 people and an export job use a real server for a minute, on loopback."""

import math
import os
import random
import re
import statistics
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import Any

import requests
from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from alarmreg.core.access import actor_on
from alarmreg.core.jobs import unfinished
from alarmreg.core.services.tokens import create_token
from benchmarks.plant import SITE, admin
from benchmarks.verdicts import START_UP_S, wait_until_fresh
from tests.live import eventually, serving

PEOPLE = 20
DURATION_S = 60
THINKING_S = (1, 5)
OVERVIEW_AIM = 2  # times a claim's page
LATER = re.compile(r'id="remedies" hx-get="(.*?)"')


class Caller:
    """One user, with a browser's login for pages and a token for the API. It notes how long each request takes."""

    def __init__(self, name: str, scope: str) -> None:
        user, _ = User.objects.get_or_create(username=name)
        admin().site.memberships.get_or_create(user=user, role="approver")
        self.token = create_token(actor_on(SITE, user), scope=scope)[1]
        (client := Client()).force_login(user, "django.contrib.auth.backends.ModelBackend")
        self.http = requests.Session()
        self.url = ""
        self.chance = random.Random(name)
        self.http.trust_env = False
        self.http.cookies.update({key: cookie.value for key, cookie in client.cookies.items()})
        self.times: list[tuple[str, float]] = []

    def page(self, what: str, route: str) -> None:
        """And then its remedies, if it has a browser fetch them."""
        if later := LATER.search(self._ask(what, "GET", f"/sites/{SITE}/{route}").text):
            self._ask("remedies", "GET", later[1])

    def api(self, what: str, method: str, route: str, body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"}
        return self._ask(what, method, f"/api/v1/sites/{SITE}/{route}", json=body, headers=headers).json()

    def _ask(self, what: str, method: str, route: str, **options: Any) -> requests.Response:
        start = time.perf_counter()
        response = self.http.request(method, self.url + route, timeout=120, allow_redirects=False, **options)
        self.times.append((what, time.perf_counter() - start))
        if response.status_code >= 300:
            raise RuntimeError(f"{method} {route} gave {response.status_code}: {response.text[:300]}")
        return response


def person(caller: Caller, claims: list[tuple[int, int, str]], until: float) -> None:
    while time.sleep(caller.chance.uniform(*THINKING_S)) or time.monotonic() < until:
        claim, alarm, tag = caller.chance.choice(claims)
        pages = {
            "overview": "",
            "claims": "claims/",
            "claim": f"claims/{claim}/",
            "search": f"alarms/?q={tag}",
            "alarm": f"alarms/{alarm}/",
        }
        (what,) = caller.chance.choices([*pages, "edit"], weights=[1, 2, 5, 2, 5, 5])
        if what == "edit":
            seen = caller.api("read", "GET", f"claims/{claim}/")
            change = {"revision": seen["revision"], "process_safety_time_min": seen["process_safety_time_min"] + 1}
            draft = caller.api("edit", "PATCH", f"claims/{claim}/", change)
            caller.api("approve", "POST", f"claims/{claim}/approve/", {"revision": draft["revision"]})
        else:
            caller.page(what, pages[what])


def export_job(caller: Caller, consoles: list[str], until: float) -> None:
    """A batch every two seconds, for each console in turn."""
    for console in consoles * DURATION_S:
        if time.monotonic() > until:
            return
        times = [(timezone.now() - timedelta(seconds=60 - second)).isoformat() for second in range(20)]
        rows = [
            {"time": at, "tag": f"{console}-LIC-1001", "condition": "HI", "event": ("alarm", "return")[number % 2]}
            for number, at in enumerate(times)
        ]
        caller.api("batch", "POST", f"events/?console={console}", rows)
        time.sleep(2)


def work() -> bool:
    site = admin().site
    began = timezone.now()
    claims = list(site.claims.order_by("pk").values_list("pk", "alarm", "alarm__tag"))
    consoles = list(site.consoles.filter(name__startswith="C").values_list("name", flat=True))
    sender = Caller("export", "ingest")
    people = [Caller(f"person-{number}", "write") for number in range(PEOPLE)]
    inherited = {name: os.environ[name] for name in ("DATABASE_URL", "CELERY_BROKER_URL")}
    with serving(settings.HOME, **inherited) as server, ThreadPoolExecutor(PEOPLE + 1) as pool:
        for caller in (sender, *people):
            caller.url = server.url
        time.sleep(START_UP_S)
        until = time.monotonic() + DURATION_S
        runs = [pool.submit(person, caller, claims[number::PEOPLE], until) for number, caller in enumerate(people)]
        runs.append(pool.submit(export_job, sender, consoles, until))
        errors = [str(error) for run in runs if (error := run.exception())]
        eventually(lambda: not unfinished().exists(), "the jobs to end")
        wait_until_fresh()
    errors += site.jobs.filter(created_at__gt=began, status="failed").values_list("error", flat=True)
    errors += site.claims.exclude(standing__error="").values_list("standing__error", flat=True)
    figures = report([noted for caller in (sender, *people) for noted in caller.times])
    ratios = [overview / claim for overview, claim in zip(figures["overview"], figures["claim"], strict=True)]
    print(f"The overview against a claim's page: median {ratios[0]:.1f} times, 95th percentile {ratios[1]:.1f} times")
    print(f"{len(errors)} errors", *errors[:10], sep="\n")
    return not errors and max(ratios) <= OVERVIEW_AIM


def report(times: list[tuple[str, float]]) -> dict[str, tuple[float, float]]:
    """Print and return the median and the 95th percentile of each kind of request."""
    figures = {}
    by_kind = defaultdict(list)
    for what, took_s in times:
        by_kind["all"].append(took_s)
        by_kind[what].append(took_s)
    for what, own in by_kind.items():
        p95_s = sorted(own)[math.ceil(0.95 * len(own)) - 1]
        median_s = statistics.median(own)
        print(f"{what:10}{len(own):5} requests: median {median_s:6.2f} s, 95th percentile {p95_s:6.2f} s")
        figures[what] = (median_s, p95_s)
    return figures
