"""A site may ask for a second approver on rulings, the philosophy and components."""

from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from time_machine import travel

from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import create_site, update_site
from alarmreg.proposals.selectors import asked_for_second_approver
from alarmreg.register.models import policy_of
from alarmreg.register.services import adopt_philosophy
from alarmreg.safety.component_library import add_generic_components, save_component
from alarmreg.safety.services import make_ruling
from tests.conftest import member
from tests.factories import approved, calm_journal, import_events, judged, make_alarm
from tests.fixture_cache import built_once
from tests.review.test_philosophy import as_posted

PAGES = "/sites/works/"
REST = "/api/v1/sites/works/"
REQUESTS = {
    "rulings": {"console": "Tanks", "kind": "attestation", "start": "2026-01-05T08:00Z", "reason": "Kept in the DCS"},
    "philosophies": {"version": 1, "content": {"limits": {"min_available_min": 60}}, "reason": "Stricter"},
    "components": {"name": "Valve", "pfd": 0.01, "reason": "From our records"},
}
of_each_kind = pytest.mark.parametrize("route", REQUESTS)


@pytest.fixture
@built_once
def second(site):
    return member(site, "approver", "second")


@pytest.fixture
def valve(approver):
    return save_component(approver, name="Valve", pfd=0.01)


@pytest.fixture
@built_once
def asking(admin, console):
    update_site(admin, second_approver=True)


def propose(client, route, **changed):
    response = client.post(f"{REST}{route}/", REQUESTS[route] | changed)
    assert response.status_code == 202, response.text
    return response.json()


def decide(client, proposal, decision, **body):
    return client.post(f"{REST}proposals/{proposal['id']}/{decision}/", body)


def listed(client, route):
    return client.get(f"{REST}{route}/").json()["results"]


@of_each_kind
def test_by_default_one_approver_is_enough(route, console, approver, api):
    client = api(approver)
    response = client.post(f"{REST}{route}/", REQUESTS[route])
    assert response.status_code == 201
    assert response.json()["second_approver"] is None
    assert listed(client, "proposals") == []


@of_each_kind
def test_it_comes_into_force_under_both_names_when_another_approver_accepts_it(route, asking, approver, second, api):
    client = api(approver)
    before = listed(client, route)
    proposal = propose(client, route)
    assert listed(client, route) == before

    accepted = decide(api(second), proposal, "accept", comment="Checked").json()
    assert (accepted["status"], accepted["decided_by"], accepted["comment"]) == ("accepted", "second", "Checked")
    saved = listed(client, route)[0]
    author = {"rulings": "approver", "philosophies": "author", "components": "changed_by"}[route]
    assert (saved[author], saved["second_approver"]) == ("approver", "second")

    entries = approver.site.audit_entries.exclude(subject_type="token")
    acceptance, change, request = entries[:3]
    assert (request.action, request.reason) == ("made", REQUESTS[route]["reason"])
    assert (change.actor.split()[0], change.changes["proposed_by"]) == ("second", ["", "approver"])
    assert (acceptance.action, acceptance.reason) == ("accepted", "Checked")
    assert decide(api(second), proposal, "accept").status_code == 409


@of_each_kind
def test_its_author_cannot_accept_it_whatever_the_settings_become(route, asking, admin, facilitator, api):
    client = api(admin)
    before = listed(client, route)
    proposal = propose(client, route)
    update_site(admin, self_approval=True, second_approver=False)
    assert decide(api(admin), proposal, "accept").status_code == 403
    assert decide(api(facilitator), proposal, "accept").status_code == 403
    assert listed(client, route) == before


def test_no_service_takes_one_persons_word_even_from_an_actor_older_than_the_setting(approver, console, asking):
    assert not approver.site.second_approver
    attempts = [
        lambda: make_ruling(approver, console=console, kind="attestation", start=timezone.now(), reason="Mine"),
        lambda: adopt_philosophy(approver, content={"limits": {"window_days": 40}}, seen=1, reason="Mine"),
        lambda: save_component(approver, name="Valve", pfd=0.01),
        lambda: add_generic_components(approver),
    ]
    for attempt in attempts:
        with pytest.raises(PermissionDenied, match="second approver"):
            attempt()


def test_a_closure_restores_the_credit_only_once_it_is_accepted(claim, asking, facilitator, approver, second, api):
    import_events(facilitator, claim.alarm.latest.console, calm_journal((3, "LAH-1", "out_of_service"), days=1))
    start = timezone.now() - timedelta(hours=2.9)
    proposal = propose(api(approver), "rulings", kind="closure", alarm=claim.alarm_id, start=start.isoformat())
    assert judged(claim).outcome == "not_credited"
    decide(api(second), proposal, "accept")
    assert judged(claim).outcome == "credited"
    assert approver.site.rulings.get().start == start


def test_a_philosophy_moves_verdicts_only_once_it_is_accepted(claim, asking, approver, second, api, pages):
    proposal = propose(api(approver), "philosophies")
    assert [(each["old"], each["new"]) for each in proposal["differences"]] == [("2", "60")]
    assert "1 claim would no longer be credited" in pages(second).get(f"{PAGES}review/proposals/{proposal['id']}/").text
    assert judged(claim).outcome == "credited"
    decide(api(second), proposal, "accept")
    assert judged(claim).outcome == "not_credited"


def test_a_component_moves_verdicts_only_once_it_is_accepted(claim, valve, asking, facilitator, approver, second, api):
    values = {"response_components": ["Valve"], "response_pfd": None}
    approved(approver, revise(facilitator, claim, values=values, seen=1))
    proposal = api(approver).patch(f"{REST}components/{valve.pk}/", {"pfd": 0.5, "reason": "It sticks"}).json()
    assert proposal["differences"] == [{"field": "PFD", "old": "0.01", "new": "0.5"}]
    assert judged(claim).outcome == "credited"
    decide(api(second), proposal, "accept")
    assert judged(claim).supported_pfd > 0.5


@pytest.mark.parametrize(
    ("route", "other", "said"),
    [
        ("philosophies", {"content": {"limits": {"window_days": 40}}}, "philosophy version 2 is now in force"),
        ("components", {"name": "VALVE", "pfd": 0.02}, "approver has added the component VALVE"),
    ],
)
def test_a_stale_proposal_is_refused_and_can_be_rejected(route, other, said, asking, approver, second, api):
    author, reviewer = api(approver), api(second)
    stale = propose(author, route)
    decide(reviewer, propose(author, route, **other), "accept")
    in_force = listed(author, route)
    refusal = decide(reviewer, stale, "accept")
    assert refusal.status_code == 409
    assert said in refusal.json()["error"]["message"]
    assert listed(author, route) == in_force
    assert said in author.get(f"{REST}proposals/?status=waiting").json()["results"][0]["why_stale"]
    assert decide(reviewer, stale, "reject", comment="Overtaken").json()["status"] == "rejected"


def test_a_change_to_any_field_of_a_component_makes_a_proposal_stale(valve, asking, admin, approver, second, api):
    proposal = api(approver).patch(f"{REST}components/{valve.pk}/", {"pfd": 0.001, "reason": "New make"}).json()
    update_site(admin, second_approver=False)
    save_component(admin, valve, test_interval_months=6)
    assert "admin has changed the component Valve" in decide(api(second), proposal, "accept").text
    assert approver.site.components.get().pfd == 0.01


def test_a_ruling_on_settings_is_stale_once_others_are_approved(asking, console, facilitator, approver, second, api):
    alarm = make_alarm(facilitator, console, approver=approver, setpoint=80)
    proposal = propose(api(approver), "rulings", kind="settings", alarm=alarm.pk)
    approved(approver, revise(facilitator, alarm, values={"setpoint": 70}, seen=1))
    assert decide(api(second), proposal, "accept").status_code == 409


def test_it_is_validated_again_when_it_is_accepted(asking, console, facilitator, approver, second, api):
    make_alarm(facilitator, console, condition="HI")
    proposal = propose(api(approver), "philosophies", content={"condition_aliases": {"TOP": "HI"}})
    make_alarm(facilitator, console, condition="TOP")
    assert "would make one alarm" in decide(api(second), proposal, "accept").text
    assert approver.site.philosophies.count() == 1


@pytest.mark.parametrize(
    ("route", "fault", "field"),
    [
        ("rulings", {"kind": "exclusion"}, "end"),
        ("philosophies", {"content": {"limits": {"window_days": -1}}}, "limits.window_days"),
        ("components", {"failures_per_year": 1}, "pfd"),
        ("components", {"reason": " "}, "reason"),
    ],
)
def test_a_bad_request_is_refused_when_it_is_made(route, fault, field, asking, approver, api):
    response = api(approver).post(f"{REST}{route}/", REQUESTS[route] | fault)
    assert list(response.json()["error"]["fields"]) == [field]
    assert not approver.site.proposals.exists()


def test_rejecting_needs_a_comment_and_only_the_author_withdraws(asking, approver, second, api):
    author, reviewer = api(approver), api(second)
    proposal = propose(author, "rulings")
    assert decide(reviewer, proposal, "reject").status_code == 400
    assert decide(reviewer, proposal, "withdraw").status_code == 403
    assert decide(author, proposal, "withdraw").json()["status"] == "withdrawn"
    assert "already withdrawn by approver" in decide(reviewer, proposal, "accept").text
    assert listed(author, "rulings") == []


def test_a_retry_or_a_request_that_changes_nothing_makes_no_proposal(valve, asking, approver, api):
    client = api(approver)
    assert propose(client, "rulings")["id"] == propose(client, "rulings")["id"]
    assert client.patch(f"{REST}components/{valve.pk}/", {"pfd": 0.01}).status_code == 200
    assert client.post(f"{REST}philosophies/", {"version": 1, "content": {}, "reason": "Same"}).json()["version"] == 1
    assert approver.site.proposals.count() == 1


def test_generic_components_are_proposed_one_by_one(asking, approver, second, api, pages):
    pages(approver).post(f"{PAGES}evidence/components/generic/")
    proposals = api(approver).post(f"{REST}components/generic/").json()["proposals"]
    assert len(proposals) == approver.site.proposals.count() > 1
    assert not approver.site.components.exists()
    decide(api(second), proposals[0], "accept")
    assert approver.site.components.get().name == proposals[0]["content"]["name"]


def test_one_approver_may_withdraw_a_ruling(asking, approver, second, api):
    decide(api(second), propose(api(approver), "rulings"), "accept")
    ruling = approver.site.rulings.get()
    assert api(approver).post(f"{REST}rulings/{ruling.pk}/withdraw/", {"reason": "Wrong"}).json()["withdrawn_at"]


def test_the_forms_propose_and_the_pages_name_both_approvers(asking, console, approver, second, pages):
    author, reviewer = pages(approver), pages(second)
    rulings, components, philosophy = f"consoles/{console.pk}/rulings/", "evidence/components/", "philosophy/"
    author.post(PAGES + rulings, {"kind": "attestation", "start": "2026-01-05T08:00", "reason": "Kept in the DCS"})
    author.post(PAGES + components, REQUESTS["components"])
    sent = as_posted(author.get(PAGES + philosophy).context["form"]) | {"limits.window_days": 40, "reason": "Longer"}
    author.post(PAGES + philosophy, sent | {"adopt": author.post(PAGES + philosophy, sent).context["shown"]})
    assert policy_of(approver.site).limits.window_days == 30
    assert "3 changes wait for a decision" in reviewer.get(f"{PAGES}review/").text
    for page in ("", rulings, components, philosophy):
        assert "Waiting for a second approver" in reviewer.get(PAGES + page).text

    for proposal in approver.site.proposals.all():
        address = proposal.get_absolute_url()
        assert "Accept and put in force" not in author.get(address).text
        assert author.post(f"{address}accept/").status_code == 403
        assert "Say why" in reviewer.post(f"{address}reject/", follow=True).text
        assert "is accepted" in reviewer.post(f"{address}accept/", follow=True).text
    for page in (rulings, components, philosophy, f"{philosophy}2/"):
        assert "accepted by second" in author.get(PAGES + page).text
    assert approver.site.rulings.get().start == datetime(2026, 1, 5, 8, tzinfo=UTC)


def test_the_audit_trail_says_when_the_site_asked_for_one(admin, api, pages):
    start = timezone.now()
    with travel(start + timedelta(days=1)):
        pages(admin).post(f"{PAGES}settings/site/", {"name": "The works", "time_zone": "UTC", "second_approver": "on"})
    with travel(start + timedelta(days=3)):
        api(admin).patch(REST, {"second_approver": False})
    assert admin.site.audit_entries.first().changes == {"second_approver": ["yes", "no"]}
    asked = [asked_for_second_approver(admin.site, start + timedelta(days=days)) for days in (0, 2, 4)]
    assert asked == [False, True, False]


def test_a_site_that_asks_from_the_start_still_gets_the_default_philosophy(owner):
    site = create_site(owner, slug="new", name="New", second_approver=True)
    assert site.philosophies.get().version == 1
