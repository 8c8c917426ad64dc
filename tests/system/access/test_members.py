import pytest
from django.contrib.auth.models import User
from django.test import Client

from alarmreg.core.access import actor_on

MEMBERS = "/sites/works/settings/members/"
PASSWORD = "a long new phrase "


def can_log_in(username, password=PASSWORD):
    return Client().post("/login/", {"username": username, "password": password}).status_code == 302


def set_password(browser, site, user, password=PASSWORD):
    return browser.post(f"{MEMBERS}{site.memberships.get(user=user).pk}/password/", {"password": password})


def test_an_admin_adds_a_user_changes_their_role_and_removes_them(admin, pages, site):
    browser = pages(admin)
    browser.post(MEMBERS, {"username": "new", "role": "auditor", "password": PASSWORD})
    assert can_log_in("new")
    browser.post(MEMBERS, {"username": "new", "role": "approver"})
    member = site.memberships.get(user__username="new")
    assert member.role == "approver"

    theirs = pages(actor_on("works", member.user))
    browser.post(f"{MEMBERS}{member.pk}/remove/")
    assert theirs.get("/sites/works/").status_code == 404


def test_a_new_password_ends_logins_and_lockouts_and_is_audited_without_its_text(admin, facilitator, pages, site):
    earlier = pages(facilitator)
    for _ in range(10):
        can_log_in("facilitator", "wrong")

    set_password(pages(admin), site, facilitator.user)

    assert can_log_in("facilitator")
    assert earlier.get("/sites/works/")["Location"].startswith("/login/")
    entry = site.audit_entries.first()
    assert (entry.actor, entry.action, entry.subject, entry.changes) == (
        "admin",
        "set the password of",
        "facilitator",
        {},
    )


def test_a_weak_password_and_ones_own_are_refused(admin, facilitator, pages, site):
    assert "too common" in set_password(pages(admin), site, facilitator.user, "password1").text
    assert "asks for the present one" in set_password(pages(admin), site, admin.user).text
    assert not can_log_in("admin")


@pytest.mark.parametrize("target", ["outsider", "owner"])
def test_an_admin_cannot_take_over_someone_who_has_rights_elsewhere(target, admin, outsider, pages, api, site):
    browser, user = pages(admin), User.objects.get(username=target)
    assert (
        "already has a login"
        in browser.post(MEMBERS, {"username": target, "role": "auditor", "password": PASSWORD}).text
    )
    browser.post(MEMBERS, {"username": target, "role": "auditor"})

    assert "rights beyond your sites" in set_password(browser, site, user).text
    route = f"/api/v1/sites/works/members/{site.memberships.get(user=user).pk}/password/"
    assert api(admin).post(route, {"password": PASSWORD}).status_code == 403
    assert not can_log_in(target)


@pytest.mark.parametrize(("role_there", "may"), [("approver", False), ("admin", True)])
def test_it_takes_an_admin_of_all_their_sites_and_a_token_will_not_do(
    role_there, may, admin, outsider, pages, api, site
):
    member = site.memberships.create(user=outsider.user, role="auditor")
    outsider.site.memberships.create(user=admin.user, role=role_there)
    route = f"/api/v1/sites/works/members/{member.pk}/password/"
    assert api(admin).post(route, {"password": PASSWORD}).status_code == 403

    set_password(pages(admin), site, outsider.user)
    assert can_log_in("outsider") == may


def test_no_new_user_is_another_in_other_capitals(admin, approver, pages):
    answer = pages(admin).post(MEMBERS, {"username": "Approver", "role": "approver", "password": PASSWORD})
    assert "There is a user approver" in answer.text
