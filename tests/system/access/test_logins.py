from base64 import b64encode
from datetime import timedelta

import pytest
import time_machine
from django.test import Client, RequestFactory
from django.utils import timezone

from alarmreg.core.web.throttling import client_address

PASSWORD = "a long old phrase"
HERE, THERE = "192.0.2.1", "192.0.2.2"  # only ever the text of a header


@pytest.fixture(autouse=True)
def user(facilitator):
    facilitator.user.set_password(PASSWORD)
    facilitator.user.save()


def log_in(password, forwarded_for=HERE, username="facilitator"):
    form = {"username": username, "password": password}
    return Client().post("/login/", form, headers={"X-Forwarded-For": forwarded_for})


def test_ten_wrong_passwords_lock_the_login_for_a_quarter_of_an_hour():
    assert [log_in("wrong").status_code for _ in range(10)] == [200] * 9 + [429]
    locked = log_in(PASSWORD)
    assert (locked.status_code, locked["Retry-After"]) == (429, "900")
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert log_in(PASSWORD).status_code == 302


def test_a_try_during_the_lock_does_not_start_it_again():
    for _ in range(10):
        log_in("wrong")
    locked_at = timezone.now()
    with time_machine.travel(locked_at + timedelta(minutes=14)):
        assert [log_in("wrong").status_code, log_in(PASSWORD).status_code] == [429, 429]
    with time_machine.travel(locked_at + timedelta(minutes=16)):
        assert log_in(PASSWORD).status_code == 302


@pytest.mark.parametrize("proxies", [0, 1])
def test_a_header_that_the_client_wrote_does_not_get_it_round_the_lock(proxies, settings):
    settings.PROXIES = proxies
    for number in range(10):
        log_in("wrong", f"198.51.100.{number}" + f", {HERE}" * proxies)
    assert log_in(PASSWORD).status_code == 429


def test_behind_a_proxy_a_guesser_does_not_lock_out_the_user_at_another_address(settings):
    settings.PROXIES = 1
    for port in range(5000, 5010):
        log_in("wrong", f"{THERE}:{port}")
    assert (log_in(PASSWORD, THERE).status_code, log_in(PASSWORD, HERE).status_code) == (429, 302)


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (2, f"x, {HERE}, {THERE}", HERE),
        (1, "[2001:db8::1]:443", "2001:db8::1"),
        (1, "nonsense", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_the_address_is_the_one_that_our_outermost_proxy_saw(proxies, header, address, settings):
    settings.PROXIES = proxies
    assert client_address(RequestFactory().get("/", headers={"X-Forwarded-For": header})) == address


def test_trying_one_password_on_many_names_is_throttled_too(settings):
    settings.LOGINS_PER_MINUTE = 5
    with time_machine.travel("2031-01-01 00:00:45+00:00", tick=False):
        answers = [log_in("guess", username=f"user{number}") for number in range(6)]
    assert [answer.status_code for answer in answers] == [200] * 5 + [429]
    assert answers[-1]["Retry-After"] == "15"


def test_wrong_tokens_are_throttled_while_a_good_one_at_the_same_address_works(facilitator, api, settings):
    settings.STRANGER_REQUESTS_PER_MINUTE = 3
    with time_machine.travel("2031-01-02 00:00:00+00:00", tick=False):
        answers = [Client().get("/api/v1/sites/", headers={"Authorization": f"Bearer {n}"}) for n in range(4)]
        assert api(facilitator).get("/api/v1/sites/").status_code == 200
    assert [answer.status_code for answer in answers] == [401, 401, 401, 429]
    assert (answers[-1].json()["error"]["code"], answers[-1]["Retry-After"]) == ("throttled", "60")


def test_the_rest_api_takes_no_password(client):
    basic = "Basic " + b64encode(f"facilitator:{PASSWORD}".encode()).decode()
    assert client.get("/api/v1/sites/", headers={"Authorization": basic}).status_code == 401
