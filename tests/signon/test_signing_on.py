import io
import logging
from datetime import timedelta

import pytest
import time_machine
from cryptography.hazmat.primitives.asymmetric import ec
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import actor_on
from alarmreg.core.models import Membership, Role
from alarmreg.core.services.members import set_password, set_role
from alarmreg.core.services.tokens import create_token
from alarmreg.settings import sign_on
from alarmreg.signon.models import Identity
from tests.factories import approved, make_alarm

PASSWORD = "a long local phrase"
ENGINEERS = "CN=Engineers,OU=Works"


def who(client):
    return get_user(client).username


def roles(name):
    return dict(Membership.objects.filter(user__username=name).values_list("site__slug", "role"))


def link(client, username, password=PASSWORD):
    return client.post("/sign-on/link/", {"username": username, "password": password})


@pytest.fixture
def local(admin):
    """A user with a password, and a role that was given by hand."""
    return set_role(admin, username="lee", role="facilitator", password=PASSWORD, email="lee.k@works.example").user


def test_a_new_person_gets_a_user_without_a_password_and_the_strongest_role_on_each_site(provider, site, outsider):
    asked = provider.sign_on(groups=["Alarm readers", "approvers", ENGINEERS, "other"], next_url="/sites/works/alarms/")
    assert "Do you have a login here?" in asked.text
    assert not who(asked.client)
    assert asked.client.post("/sign-on/link/", {"is_new": ""}).url == "/sites/works/alarms/"
    user = get_user(asked.client)
    assert (user.username, user.has_usable_password(), user.is_superuser) == ("kim", False, False)
    assert roles("kim") == {"works": "approver", "elsewhere": "auditor"}
    linked, given = site.audit_entries.all()[:2]
    assert (linked.action, linked.changes["subject"]) == ("linked", ["", "id-of-kim"])
    assert (given.changes["role"][1], given.reason) == ("approver", "At sign-on: in the group approvers")
    with time_machine.travel(timezone.now() + timedelta(hours=12, minutes=1)):
        assert not who(asked.client)


def test_a_person_is_known_by_their_subject_whatever_their_name_becomes(provider):
    provider.join("kim")
    assert who(provider.sign_on("renamed", sub="id-of-kim").client) == "kim"
    assert not who(provider.sign_on("kim", sub="someone-else").client)
    Identity.objects.update(issuer="https://former.example")
    assert not who(provider.sign_on("kim").client)


def test_roles_follow_the_groups_and_leaving_them_all_ends_roles_and_tokens(provider, site):
    user = get_user(provider.join())
    token, _ = create_token(actor_on("works", user), scope="write")
    provider.sign_on(groups=ENGINEERS)
    assert roles("kim") == {"works": "facilitator"}
    assert site.audit_entries.first().changes == {"role": ["approver", "facilitator"]}
    entries = site.audit_entries.count()
    client = provider.sign_on(groups=[ENGINEERS]).client
    assert site.audit_entries.count() == entries
    refused = provider.sign_on(groups=[], client=client)
    assert (refused.status_code, who(client), roles("kim")) == (403, "", {})
    token.refresh_from_db()
    assert not token.is_valid
    assert "in no group" in site.audit_entries.get(action="removed").reason


def test_a_role_that_was_given_by_hand_is_never_touched(provider, admin, api):
    provider.join()
    set_role(admin, username="kim", role="approver", email="kim@works.example")
    listed = api(admin).get("/api/v1/sites/works/members/").json()["results"]
    assert [(row["from_groups"], row["has_sign_on"]) for row in listed] == [(False, False), (True, True)]
    set_role(admin, username="kim", role="auditor")
    for groups in (["approvers"], []):
        provider.sign_on(groups=groups)
        assert roles("kim") == {"works": "auditor"}


@pytest.mark.parametrize("groups", [[], ["other", "APPROVERS"], ["far"], {"approvers": True}])
def test_someone_in_no_mapped_group_is_refused_and_gets_no_user(provider, groups):
    refused = provider.sign_on(groups=groups)
    assert refused.status_code == 403
    assert "knows you as kim, but you are in no group that has a role here" in refused.text
    refused.client.post("/sign-on/link/", {"is_new": ""})
    assert not User.objects.filter(username="kim").exists()


def test_a_deactivated_user_is_refused(provider):
    provider.join()
    User.objects.filter(username="kim").update(is_active=False)
    assert "is deactivated" in provider.sign_on().text


def test_a_name_or_address_in_common_neither_joins_a_local_user_nor_makes_a_second(provider, local):
    users = User.objects.count()
    for claims in [
        {"name": "LEE"},
        {"name": "WORKS\\lee"},
        {"name": "lee@works.example"},
        {"name": "owner"},
        {"name": "x17", "email": "Lee.K@works.example", "email_verified": True},
    ]:
        asked = provider.sign_on(**claims)
        assert "already has your name or your e-mail address" in asked.text
        assert asked.client.post("/sign-on/link/", {"is_new": ""}).status_code == 403
        assert not who(asked.client)
    assert (User.objects.count(), Identity.objects.count()) == (users, 0)


def test_an_installation_can_let_in_only_those_who_link(provider, settings):
    settings.OIDC_CREATES_USERS = False
    assert "makes no new users" in provider.sign_on().client.post("/sign-on/link/", {"is_new": ""}).text


def test_linking_takes_both_a_fresh_sign_on_and_the_password_which_then_ends(provider, local):
    assert not who(link(Client(), "lee").client)
    client = provider.sign_on().client
    assert not who(link(client, "lee", "wrong").client)
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert not who(link(client, "lee").client)
    assert who(link(client, "lee").client) == "lee"
    assert who(provider.sign_on().client) == "lee"
    assert roles("lee") == {"works": "facilitator"}
    assert not who(Client().post("/login/", {"username": "lee", "password": PASSWORD}).client)


def test_a_password_that_an_admin_set_lasts_until_the_next_sign_on(provider, admin):
    provider.join()
    set_password(admin, admin.site.memberships.get(user__username="kim"), password=PASSWORD)
    by_password = Client().post("/login/", {"username": "kim", "password": PASSWORD}).client
    assert who(by_password) == "kim"
    assert who(provider.sign_on().client) == "kim"
    assert not who(by_password)


def test_a_superuser_keeps_the_password_and_takes_one_company_account_until_unlinked(provider, owner):
    owner.set_password(PASSWORD)
    owner.save()
    link(provider.sign_on("kim").client, "owner")
    assert "linked to another company account" in link(provider.sign_on("sam").client, "owner").text
    call_command("unlink_sign_on", "owner", stdout=io.StringIO())
    assert roles("owner") == {}
    assert who(link(provider.sign_on("sam").client, "owner").client) == "owner"


def test_two_users_of_one_person_become_one_but_not_while_that_could_approve_its_own_draft(
    provider, local, console, approver
):
    client = provider.join()
    duplicate = actor_on("works", get_user(client))
    draft = make_alarm(duplicate, console)
    assert "Your present user, kim, is deactivated" in provider.sign_on(client=client, next_url="/sign-on/link/").text
    assert "kim has changes that wait for approval" in link(client, "lee").text
    assert who(provider.sign_on().client) == "kim"
    approved(approver, draft)
    assert who(link(client, "lee").client) == "lee"
    assert (User.objects.get(username="kim").is_active, roles("kim")) == (False, {})
    assert "in place of kim" in console.site.audit_entries.first().reason


def test_passwords_for_linking_are_throttled_and_locked_out_as_at_the_login_page(provider, local, settings):
    client = provider.sign_on().client
    for _ in range(10):
        link(client, "lee", "wrong")
    assert link(client, "lee").status_code == 429
    assert not Identity.objects.exists()
    settings.LOGINS_PER_MINUTE = 0
    assert [client.post(address).status_code for address in ("/sign-on/", "/sign-on/link/")] == [429, 429]


def test_groups_may_come_from_the_user_info_of_the_same_subject(provider):
    provider.answer("GET", "userinfo", {"sub": "id-of-kim", "groups": ["approvers"]})
    assert who(provider.join(groups=None)) == "kim"
    assert provider.sign_on("sam", groups=None).status_code == 403


def test_an_id_token_that_cannot_be_trusted_is_refused_and_no_secret_is_logged(provider, caplog, settings):
    caplog.set_level(logging.DEBUG)
    provider.join()
    faults = [{"iss": "https://other.example"}, {"aud": "other"}, {"exp": 1}, {"nonce": "other"}, {"sub": None}]
    answers = [provider.sign_on(**fault) for fault in faults]
    provider.signing_key = ec.generate_private_key(ec.SECP256R1())
    answers.append(provider.sign_on())
    client = Client()
    provider.answer("POST", "token", {"error": "invalid_client", "echo": settings.OIDC_CLIENT_SECRET}, status=401)
    answers.append(client.get("/sign-on/callback/", {"state": provider.begin(client)["state"], "code": "the-code"}))
    assert {(answer.status_code, who(answer.client)) for answer in answers} == {(403, "")}
    assert "(invalid_client)" in caplog.text
    assert "Signature verification failed" in caplog.text
    said = caplog.text + "".join(answer.text for answer in answers)
    for secret in (settings.OIDC_CLIENT_SECRET, "the-code", "the-access-token", provider.id_token):
        assert secret not in said


def test_a_sign_on_ends_only_in_the_browser_that_began_it_and_only_once(provider):
    client = Client()
    sent = provider.begin(client)
    assert sent["code_challenge_method"] == "S256"
    answer = {"state": sent["state"], "error": "access_denied"}
    assert "begun in another browser" in Client().get("/sign-on/callback/", answer).text
    assert "did not sign you on (access_denied)" in client.get("/sign-on/callback/", answer).text
    assert "has lapsed" in client.get("/sign-on/callback/", answer).text


def test_a_sign_on_leads_only_to_this_site(provider):
    provider.join()
    assert provider.sign_on(next_url="//other.example/").redirect_chain[0] == ("/", 302)


def test_a_provider_that_is_down_is_explained_and_passwords_go_on_working(provider, local, client):
    provider.answer("GET", ".well-known/openid-configuration", {}, status=503)
    assert "cannot be reached" in client.post("/sign-on/").text
    assert who(client.post("/login/", {"username": "lee", "password": PASSWORD}).client) == "lee"


def test_no_role_gains_anything_from_the_routes_without_the_providers_word(
    provider, pages, auditor, facilitator, approver, admin, outsider, local
):
    policy = Client().get("/login/")["Content-Security-Policy"]
    assert "form-action 'self';" in policy
    for client in [Client(), *map(pages, [auditor, facilitator, approver, admin, outsider])]:
        before = who(client)
        answers = [client.post("/sign-on/"), client.get("/sign-on/callback/?code=1&state=1"), link(client, "lee")]
        assert [answer.status_code for answer in answers] == [200, 403, 200]
        assert {answer["Content-Security-Policy"] for answer in answers} == {policy}
        assert (who(client), Identity.objects.count()) == (before, 0)
    for address in ("/accounts/signup/", "/accounts/login/", "/accounts/password/reset/", "/accounts/email/"):
        assert Client().get(address).status_code == 404


def test_a_rule_that_cannot_be_read_is_named():
    assert Role.values == sign_on.ROLE_NAMES
    for rule in ("approvers", "approvers=works", "approvers=works:boss", "=works:admin"):
        with pytest.raises(InputError, match=f"ALARMREG_OIDC_ROLES has '{rule}'"):
            sign_on.group_rules(f"a=*:auditor;{rule}")
