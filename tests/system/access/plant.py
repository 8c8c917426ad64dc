"""A site with one of everything, so that every route has a real object behind its ids."""

from datetime import timedelta
from types import SimpleNamespace

from django.contrib.auth.models import User
from django.utils import timezone

from alarmreg.attachments.services import attach
from alarmreg.core import jobs
from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import create_site, save_console, update_site
from alarmreg.core.services.tokens import create_token
from alarmreg.dcs.services import import_snapshot
from alarmreg.drills.services import draw_plan
from alarmreg.evidence import services as evidence
from alarmreg.feeds.services import report_feed
from alarmreg.journal import services as journal
from alarmreg.journal.reading import Layout
from alarmreg.modes.services import create_unit
from alarmreg.permits.services import request_permit
from alarmreg.register.saved_filters import save_filter
from alarmreg.safety.component_library import save_component, submit_component
from alarmreg.safety.services import create_scenario, make_ruling
from alarmreg.workshop.models import ActionItem
from alarmreg.workshop.services import minutes, templates, workshops
from assessments.changes.services import tick
from assessments.demo.workshop import LOW_PRESSURE
from assessments.improvement.inputs import ChosenLine, PlanRequest, ReplayRequest
from assessments.improvement.services.assignment import assign_lines
from assessments.improvement.services.calculations import request_plan, request_replay
from assessments.methods.services import save_worksheet
from assessments.modes.offers.selectors import offers_for
from assessments.performance.console_range import ConsoleRange
from assessments.rationalizing.services import start
from assessments.rationalizing.splits import split_alarm
from assessments.reports.schedules.services import create_schedule
from assessments.reports.services import request_report
from tests.conftest import member
from tests.factories import (
    approved,
    calm_journal,
    files,
    import_events,
    import_text,
    make_alarm,
    make_claim,
    permit_values,
    work,
)

ROLES = ["auditor", "facilitator", "approver", "admin"]
LAYOUT = {"columns": {"time": ["When"], "tag": ["What"]}}
WORKSHEET = {"inputs": {"median_min": 5, "behaviour": "rule"}}


def build_plant(slug):
    """Every name and text on it holds the slug, so that a leak shows."""
    site = create_site(User.objects.create_superuser(f"{slug}-owner"), slug=slug, name=slug)
    cast = {role: member(site, role, f"{slug}-{role}") for role in ROLES}
    site.memberships.filter(role="auditor").update(email=f"{slug}@example.com")
    author, approver, tag = member(site, "approver", f"{slug}-author"), cast["approver"], f"LAH-{slug}"
    console = save_console(author, name=f"{slug} tanks")
    alarm = make_alarm(author, console, tag, approver=approver, setpoint=85)
    other = make_alarm(author, console, f"{tag}-2")
    make_alarm(author, console, f"{tag}-5")
    claim = make_claim(author, alarm, slug, process_safety_time_min=18, rate_of_change_per_minute=0.67)
    claim = approved(approver, save_worksheet(author, claim, "hcr", WORKSHEET, seen=1))
    scenario = revise(author, claim.scenario, values={"description": slug}, seen=claim.scenario.latest.number)
    unit = approved(approver, create_unit(author, name=f"R-{slug}", values={"modes": ["Running", slug]}))
    rows = [(5, tag, "alarm"), (4.9, tag, "return"), (3, f"XA-{slug}", "alarm"), (2.9, f"XA-{slug}", "return")]
    for hours in range(20, 30, 2):  # two tags that go and return together, for a likely design
        for name in (f"PD-{slug}", f"TD-{slug}"):
            rows += [(hours, name, "suppress"), (hours - 1, name, "unsuppress")]
    import_events(author, console, calm_journal(*rows, tag=tag))
    snapshot = f"tag,condition,setpoint\n{tag},HI,80\n{tag}-3,HI,1\n{tag}-2.DACA,HI,1"
    jobs.run_now(import_snapshot(author, files(snapshot), console=console.name))
    preview = import_text(author, f"console,tag,condition\n{console},{tag}-4,HI", dry_run=True)
    decidable = _decidable(author, approver, console, slug)
    tick(author, console, [f"{decidable['alarm', False].pk}:1:priority"])
    split = _split(author, console, make_alarm(author, console, f"XS-{slug}"), slug)
    workshop = start(author, name=slug)
    finished = workshop.items.get(alarm__tag=f"{tag}-5")
    workshops.rationalize(author, finished, values=LOW_PRESSURE, seen=1, state="done")
    plan = draw_plan(author, name=slug, alarms=[alarm], operators=[f"{slug} A", f"{slug} B"])
    plan.runners.add(*(actor.user for actor in cast.values()))
    yesterday = site.today() - timedelta(days=1)
    test = evidence.new_evidence(author, alarm=alarm, kind="audit", done_on=yesterday, passed=True)
    report = request_report(author)
    ids = {
        "site": slug,
        "consoles": console.pk,
        "alarms": alarm.pk,
        "claims": claim.pk,
        "scenarios": scenario.pk,
        "units": unit.pk,
        "members": site.memberships.get(user=author.user).pk,
        "tokens": create_token(author, scope="read")[0].pk,
        "filters": save_filter(author, name=slug, query="status=draft").pk,
        "components": save_component(author, name=slug, failures_per_year=0.1, source=slug).pk,
        "rulings": make_ruling(author, console=console, kind="attestation", start=timezone.now(), reason=slug).pk,
        "proposals": _proposal(cast["admin"], author, slug).pk,
        "permits": request_permit(author, alarm=alarm, **permit_values(slug)).pk,
        "dcs-snapshots": site.dcs_snapshots.get().pk,
        "feeds": report_feed(author, name=slug, console=console.name, kind="sql", error=slug).pk,
        "history": site.journal_imports.last().pk,
        "layouts": journal.save_layout(author, Layout(name=slug, **LAYOUT)).pk,
        "journal-layouts": slug,
        "evidence": evidence.record(author, [test])[0].pk,
        "attachments": attach(author, alarm, file=files(slug, f"{slug}.txt")[0]).pk,
        "drills": plan.pk,
        "workshops": workshop.pk,
        "templates": templates.save_template(author, name=slug, values={"fix": slug}).pk,
        "attendees": minutes.record_attendee(author, workshop, post=slug, day=yesterday).pk,
        "actions": minutes.save_action_item(author, ActionItem(workshop=workshop), text=slug).pk,
        "jobs:uuid": preview.pk,
        "imports:uuid": preview.pk,
        "journal:uuid": site.journal_imports.last().job_id,
        "schedules": create_schedule(author, kind="audit", frequency="yearly").pk,
        "reports:uuid": report.pk,
    }
    ids |= _planned_work(author, console, slug, [f"XA-{slug}", f"XS-{slug}"])
    work()
    ids |= {alias: ids[word] for word, aliases in ALIASES.items() for alias in aliases.split()} | ALIKE_ON_EVERY_SITE
    records = {"alarm": alarm, "other": other, "claim": claim, "scenario": scenario, "decidable": decidable}
    records |= {"split": split, "unit": unit, "offer_key": offers_for(ConsoleRange(console))[0].key}
    records["recipient"] = site.memberships.get(role="auditor")
    return SimpleNamespace(site=site, cast=cast, ids=ids, console=console, yesterday=str(yesterday), **records)


def _split(author, console, alarm, slug):
    """The alarm's name has three descriptions, of which one is split off and another still can be."""
    time = timezone.now() - timedelta(hours=2)
    rows = [
        f"{(time + timedelta(minutes=5 * at)).isoformat()},{alarm.tag},HI,{event},{description}"
        for at, description in enumerate(["Level", "Pump", f"Valve {slug}"])
        for event in ("alarm", "return")
    ]
    import_events(author, console, "\n".join(["time,tag,condition,event,description", *rows]))
    return split_alarm(author, alarm, description=f"Valve {slug}")


def _planned_work(author, console, slug, tags):
    """A replay, and a plan of two lines, of which the first is taken up."""
    replay = request_replay(author, ConsoleRange(console), ReplayRequest(drafts={}))
    fixed = [{"work": "repair", "change": {"tag": tag, "condition": "HI", "remove": True}} for tag in tags]
    plan = request_plan(author, ConsoleRange(console), PlanRequest(fixed=fixed, only=()))
    jobs.run_now(plan.job)
    plan.refresh_from_db()
    lines = [ChosenLine(number=1)]
    (piece,) = assign_lines(author, plan, route="action", lines=lines, owner=slug, due_on=author.site.today()).work
    return {"replays": replay.pk, "plans": plan.pk, "planned-work": piece.pk}


def _proposal(admin, author, slug):
    """It goes on waiting after the site stops asking for a second approver."""
    update_site(admin, second_approver=True)
    proposal = submit_component(author, name=f"{slug} valve", pfd=0.01, reason=slug)
    update_site(admin, second_approver=False)
    return proposal


def _decidable(author, approver, console, slug):
    """By kind, and by whether it is settled. Those that are not have a draft on top of an approved revision."""
    found = {}
    for is_settled in (True, False):
        name = f"{slug}-{is_settled}"
        alarm, claimed = (make_alarm(author, console, f"P{n}-{name}", approver=approver) for n in "AB")
        scenario = approved(approver, create_scenario(author, name=f"spare-{name}", values={}))
        claim = make_claim(author, claimed, name, approver=approver)
        unit = approved(approver, create_unit(author, name=name, values={"modes": ["Running"]}))
        described = {"description": name}
        for record, values in [
            (alarm, {"area": name}),
            (scenario, described),
            (unit, described),
            (claim, {"t99_min": 21}),
        ]:
            changed = record if is_settled else revise(author, record, values=values, seen=1, reason=name)
            found[record.kind(), is_settled] = changed
    return found


ALIASES = {
    "consoles": "dcs-audit performance",
    "claims": "verdicts",
    "scenarios": "risks",
    "members": "people",
    "filters": "saved-filters",
    "history": "journal-imports",
    "evidence": "records",
    "drills": "drill-plans",
    "templates": "alarm-templates",
    "actions": "action-items",
    "schedules": "report-schedules",
}
ALIKE_ON_EVERY_SITE = {
    **dict.fromkeys(["position", "number", "version"], 1),
    **dict.fromkeys(["methods", "worksheets"], "hcr"),
    "remedy": "time",
    "topic": "glossary",
    "column": "cause",
}
