"""A real `alarmreg serve`, with its workers, and a real browser."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

PROGRAM = str(Path(sys.executable).with_name("alarmreg"))


def need(available, what):
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def environment(home, **more):
    return {
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "alarmreg.settings",
        "ALARMREG_HOME": str(home),
        "DATABASE_URL": "",
        "CELERY_BROKER_URL": "",
        **more,
    }


def run(*arguments, env, **options):
    return subprocess.run(
        [PROGRAM, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=200, **options
    )


@dataclass
class Server:
    process: subprocess.Popen
    env: dict
    url: str
    passwords: dict

    def token(self, user, scope="write", site="demo"):
        return run("token", "create", user, "--site", site, "--scope", scope, env=self.env, check=True).stdout.strip()


@contextmanager
def serving(home, *arguments, **variables):
    env = environment(home, **variables)
    with subprocess.Popen(
        [PROGRAM, "serve", "--port", "0", *arguments], env=env, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            printed = ""
            while not (ready := re.search(r"Ready at (\S+)/", printed)):
                line = process.stdout.readline()
                assert line, f"The server stopped after printing: {printed}"
                printed += line
            yield Server(process, env, ready[1], dict(re.findall(r"^  (\w+) +(\S+)$", printed, re.MULTILINE)))
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    need(program, "Chromium")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


def logged_in(browser, server, user):
    """A new page, whose `problems` collects script errors and requests to other hosts."""
    page = browser.new_context(base_url=server.url, viewport={"width": 1280, "height": 720}).new_page()
    page.set_default_timeout(60_000)
    page.problems = []
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    page.on("console", lambda message: message.type == "error" and page.problems.append(message.text))
    page.on(
        "request", lambda sent: sent.url.startswith((server.url, "data:", "blob:")) or page.problems.append(sent.url)
    )
    page.goto("/login/")
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(server.passwords[user])
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(lambda url: "/login/" not in url)
    return page
