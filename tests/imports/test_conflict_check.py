"""An import plans while others work, and holds the site's lock only to write."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from alarmreg.core import audit
from alarmreg.core.services.revisions import revise
from alarmreg.imports.plans import ImportPlan
from alarmreg.register.services import adopt_philosophy
from tests.factories import import_text, make_alarm


@pytest.fixture
def meanwhile(monkeypatch):
    """`meanwhile(*deeds)` does one after each plan is made, and gives the list of the plans."""

    def arrange(*deeds):
        plans, waiting, finish = [], iter(deeds), ImportPlan.finish

        def finishing(plan):
            finish(plan)
            plans.append(plan)
            next(waiting, lambda: None)()

        monkeypatch.setattr(ImportPlan, "finish", finishing)
        return plans

    return arrange


def test_a_preview_takes_no_lock_and_writes_nothing(facilitator, monkeypatch):
    monkeypatch.delattr(audit, "lock_site")
    with CaptureQueriesContext(connection) as queries:
        assert import_text(facilitator, "tag,console,claimed_pfd\nA,New,0.1", dry_run=True).status == "done"
    assert not [query for query in queries if query["sql"].startswith('INSERT INTO "core_console"')]


def test_work_on_other_alarms_does_not_disturb_it(facilitator, console, meanwhile):
    plans = meanwhile(lambda: make_alarm(facilitator, console, "B"))
    assert (import_text(facilitator, "tag,setpoint\nA,1").error, len(plans)) == ("", 1)


def test_it_builds_on_what_was_written_meanwhile_and_in_the_end_makes_others_wait(facilitator, console, meanwhile):
    plans = meanwhile(
        lambda: make_alarm(facilitator, console, "A", units="bar"),
        lambda: revise(facilitator, facilitator.site.alarms.get(), values={"area": "North"}, seen=1),
    )
    assert (import_text(facilitator, "tag,condition,setpoint\nA,HI,1").error, len(plans)) == ("", 3)
    revision = facilitator.site.alarms.get().latest
    assert (revision.number, revision.units, revision.area, revision.setpoint) == (3, "bar", "North", 1)


def test_a_philosophy_adopted_meanwhile_counts(approver, console, meanwhile):
    make_alarm(approver, console, "A")
    meanwhile(lambda: adopt_philosophy(approver, content={"condition_aliases": {"up": "HI"}}, seen=1, reason="Ours"))
    assert import_text(approver, "tag,condition,setpoint\nA,up,1").result["alarms"]["changed"] == 1


def test_a_study_links_an_alarm_that_was_added_meanwhile(facilitator, console, meanwhile):
    meanwhile(lambda: make_alarm(facilitator, console))
    import_text(facilitator, "Scenario,IPL tag,IPL PFD\nS-1,LAH-1,0.1", "scenarios")
    assert str(facilitator.site.claims.get()) == "LAH-1 HI in S-1"


def test_an_alarm_can_move_to_a_console_that_is_new(facilitator, console):
    make_alarm(facilitator, console, "A")
    import_text(facilitator, "tag,condition,console\nA,HI,Boilers\nB,HI,boilers")
    assert [alarm.latest.console.name for alarm in facilitator.site.alarms.all()] == ["Boilers"] * 2
    assert facilitator.site.audit_entries.first().changes["console"] == ["", "Boilers"]
