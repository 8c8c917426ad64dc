"""Putting the invented plant on record as its people would: by import, edit and approval, over four months."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from django.core.cache import cache
from django.core.files.base import ContentFile
from django.utils import timezone

from alarmreg.attachments.services import attach
from alarmreg.core.access import Actor
from alarmreg.core.jobs import run, run_now
from alarmreg.core.services import approval, revisions
from alarmreg.core.services.tokens import create_token
from alarmreg.dcs.services import import_snapshot
from alarmreg.drills.models import DrillPlan
from alarmreg.drills.services import draw_plan, record_drill
from alarmreg.evidence.intervals import months_after
from alarmreg.imports.services import import_table
from alarmreg.journal import store
from alarmreg.safety.component_library import add_generic_components, save_component
from assessments.demo import changes, improvement, plant, study
from assessments.demo.batches import batch_rows, record_the_designs
from assessments.demo.clock import morning_of
from assessments.demo.exports import Exports, as_csv, journal_table, post_journal, post_snapshot
from assessments.demo.journal import TANK_WORK_DONE_AGO, WORK_DONE_AGO, journal_rows
from assessments.demo.permits import issue_a_permit_for_two_days, issue_todays_permit
from assessments.demo.plant import BASELINE_DAYS_AGO
from assessments.demo.second_opinions import add_second_opinions
from assessments.demo.workshop import hold_workshop
from assessments.overview.site_summaries import take_tally
from assessments.verdicts.recomputation import recompute

JOURNAL_LENGTH = timedelta(days=60)  # the most that is added to a demo that was left alone
OVERLAP = timedelta(hours=6)
FIRST_JOURNAL_LENGTH = timedelta(days=31)
MONTHLY_DAYS_AGO = (BASELINE_DAYS_AGO, 91, 63, 35)
BETWEEN_MONTHS_DAYS_AGO = (77, 49, 21)
FORTNIGHTLY_DAYS_AGO = (*MONTHLY_DAYS_AGO, *BETWEEN_MONTHS_DAYS_AGO)
DRILLS_HELD = 36
DRILLS_BEGAN_DAYS_AGO = 240
DAYS_BETWEEN_DRILLS = 6

Event = Callable[[], object]


def load_plant(facilitator: Actor, approver: Actor) -> None:
    """Live through the plant's past, and then through today. The site must be older than the baseline."""
    site = facilitator.site
    today = site.today()
    journal_start = site.start_of(today - timedelta(days=BASELINE_DAYS_AGO) - FIRST_JOURNAL_LENGTH)
    exports = Exports(facilitator, journal_start)
    events = _past_events(facilitator, approver, exports)
    judged_days_ago = _judged_days_ago(today)
    for days_ago in sorted({*events, *judged_days_ago}, reverse=True):
        with morning_of(today - timedelta(days=days_ago)):
            for event in events[days_ago]:
                event()
            if days_ago in judged_days_ago:
                recompute(site)
                take_tally(site)
    cache.clear()  # by the true clock, all of it has expired

    exports.deliver_journal()
    exports.deliver_evidence()
    improvement.check_the_work(facilitator)
    post_snapshot(facilitator, study.DCS_DRIFT)
    attach_documents(facilitator)
    issue_todays_permit(facilitator, approver)
    break_an_export_job(facilitator)
    hold_workshop(facilitator)
    recompute(site)
    improvement.plan_todays_work(facilitator)


def _past_events(facilitator: Actor, approver: Actor, exports: Exports) -> defaultdict[int, list[Event]]:
    """What was done on each day, in order, by how many days ago that was."""
    today = facilitator.site.today()
    moved_setpoint = {changes.MOVED_IN_THE_DCS: {"setpoint": changes.MOVED_SETPOINT}}
    story: list[tuple[int, Event]] = [
        (BASELINE_DAYS_AGO, partial(_load_the_baseline, facilitator, approver, today)),
        *[(days_ago, exports.deliver_journal) for days_ago in MONTHLY_DAYS_AGO],
        # A batch reactor's mode would become unknown if its journal came only once a month.
        *[(days_ago, partial(exports.deliver_journal, "Reactors")) for days_ago in BETWEEN_MONTHS_DAYS_AGO],
        *[(days_ago, exports.deliver_evidence) for days_ago in FORTNIGHTLY_DAYS_AGO],
        *[(days_ago, partial(_record_drills, facilitator)) for days_ago in FORTNIGHTLY_DAYS_AGO],
        (BASELINE_DAYS_AGO, partial(post_snapshot, facilitator, {})),
        (BASELINE_DAYS_AGO, partial(improvement.plan_the_tank_farms_work, facilitator)),
        (91, partial(record_the_designs, facilitator, approver)),
        (TANK_WORK_DONE_AGO.days, partial(improvement.do_the_work, facilitator, approver, "MOC-0401")),
        (77, partial(add_second_opinions, facilitator, approver)),
        (63, partial(post_snapshot, facilitator, moved_setpoint)),
        (63, partial(improvement.plan_the_utilities_work, facilitator)),
        (49, partial(changes.refuse_the_moved_setpoint, facilitator, approver)),
        (35, partial(changes.lower_a_setpoint, facilitator, approver)),
        (WORK_DONE_AGO.days, partial(improvement.do_the_work, facilitator, approver, "MOC-0408")),
        (35, partial(post_snapshot, facilitator, {})),
        (21, partial(make_changes, facilitator, approver)),
        (10, partial(_post_the_nightly_snapshot, facilitator)),
        (9, partial(_post_the_nightly_snapshot, facilitator)),
        (4, partial(issue_a_permit_for_two_days, facilitator, approver)),
    ]
    events = defaultdict(list)
    for days_ago, event in story:
        events[days_ago].append(event)
    return events


def _judged_days_ago(today: date) -> set[int]:
    """The days on which the claims are judged and the site is counted. To do so daily would take too long.

    Whatever changes a verdict must happen on one of them, or the verdict would be stale on the days that follow.
    """
    tested_on = today - timedelta(days=plant.CLAIM_OVERRIDES["LAH-204"]["tested_days_ago"])
    lapsed_on = months_after(tested_on, plant.PROOF_TEST_INTERVAL_MONTHS) + timedelta(days=1)
    return {*FORTNIGHTLY_DAYS_AGO, (today - lapsed_on).days}


def _load_the_baseline(facilitator: Actor, approver: Actor, loaded_on: date) -> None:
    add_generic_components(approver)
    save_component(approver, name="Radar level gauge", failures_per_year=0.004, source="The works' own failure records")
    run_now(import_table(approver, "scenarios", as_csv("lopa.csv", study.scenario_rows())))
    run_now(import_table(approver, "register", as_csv("register.csv", plant.baseline_rows(loaded_on))))
    improvement.attest_utilities(approver)
    hold_drills(facilitator, began_days_ago=DRILLS_BEGAN_DAYS_AGO - BASELINE_DAYS_AGO)


def extend_journal(actor: Actor) -> None:
    """Bring the journal up to now, as an export job would."""
    now = timezone.now()
    ends = []
    for console in actor.site.consoles.filter(name="Reactors"):
        ends += [span.end for span in store.coverage(console)]
    start = now - JOURNAL_LENGTH
    if ends:
        if now - max(ends) <= OVERLAP:
            return
        start = max(start, max(ends) - OVERLAP)
    rows = journal_rows(start, now, is_first=not ends)
    if actor.site.units.exists():  # a demo that an earlier release loaded has no batch reactors
        rows += batch_rows(start, now)
    post_journal(actor, journal_table(rows), start, now)


def hold_drills(facilitator: Actor, began_days_ago: int = DRILLS_BEGAN_DAYS_AGO) -> None:
    """A plan that comes to be two thirds through, with one response too slow."""
    site = facilitator.site
    alarms = list(site.alarms.filter(claims__retired=False, tag__startswith="TAHH"))
    operators = []
    for shift in "ABCDE":
        for desk in (1, 2, 3):
            operators.append(f"Shift {shift}, board operator {desk}")
    start = site.today() - timedelta(days=began_days_ago)
    draw_plan(facilitator, name="Reactor quench", alarms=alarms, operators=operators, starts_on=start)
    _record_drills(facilitator)


def _record_drills(facilitator: Actor) -> None:
    """Record the drills that have been held since the last time."""
    plan = DrillPlan.objects.get(site=facilitator.site)
    for drill in plan.drills.filter(number__lte=DRILLS_HELD, done_on=None):
        done_on = plan.starts_on + timedelta(days=DAYS_BETWEEN_DRILLS * drill.number)
        if done_on <= facilitator.site.today():
            took_min = drill.mart_min + 2 if drill.number == 11 else 2.5 + drill.number * 7 % 11 / 2
            record_drill(facilitator, drill, was_right=True, took_min=took_min, done_on=done_on)


def attach_documents(facilitator: Actor) -> None:
    """The sheet of the proof test that failed, and a link to that alarm's P&ID."""
    test = facilitator.site.evidence.get(alarm__tag="PAH-122", kind="proof_test")
    sheet = study.PROOF_TEST_SHEET.format(test=test)
    file = ContentFile(sheet.encode(), name=f"{test.reference}.txt")
    attach(facilitator, test, file=file, description="Test sheet")
    attach(facilitator, test.alarm, link="https://documents.example/drawings/PID-120", description="P&ID 120")


def _post_the_nightly_snapshot(facilitator: Actor) -> None:
    run_now(import_snapshot(_export_job(facilitator), as_csv("reactors.csv", _reactor_settings(facilitator))))


def break_an_export_job(facilitator: Actor) -> None:
    """The nightly snapshot, which stopped nine days ago, comes back with a file that cannot be read."""
    unreadable = {**_reactor_settings(facilitator)[0], "setpoint": "#VALUE!"}
    run(import_snapshot(_export_job(facilitator), as_csv("reactors.csv", [unreadable])).pk)


def _export_job(facilitator: Actor) -> Actor:
    name = "Reactors nightly snapshot"
    token = facilitator.site.tokens.filter(name=name).first()
    if token is None:
        token, _ = create_token(facilitator, scope="ingest", name=name)
    return replace(facilitator, token=token)


def _reactor_settings(facilitator: Actor) -> list[plant.Row]:
    settings = study.dcs_rows(plant.register_rows(facilitator.site.today()))
    return [row for row in settings if row["console"] == "Reactors"]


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
