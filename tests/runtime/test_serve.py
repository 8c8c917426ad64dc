"""What keeps `alarmreg serve` answering."""

import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from waitress import wasyncore

from alarmreg.runtime import processes, web_server
from tests.live import eventually, need, serving

resource = pytest.importorskip("resource")


def status_of(path, port):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request("GET", path)
        return connection.getresponse().status
    except ConnectionError:
        return None
    finally:
        connection.close()


@pytest.fixture
def stalled(monkeypatch):
    """The port of a server whose page `/slow` hangs, the requests that hang in it, and the event that frees them."""
    hanging = []
    release = threading.Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == "/slow":
            hanging.append(environ)
            release.wait(60)
        start_response("200 OK", [("Content-Length", "0")])
        return []

    monkeypatch.setattr(web_server, "get_wsgi_application", lambda: application)
    listener = socket.create_server(("127.0.0.1", 0))
    server = web_server.make_server(listener)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    yield listener.getsockname()[1], hanging, release
    release.set()
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
    loop.join(30)


def test_health_checks_are_answered_while_every_thread_hangs(stalled):
    port, hanging, release = stalled
    with ThreadPoolExecutor(web_server.THREADS) as callers:
        answers = [callers.submit(status_of, "/slow", port) for _ in range(web_server.THREADS)]
        eventually(lambda: len(hanging) == web_server.THREADS, "every thread to hang")
        assert [status_of("/healthz", port), status_of("/readyz", port)] == [200, 200]
        release.set()
    assert {answer.result() for answer in answers} == {200}


def test_a_connection_with_a_descriptor_above_1023_is_answered(stalled):
    need(web_server.allow_open_files(1200) == 1200, "1,200 open files")
    with ExitStack() as held:
        while held.enter_context(Path(os.devnull).open("rb")).fileno() < 1024:
            pass
        assert status_of("/", stalled[0]) == 200


@pytest.mark.parametrize(("hard_limit", "connections"), [(256, 52), (2000, 400)])
def test_the_limit_of_open_files_is_raised_or_else_respected(hard_limit, connections, monkeypatch):
    limits = [256, hard_limit]
    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits)
    monkeypatch.setattr(resource, "setrlimit", lambda kind, new: limits.__setitem__(slice(None), new))
    assert web_server.connection_limit() == connections


def test_a_child_that_cannot_be_started_is_tried_again(monkeypatch, caplog):
    tries = []

    def start_child(command):
        tries.append(command)
        if len(tries) == 1:
            raise OSError("Too many open files")
        return subprocess.Popen([sys.executable, "-S", "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE)

    monkeypatch.setattr(processes, "start_child", start_child)
    monkeypatch.setattr(processes, "RESTART_DELAY_S", 0.01)
    with processes.supervised([["schedule"]]):
        eventually(lambda: len(tries) == 2, "a second try")
    assert "`alarmreg schedule` could not be started: Too many open files" in caplog.text


def children_of(server):
    """By their command lines."""
    found = {}
    for listing in Path(f"/proc/{server.process.pid}/task").glob("*/children"):
        for child in listing.read_text().split():
            with suppress(FileNotFoundError):
                found[int(child)] = Path(f"/proc/{child}/cmdline").read_text()
    return found


@pytest.mark.live
def test_a_web_server_that_crashes_comes_back_on_its_port_and_the_workers_go_on(empty_home):
    need(Path("/proc/self/task").is_dir(), "Linux")
    with serving(empty_home()) as server:
        eventually(lambda: len(children_of(server)) == 4, "the children")
        before = children_of(server)
        [web] = [child for child, command in before.items() if "--web-only" in command]
        os.kill(web, signal.SIGKILL)
        eventually(lambda: status_of("/readyz", urlsplit(server.url).port) == 200, "the web server")
        after = children_of(server)
        assert before.keys() - after.keys() == {web}
    assert server.process.returncode == 0
    assert [child for child in after if Path(f"/proc/{child}").exists()] == []
