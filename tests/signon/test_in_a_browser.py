"""A real server and Chromium against npm's oidc-provider, and the data with sign-on switched on and then off."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from tests import live
from tests.selection import only_in_a_full_run

SECRET = "the-client-secret"

RESTORE_AND_LOOK = """
import sys, django
django.setup()
from django.test import Client
from alarmreg.backup.restore import restore
from alarmreg.signon.models import Identity
restore(open(sys.argv[1], "rb"))
client = Client(headers={"Host": "localhost"})
assert "company" not in client.get("/login/").text
assert client.post("/sign-on/").url == "/login/"
print(sorted(map(str, Identity.objects.all())), [name for name in sys.modules if name.startswith("allauth")])
"""


@contextmanager
def identity_provider(port, callback):
    only_in_a_full_run()
    live.need_node_package("oidc-provider")
    script = Path(__file__).with_name("identity_provider.mjs")
    arguments = ["node", script, live.NODE_MODULES, str(port), SECRET, callback]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "Ready\n" in process.stdout
            yield
        finally:
            process.kill()


def signed_on(browser, server, name, groups):
    """A new browser, back from the provider."""
    page = browser.new_context(base_url=server.url, viewport={"width": 1280, "height": 720}).new_page()
    page.blocked = []
    page.on("console", lambda message: "Content Security Policy" in message.text and page.blocked.append(message.text))
    page.goto("/sites/works/alarms/")
    page.get_by_role("button", name="Sign on with your company account").click()
    page.get_by_label("Groups").fill(groups)
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("button", name="Continue").click()
    page.wait_for_url(f"{server.url}/**")
    assert page.blocked == []
    return page


def test_people_sign_on_and_their_data_opens_without_sign_on(empty_home, tmp_path):
    port = live.free_port()
    variables = {
        "ALARMREG_OIDC_ISSUER": f"http://127.0.0.1:{port}",
        "ALARMREG_OIDC_CLIENT_ID": "alarmreg",
        "ALARMREG_OIDC_CLIENT_SECRET": SECRET,
        "ALARMREG_OIDC_ROLES": "engineers=works:facilitator;approvers=works:approver",
    }
    with (
        live.serving(empty_home(), "--web-only", **variables) as server,
        identity_provider(port, f"{server.url}/sign-on/callback/"),
        live.chromium() as browser,
    ):
        admin = live.logged_in(browser, server, "admin")
        admin.get_by_label("Name", exact=True).fill("Works")
        live.follow(admin.get_by_role("button", name="Add the site"))

        page = signed_on(browser, server, "kim", "canteen")
        expect(page.get_by_text("you are in no group that has a role here")).to_be_visible()

        page = signed_on(browser, server, "kim", "engineers")
        page.get_by_role("button", name="I have never had a login here").click()
        expect(page.get_by_text("kim · facilitator")).to_be_visible()
        assert page.url == f"{server.url}/sites/works/alarms/"

        page = signed_on(browser, server, "kim", "engineers approvers")
        expect(page.get_by_text("kim · approver")).to_be_visible()

        page = signed_on(browser, server, "admin", "engineers")
        expect(page.get_by_text("already has your name")).to_be_visible()
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").fill(server.passwords["admin"])
        page.get_by_role("button", name="Link this login").click()
        expect(page.get_by_text("now linked to admin")).to_be_visible()

        admin.goto("/sites/works/settings/members/")
        expect(admin.get_by_role("row", name="kim")).to_contain_text("Approver from groups")

    backup = tmp_path / "backup.zip"
    live.run("backup", backup, env=server.env, check=True)
    switched_off = live.environment(empty_home())
    looked = subprocess.run([sys.executable, "-c", RESTORE_AND_LOOK, backup], env=switched_off, capture_output=True)
    assert looked.stdout.decode().strip() == "['admin', 'kim'] []", looked.stderr
