"""Putting the invented plant on record as its people would: by import, edit and approval."""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from django.core.files.base import ContentFile
from django.utils import timezone

from alarmreg.attachments.services import attach
from alarmreg.core.access import Actor
from alarmreg.core.jobs import run, run_now
from alarmreg.core.services import approval, revisions
from alarmreg.core.services.tokens import create_token
from alarmreg.dcs.services import import_snapshot
from alarmreg.drills.services import draw_plan, record_drill
from alarmreg.evidence.services import import_evidence
from alarmreg.imports.services import import_table
from alarmreg.journal import store
from alarmreg.journal.services import import_journal
from alarmreg.safety.component_library import add_generic_components, save_component
from assessments.demo import plant, study
from assessments.demo.batches import batch_rows, record_the_designs
from assessments.demo.improvement import do_last_months_work, plan_todays_work
from assessments.demo.journal import CURED, journal_rows
from assessments.demo.permits import issue_permits
from assessments.demo.second_opinions import add_second_opinions
from assessments.demo.workshop import hold_workshop
from assessments.verdicts.recomputation import recompute

JOURNAL_LENGTH = timedelta(days=60)


def as_csv(name: str, rows: Iterable[plant.Row]) -> list[ContentFile[bytes]]:
    rows = list(rows)
    text = io.StringIO()
    headers: plant.Row = {}
    for row in rows:
        headers |= row
    writer = csv.DictWriter(text, list(headers))
    writer.writeheader()
    writer.writerows(rows)
    return [ContentFile(text.getvalue().encode(), name=name)]


def load_plant(facilitator: Actor, approver: Actor) -> None:
    today = approver.site.today()
    add_generic_components(approver)
    save_component(approver, name="Radar level gauge", failures_per_year=0.004, source="The works' own failure records")
    run_now(import_table(approver, "scenarios", as_csv("lopa.csv", study.scenario_rows())))
    run_now(import_table(approver, "register", as_csv("register.csv", plant.register_rows(today))))
    record_the_designs(facilitator, approver)
    add_second_opinions(facilitator, approver)
    extend_journal(facilitator)
    hold_drills(facilitator)
    cured_settings = do_last_months_work(facilitator, approver)
    recompute(approver.site)
    run_now(import_evidence(facilitator, as_csv("maintenance.csv", study.evidence_rows(today))))
    settings = []
    for row in study.dcs_rows(plant.register_rows(today)):
        settings.append(row | cured_settings if row["tag"] == CURED else row)
    run_now(import_snapshot(facilitator, as_csv("dcs-configuration.csv", settings)))
    attach_documents(facilitator)
    make_changes(facilitator, approver)
    issue_permits(facilitator, approver)
    break_an_export_job(facilitator)
    hold_workshop(facilitator)
    recompute(approver.site)
    plan_todays_work(facilitator)


def extend_journal(actor: Actor) -> None:
    """Bring the journal up to now, as an export job would."""
    now = timezone.now()
    ends = []
    for console in actor.site.consoles.filter(name="Reactors"):
        ends += [span.end for span in store.coverage(console)]
    overlap = timedelta(hours=6)
    start = now - JOURNAL_LENGTH
    if ends:
        if now - max(ends) <= overlap:
            return
        start = max(start, max(ends) - overlap)
    rows = journal_rows(start, now, is_first=not ends)
    if actor.site.units.exists():  # a demo that an earlier release loaded has no batch reactors
        rows = sorted([*rows, *batch_rows(start, now)], key=lambda row: row["time"])
    run_now(import_journal(actor, as_csv(f"journal-{now:%Y-%m-%d}.csv", rows)))


def hold_drills(facilitator: Actor) -> None:
    """A plan that is two thirds through, with one response too slow."""
    site = facilitator.site
    alarms = list(site.alarms.filter(claims__retired=False, tag__startswith="TAHH"))
    operators = []
    for shift in "ABCDE":
        for desk in (1, 2, 3):
            operators.append(f"Shift {shift}, board operator {desk}")
    start = site.today() - timedelta(days=240)
    plan = draw_plan(facilitator, name="Reactor quench", alarms=alarms, operators=operators, starts_on=start)
    for drill in plan.drills.all()[:36]:
        took_min = drill.mart_min + 2 if drill.number == 11 else 2.5 + drill.number * 7 % 11 / 2
        record_drill(
            facilitator, drill, was_right=True, took_min=took_min, done_on=start + timedelta(days=6 * drill.number)
        )


def attach_documents(facilitator: Actor) -> None:
    """The sheet of the proof test that failed, and a link to that alarm's P&ID."""
    test = facilitator.site.evidence.get(alarm__tag="PAH-122", kind="proof_test")
    sheet = study.PROOF_TEST_SHEET.format(test=test)
    file = ContentFile(sheet.encode(), name=f"{test.reference}.txt")
    attach(facilitator, test, file=file, description="Test sheet")
    attach(facilitator, test.alarm, link="https://documents.example/drawings/PID-120", description="P&ID 120")


def break_an_export_job(facilitator: Actor) -> None:
    """A nightly snapshot that stopped nine days ago, and came back today with a file that cannot be read."""
    token, _ = create_token(facilitator, scope="ingest", name="Reactors nightly snapshot")
    export_job = replace(facilitator, token=token)
    settings = study.dcs_rows(plant.register_rows(facilitator.site.today()))
    rows = [row for row in settings if row["console"] == "Reactors"]
    for days_ago in (10, 9):
        taken_at = timezone.now() - timedelta(days=days_ago)
        job = import_snapshot(export_job, as_csv("reactors.csv", rows), taken_at=taken_at)
        run_now(job)
        facilitator.site.jobs.filter(pk=job.pk).update(created_at=taken_at)  # the one thing that no service can do
    run(import_snapshot(export_job, as_csv("reactors.csv", [{**rows[0], "setpoint": "#VALUE!"}])).pk)


def make_changes(facilitator: Actor, approver: Actor) -> None:
    """Make one change that costs a credit, and submit another that would restore one."""
    claims = facilitator.site.claims
    faster = revisions.revise(
        facilitator,
        claims.get(alarm__tag="LAH-203"),
        values={"process_safety_time_min": 18, "rate_of_change_per_minute": 0.67},
        seen=1,
        reason="The new import pump fills T-203 more than twice as fast",
    )
    approval.approve(approver, faster, seen=2, reference="MOC-0412")
    trained = revisions.revise(
        facilitator,
        claims.get(alarm__tag="PAH-123"),
        values={"trained": True},
        seen=1,
        reason="All five shifts have now been trained",
    )
    approval.submit(facilitator, trained, seen=2)
