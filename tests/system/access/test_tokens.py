import hashlib
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from alarmreg.core.access import actor_on
from alarmreg.core.services import members, tokens
from tests.factories import calm_journal, work
from tests.system.access.callers import bearer

SITE = "/api/v1/sites/works"


def status(secret):
    return bearer(secret).get(f"{SITE}/alarms/").status_code


def test_only_the_hash_of_a_token_is_kept_and_its_secret_is_shown_once(facilitator, pages, site):
    browser = pages(facilitator)
    shown = browser.post("/sites/works/settings/tokens/", {"scope": "read", "days": 30})
    secret = shown.context["secret"]

    assert "no-store" in shown["Cache-Control"]
    assert site.tokens.get().digest == hashlib.sha256(secret.encode()).hexdigest()
    kept = [*site.tokens.values(), *site.audit_entries.values(), browser.get("/sites/works/settings/tokens/").text]
    assert secret[9:] not in str(kept)
    assert (status(secret), status(site.tokens.get().digest), status(secret[:-1])) == (200, 401, 401)


def test_a_token_expires_and_cannot_renew_itself(facilitator):
    _, secret = tokens.create_token(facilitator, scope="write", days=2)
    child = bearer(secret).post(f"{SITE}/tokens/", {"scope": "write", "days": 900}, "application/json").json()["secret"]
    for hours, expected in [(47, 200), (49, 401)]:
        with time_machine.travel(timezone.now() + timedelta(hours=hours)):
            assert (status(secret), status(child)) == (expected, expected)


@pytest.mark.parametrize("who", ["facilitator", "admin"])
def test_its_user_or_an_admin_revokes_a_token(who, request, facilitator, pages):
    token, secret = tokens.create_token(facilitator, scope="read")
    pages(request.getfixturevalue(who)).post(f"/sites/works/settings/tokens/{token.pk}/revoke/")
    assert status(secret) == 401


def test_a_token_follows_its_users_role_and_stays_dead_once_they_have_been_removed(admin, facilitator, site):
    _, secret = tokens.create_token(facilitator, scope="write")
    member = members.set_role(admin, username="facilitator", role="auditor")
    assert bearer(secret).post(f"{SITE}/consoles/", {"name": "A"}, "application/json").status_code == 403

    members.remove_member(admin, member)
    members.set_role(admin, username="facilitator", role="facilitator")
    assert status(secret) == 401


def test_a_superusers_token_opens_one_site_only(owner, site, outsider, api):
    client = api(actor_on("works", owner))
    assert [each["slug"] for each in client.get("/api/v1/sites/").json()["results"]] == ["works"]
    assert client.get("/api/v1/sites/elsewhere/alarms/").status_code == 404
    assert client.post("/api/v1/sites/", {"slug": "new", "name": "New"}).status_code == 403


def test_an_ingest_token_reads_its_own_jobs_and_not_those_of_another_token_of_its_user(facilitator, api):
    exporter, other = api(facilitator, "ingest"), api(facilitator, "ingest")
    job = exporter.post(f"{SITE}/imports/journal/?console=A", calm_journal(), content_type="text/csv")["Location"]
    work()
    assert exporter.get(job).json()["status"] == "done"
    assert other.get(job).status_code == 404


def test_a_login_cookie_writes_nothing_without_the_csrf_token(facilitator, pages, site):
    browser = pages(facilitator)
    browser.handler.enforce_csrf_checks = True
    assert browser.post(f"{SITE}/consoles/", {"name": "A"}, "application/json").status_code == 403
    assert browser.post("/sites/works/consoles/new/", {"name": "A"}).status_code == 403
    assert not site.consoles.exists()
