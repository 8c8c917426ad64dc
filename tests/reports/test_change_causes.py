import pytest

from alarmreg.core import jobs
from alarmreg.core.services.revisions import revise
from alarmreg.dcs.services import import_snapshot
from alarmreg.evidence.services import new_evidence, record
from alarmreg.register.services import adopt_philosophy
from assessments.verdicts.change_causes import changes_among
from tests.factories import approved, calm_journal, files, import_events, work
from tests.reports.reading import Made, days_later


def last_causes(claim):
    work()
    return " ".join(changes_among(list(claim.verdicts.all()[:1]))[0].causes)


def snap(actor, setpoint, enabled="yes"):
    jobs.run_now(import_snapshot(actor, files(f"tag,condition,setpoint,enabled\nLAH-1,HI,{setpoint},{enabled}")))
    work()


@pytest.fixture
def moved(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim.alarm, values={"setpoint": 85}, seen=1))
    snap(facilitator, 85)
    snap(facilitator, 92)


def test_a_moved_setpoint_is_the_cause_on_the_page_in_the_api_and_in_the_reports(claim, moved, auditor, pages, api):
    cause = "The setpoint moved in the DCS from 85 to 92"
    assert cause in pages(auditor).get(claim.get_absolute_url()).text
    history = (
        api(auditor, "read").get(f"/api/v1/sites/works/verdicts/{claim.pk}/history/?page_size=1").json()["results"]
    )
    assert cause in history[0]["causes"][0]
    assert cause in Made(auditor).under("Changes in the period")
    assert cause in Made(auditor, kind="dossier", claim=claim).text


def test_an_audit_lists_only_the_changes_of_its_period(claim, moved, auditor):
    first = auditor.site.today()
    with days_later(31):
        assert "setpoint moved" not in Made(auditor).text
        assert "setpoint moved" in Made(auditor, since=first).text


def test_a_disabled_alarm_is_the_cause(claim, facilitator):
    snap(facilitator, "", "no")
    assert last_causes(claim).startswith("The alarm was disabled in the DCS")


def test_floods_are_the_cause_with_their_figure(claim, facilitator, console):
    floods = [
        (24 * day + beat / 3600, f"LAH-{beat + 2}", "alarm") for day in range(1, 28) for beat in range(0, 1500, 40)
    ]
    import_events(facilitator, console, calm_journal(*floods))
    causes, figures = last_causes(claim), claim.verdicts.first().inputs.console.window.figures
    assert figures.flood_time_pct > 1
    assert f"Tanks was {figures.flood_time_pct:.3g}% of the time in flood" in causes


def test_a_revision_is_the_cause_with_what_it_changed(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim, values={"process_safety_time_min": 18}, seen=1))
    assert (
        last_causes(claim)
        == "Revision 2 of the claim was approved by approver: process safety time (min) from 30 to 18."
    )


def test_a_failed_test_and_a_lapsed_one_are_told_apart(claim, facilitator):
    today = claim.site.today()
    with days_later(300):
        assert "The proof test fell due on" in last_causes(claim)
    with days_later(301):
        record(
            facilitator, [new_evidence(facilitator, alarm=claim.alarm, kind="proof_test", done_on=today, passed=True)]
        )
        assert last_causes(claim) == f"The alarm passed its proof test of {today}."
        record(
            facilitator, [new_evidence(facilitator, alarm=claim.alarm, kind="proof_test", done_on=today, passed=False)]
        )
        assert last_causes(claim) == f"The alarm failed its proof test of {today}."


def test_a_shelve_is_the_cause(claim, facilitator, console):
    import_events(facilitator, console, calm_journal((5, "LAH-1", "shelve")))
    assert last_causes(claim).startswith("The alarm was shelved from")


def test_a_new_philosophy_does_not_hide_a_lapse_that_came_with_it(claim, approver):
    with days_later(60):
        adopt_philosophy(approver, content={"limits": {"min_available_min": 26}}, seen=1, reason="Stricter")
        causes = last_causes(claim)
    assert causes.startswith("Version 2 of the philosophy was adopted.")
    assert "The journal of Tanks ends on" in causes
