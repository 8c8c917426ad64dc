"""A small invented plant, worked through REST alone. It starts with LAH-101 credited on the console Tanks."""

from datetime import timedelta
from functools import cached_property
from urllib.parse import urlencode

from django.utils import timezone
from rest_framework.test import APIClient

from alarmreg.core.services.tokens import create_token
from tests.factories import ALARM, CLAIM, work
from tests.reports.reading import Pdf

TAG = "LAH-101"
HEADER = "time,tag,condition,event,priority,value"
SNAPSHOT = f"tag,condition,setpoint,priority,enabled\n{TAG},HI,80,High,yes"
STUDY = {"initiating_per_year": 0.1, "tolerable_per_year": 0.02}


def ago(**length):
    return timezone.now() - timedelta(**length)


def row(time, event, tag=TAG, condition="HI", priority="", value=""):
    return f"{time.isoformat()},{tag},{condition},{event},{priority},{value}"


def routine(start, end, every=timedelta(hours=3)):
    """Rows that annunciate nothing: 56 a week, which is enough to give the console a character."""
    return [row(start + step * every, "other", "PUMP-1", "") for step in range((end - start) // every)] + [
        row(end, "other", "PUMP-1", "")
    ]


def alarms(start, end, per_hour):
    """Of 50 other alarms in turn."""
    every = timedelta(hours=1) / per_hour
    return [row(start + step * every, "alarm", f"XA-{step % 50}") for step in range((end - start) // every)]


class Caller:
    def __init__(self, actor, scope="write"):
        self.secret = create_token(actor, scope=scope, days=3650)[1]
        self.base = f"/api/v1/sites/{actor.site.slug}/"

    @cached_property
    def client(self):
        return APIClient(headers={"Authorization": f"Bearer {self.secret}"})

    def __getstate__(self):
        """A copy makes a client of its own."""
        return {"secret": self.secret, "base": self.base}

    def get(self, route):
        return self._checked(self.client.get(self.base + route))

    def post(self, route, /, **body):
        return self._checked(self.client.post(self.base + route, body, format="json"))

    def patch(self, route, /, **body):
        return self._checked(self.client.patch(self.base + route, body, format="json"))

    def upload(self, kind, text, **options):
        """The finished job."""
        address = f"{self.base}imports/{kind}/?{urlencode(options)}"
        return self.finished(self._checked(self.client.post(address, text, content_type="text/csv")))

    def finished(self, job):
        work()
        job = self._checked(self.client.get(f"/api/v1/jobs/{job['id']}/"))
        assert job["status"] == "done", job["error"]
        return job

    def _checked(self, answer):
        assert answer.status_code < 300, answer.content
        return answer.json() if answer.content else None


class Works:
    def __init__(self, facilitator, approver, admin, *, journal=True, alarm=(), claim=()):
        self.facilitator = Caller(facilitator)
        self.approver = Caller(approver)
        self.admin = Caller(admin)
        self.export_job = Caller(facilitator, "ingest")
        self.console = self.facilitator.post("consoles/", name="Tanks")["id"]
        values = {**ALARM, "tag": TAG, "condition": "HI", "console": "Tanks", "setpoint": 80, **dict(alarm)}
        self.alarm = self.approve("alarms", self.facilitator.post("alarms/", **values)["id"])
        values = {**CLAIM, "proof_tested_on": str(ago(days=100).date()), **dict(claim)}
        made = self.facilitator.post("claims/", alarm=self.alarm, scenario="S-1", **values)
        self.claim = self.approve("claims", made["id"])
        self.scenario = self.facilitator.get("scenarios/")["results"][0]["id"]
        if journal:
            self.journal(*routine(ago(days=31), ago()))

    def approve(self, kind, pk):
        self.approver.post(f"{kind}/{pk}/approve/", revision=self.revision(kind, pk))
        return pk

    def revision(self, kind, pk):
        return self.facilitator.get(f"{kind}/{pk}/")["revision"]

    def draft(self, kind, pk, **values):
        self.facilitator.patch(f"{kind}/{pk}/", revision=self.revision(kind, pk), reason="A change", **values)

    def change(self, kind, pk, **values):
        self.draft(kind, pk, **values)
        self.approve(kind, pk)

    def journal(self, *rows, console="Tanks", **options):
        return self.export_job.upload("journal", "\n".join([HEADER, *sorted(rows)]), console=console, **options)

    def empty_batch(self, start, end, console="Tanks"):
        span = {"from": start.isoformat(), "to": end.isoformat()}
        self.export_job.finished(self.export_job.post("events/", console=console, events=[], **span))

    def snapshot(self, text=SNAPSHOT, console="Tanks", **options):
        return self.export_job.upload("dcs-config", text, console=console, **options)

    def rule(self, kind, start, end=None, *, on_alarm=True, console="Tanks"):
        times = {"start": start.isoformat(), "end": end and end.isoformat()}
        alarm = self.alarm if on_alarm else None
        return self.approver.post("rulings/", kind=kind, console=console, alarm=alarm, reason="Seen", **times)

    def adopt(self, **content):
        version = self.approver.get("philosophies/")["results"][0]["version"]
        self.approver.post("philosophies/", version=version, content=content, reason="Our own")

    def verdict(self):
        work()
        verdict = self.facilitator.get(f"verdicts/{self.claim}/")
        assert not verdict["stale"]
        assert not verdict["error"]
        return verdict

    def outcome(self):
        return self.verdict()["outcome"]

    def check(self, name):
        return next(check for check in self.verdict()["checks"] if check["id"] == name)

    def observed(self):
        return {one["fact"]: one["value"] for one in self.verdict()["observations"]}

    def offered_rulings(self):
        steps = [step for remedy in self.verdict()["remedies"] for step in remedy["steps"]]
        return [step["ruling"] for step in steps if step["ruling"]]

    def record(self, ruling):
        """As a remedy has filled it in."""
        self.approver.post("rulings/", **{**ruling, "start": ruling["start"] or ago().isoformat()})

    def risk(self):
        work()
        return self.facilitator.get(f"risks/{self.scenario}/")

    def notices(self):
        work()
        return {notice["kind"]: notice["text"] for notice in self.facilitator.get("notices/")["results"]}

    def audit(self):
        job = self.facilitator.finished(self.facilitator.post("reports/", kind="audit"))
        return Pdf(self.facilitator.client.get(job["result"]["url"]).getvalue())
