"""The settings that docs/reference/security.md gives for a site behind a reverse proxy, on the real server."""

import re

import pytest
import requests

from tests.live import environment, run, serving

SETTINGS = {"ALARMREG_HTTPS": "1", "ALARMREG_HOSTS": "alarms.example.com"}


def test_djangos_deployment_check_is_clean(tmp_path):
    checked = run("check", "--deploy", "--fail-level=WARNING", env=environment(tmp_path, **SETTINGS))
    assert (checked.stderr, checked.stdout.strip()) == ("", "System check identified no issues (0 silenced).")


@pytest.mark.live
def test_the_server_believes_its_proxy_about_https_and_about_the_client(empty_home):
    with serving(empty_home(), "--web-only", **SETTINGS) as server, requests.Session() as proxy:
        proxy.trust_env = False
        login, secure = f"{server.url}/login/", {"Host": "alarms.example.com", "X-Forwarded-Proto": "https"}
        assert proxy.get(f"{server.url}/readyz", allow_redirects=False).status_code == 200
        assert proxy.get(login, allow_redirects=False).headers["Location"].startswith("https://")

        page = proxy.get(login, headers=secure, allow_redirects=False)
        assert page.status_code == 200
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert "Secure" in page.headers["Set-Cookie"]

        def guess(client):
            token = re.search(r"csrftoken=(\w+)", page.headers["Set-Cookie"])[1]
            headers = {**secure, "X-Forwarded-For": client, "Origin": "https://alarms.example.com"}
            headers |= {"Cookie": f"csrftoken={token}", "X-CSRFToken": token}
            form = {"username": "admin", "password": "wrong"}
            return proxy.post(login, form, headers=headers, allow_redirects=False).status_code

        assert [guess("192.0.2.1") for _ in range(10)][-2:] == [200, 429]
        assert guess("192.0.2.2") == 200
