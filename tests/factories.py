"""Records for tests, made through the services."""

from datetime import timedelta

from django.core.files.base import ContentFile
from django.utils import timezone

from alarmreg.core import jobs
from alarmreg.core.models import Job, Site
from alarmreg.core.services import approval
from alarmreg.imports.services import import_table
from alarmreg.journal.services import import_journal
from alarmreg.register.services import create_alarm
from alarmreg.safety.questions import GATES
from alarmreg.safety.services import create_claim
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputation import recompute

ALARM = {
    "priority": "High",
    "cause": "The pump stops",
    "consequence": "The tank overfills",
    "response": "Shut the inlet",
}

# 25 minutes available, against the 14.8 that it needs.
CLAIM = {
    "claimed_pfd": 0.1,
    "process_safety_time_min": 30,
    "action_time_min": 5,
    "dead_time_min": 2,
    "t99_min": 20,
    "alarm_pfd": 0.0183,
    "response_pfd": 0.0271,
    "proof_test_interval_months": 12,
    **dict.fromkeys(GATES, True),
}


def approved(approver, record):
    return approval.approve(approver, record, seen=record.latest.number) if approver else record


def make_alarm(author, console, tag="LAH-1", *, approver=None, condition="HI", **values):
    values = {**ALARM, "console": console, **values}
    return approved(approver, create_alarm(author, tag=tag, condition=condition, values=values))


def make_claim(author, alarm, scenario="S-1", *, approver=None, **values):
    values = {**CLAIM, "proof_tested_on": author.site.today() - timedelta(days=100), **values}
    return approved(approver, create_claim(author, alarm=alarm, scenario=scenario, values=values))


def permit_values(text="The transmitter is replaced", *, hours=8):
    return {"reason": text, "compensating_measures": f"Rounds: {text}", "end": timezone.now() + timedelta(hours=hours)}


def files(text, name="file.csv"):
    return [ContentFile(text.encode() if isinstance(text, str) else text, name=name)]


def import_text(actor, text, kind="register", **options):
    """The finished job."""
    return jobs.run(import_table(actor, kind, files(text), **options).pk)


def calm_journal(*more, days=31, tag="LAH-1"):
    """A native journal that ends now and annunciates nothing but `more`: (hours ago, tag, event)."""
    now = timezone.now()
    rows = [*((hours, tag, "other") for hours in range(0, days * 24 + 1, 12)), *more]
    lines = [f"{(now - timedelta(hours=hours)).isoformat()},{tag},HI,{event}" for hours, tag, event in rows]
    return "\n".join(["time,tag,condition,event", *sorted(lines)])


def import_events(actor, console, text):
    return jobs.run_now(import_journal(actor, files(text), console=console.name))


def work():
    """Do what the worker would: the queued jobs, then the stale verdicts."""
    for job in Job.objects.filter(status="queued").order_by("created_at"):
        jobs.run(job.pk)
    for site in Site.objects.all():
        recompute(site)


def standing(claim):
    return Standing.objects.get(claim=claim)


def judged(claim):
    """The claim's judgement, once the worker has caught up."""
    work()
    return standing(claim).judgement
