"""One site of a running installation, and the means to upset it."""

import os
import signal
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import requests

from tests.live import eventually

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


def journal(tag, alarms=5):
    now = datetime.now(UTC)
    rows = [
        f"{(now - timedelta(hours=hours, minutes=minutes)).isoformat()},{tag},HI,{event}"
        for hours in range(alarms, 0, -1)
        for minutes, event in ((10, "alarm"), (5, "return"))
    ]
    return "\n".join(["time,tag,condition,event", *rows])


class Site:
    def __init__(self, installation, inside):
        self.installation, self.inside, self.slug = installation, inside, f"site-{uuid.uuid4().hex[:8]}"
        self.trips = installation.home / "trips"
        self.trips.mkdir(exist_ok=True)
        token, self.claims = inside("new_site", self.slug)
        self.http = requests.Session()
        self.http.trust_env = False
        self.http.headers.update({"Authorization": f"Bearer {token}", "Connection": "close"})
        self.settle()

    def ask(self, method, route, **options):
        below = route if route.startswith("jobs/") else f"sites/{self.slug}/{route}"
        return self.http.request(method, f"{self.installation.url}/api/v1/{below}", timeout=60, **options)

    def send(self, text, kind="journal"):
        return self.ask("POST", f"imports/{kind}/?console=Tanks", files={"file": ("export.csv", text)})

    def upload(self, text, kind="journal"):
        response = self.send(text, kind)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def status(self, job):
        return self.ask("GET", f"jobs/{job}/").json()["status"]

    def set_safety_time(self, minutes, claim=0):
        route = f"claims/{self.claims[claim]}/"
        seen = self.ask("GET", route).json()["revision"]
        self.ask("PATCH", route, json={"revision": seen, "process_safety_time_min": minutes}).raise_for_status()
        self.ask("POST", f"{route}approve/", json={"revision": seen + 1}).raise_for_status()

    def verdicts(self):
        return self.ask("GET", "verdicts/").json()["results"]

    def outcomes(self):
        return [verdict["outcome"] for verdict in self.verdicts()]

    def hold(self, point):
        (self.trips / f"{point}.hold").touch()

    def held(self, point):
        """The file of the process that has reached the point. Removing it lets the process go on."""
        return eventually(lambda: next(self.trips.glob(f"{point}.[0-9]*"), None), f"a process at {point}")

    def kill_at(self, point):
        file = self.held(point)
        os.kill(int(file.suffix[1:]), KILL)
        file.unlink()
        self.installation.revive()

    @contextmanager
    def failing(self, point):
        """Gives a function that waits until something has failed there."""
        (self.trips / f"{point}.fail").touch()
        try:
            yield lambda: eventually((self.trips / f"{point}.failed").exists, f"a failure at {point}")
        finally:
            (self.trips / f"{point}.fail").unlink()

    def settle(self):
        eventually(lambda: self.inside("is_settled"), "every job to end and every verdict to be fresh")

    def check(self, imports=(), events=None):
        """Each of these uploads is counted once, every verdict equals a fresh judgement, and no job is stuck."""
        self.settle()
        assert [(self.status(job), self.inside("times_imported", job)) for job in imports] == [("done", 1)] * len(
            imports
        )
        assert self.inside("events", self.slug) == (events or {})
        stored, fresh = self.inside("stored_and_fresh", self.slug)
        assert stored == fresh
        assert self.inside("breaks_in_the_audit_trails") == []

    def close(self):
        self.http.close()
        for file in self.trips.iterdir():
            file.unlink()
