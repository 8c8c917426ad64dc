"""A real `alarmreg serve`, with its workers, a real browser, and databases and brokers that last as long as a test."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.selection import only_in_a_full_run

PROGRAM = shutil.which("alarmreg", path=Path(sys.executable).parent)
POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgres://postgres@127.0.0.1:5432/postgres")
NODE_MODULES = Path(os.environ.get("TEST_NODE_MODULES", Path(__file__).parents[1] / ".venv/node_modules"))


def need(available, what):
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def need_node_package(name):
    need(shutil.which("node") and (NODE_MODULES / name).exists(), f"{name}, in TEST_NODE_MODULES")


def environment(home, **more):
    return {
        **{name: value for name, value in os.environ.items() if name != "POLARS_MAX_THREADS"},
        "DJANGO_SETTINGS_MODULE": "alarmreg.settings",
        "ALARMREG_HOME": str(home),
        "DATABASE_URL": "",
        "CELERY_BROKER_URL": "",
        "ALARMREG_STORAGE": "",
        "EMAIL_URL": "",
        **more,
    }


def run(*arguments, env, **options):
    return subprocess.run(
        [PROGRAM, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=200, **options
    )


def eventually(probe, what, within_s=90):
    """The first true answer. The limit is generous, since it is there only to end a test that has failed."""
    deadline = time.monotonic() + within_s
    pause_s = 0.05
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(pause_s)
        pause_s = min(1.3 * pause_s, 0.5)  # a probe takes CPU time from what it waits for
    return answer


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def postgres_database():
    """The address of a new, empty database, which is dropped afterwards."""
    only_in_a_full_run()
    name = f"alarmreg_test_{uuid.uuid4().hex}"
    try:
        server = psycopg.connect(POSTGRES, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        server = None
    need(server, "PostgreSQL, at TEST_POSTGRES_URL")
    with server:
        server.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            parts = urlsplit(POSTGRES)
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@dataclass
class Server:
    process: subprocess.Popen
    env: dict
    url: str
    passwords: dict

    def token(self, user, scope="write", site="demo"):
        return run("token", "create", user, "--site", site, "--scope", scope, env=self.env, check=True).stdout.strip()


@contextmanager
def serving(home, *arguments, program=PROGRAM, **variables):
    only_in_a_full_run()
    env = environment(home, **variables)
    with subprocess.Popen(
        [program, "serve", "--port", "0", *arguments], env=env, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            printed = ""
            while not (ready := re.search(r"Ready at (\S+)/", printed)):
                line = process.stdout.readline()
                assert line, f"The server stopped after printing: {printed}"
                printed += line
            logins = re.findall(r"^(?:Log in as)?  (\w+) +(?:with the password +)?(\S+)$", printed, re.MULTILINE)
            yield Server(process, env, ready[1], dict(logins))
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    only_in_a_full_run()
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


def follow(link):
    """A click returns as soon as the next page begins to arrive, which is before it has a body or its scripts."""
    link.click()
    link.page.wait_for_load_state()
