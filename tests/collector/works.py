"""The site behind a real socket, and a collector to run against it.

Requests are answered in the test's own thread, so they see its transaction, and jobs are done as a worker would.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

from django.test import Client

from alarmreg.collector import command
from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.core.models import Console, Job
from alarmreg.journal import store
from tests.journal.storing import stored

HEADER = "time,tag,condition,event\n"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        works = self.server.works
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        works.requests.append((time.monotonic(), self.path, body))
        answer = works.interfere(self.path) or self._ask_the_site(body)
        status, headers, content = answer
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST  # noqa: N815

    def _ask_the_site(self, body):
        content_type = self.headers.get("Content-Type", "")
        response = Client().generic(self.command, self.path, body, content_type, headers=dict(self.headers))
        if self.server.works.has_worker:
            for job in Job.objects.filter(status="queued"):
                jobs.run(job.pk)
        return response.status_code, {"Content-Type": "application/json"}, response.content

    def log_message(self, *arguments):
        pass


class Works:
    def __init__(self, folder, token):
        self.folder = folder
        self.token = token
        self.path = folder / "collector.toml"
        self.requests = []
        self.has_worker = True
        self.interfere = lambda path: None  # may give an answer in the site's place
        self.server = HTTPServer(("127.0.0.1", 0), Handler)
        self.server.works = self
        self.server.timeout = 0.005
        self.server.handle_error = lambda *arguments: None  # a killed collector does not take its answer
        self.url = f"http://127.0.0.1:{self.server.server_port}/api/v1/sites/works"

    def configure(self, *sources):
        lines = [f'site_url = "{self.url}"', 'state = "state"']
        for source in sources:
            lines.append("[[source]]")
            for key, value in {"console": "Tanks", **source}.items():
                lines.append(f"{key} = {json.dumps(value, default=str)}")
        self.path.write_text("\n".join(lines))

    def serve_until(self, probe, what="the collector"):
        deadline = time.monotonic() + 90
        while not (answer := probe()):
            assert time.monotonic() < deadline, f"Waited in vain for {what}."
            self.server.handle_request()
        return answer

    def collect(self, flag="--once"):
        """The exit status, or the message of a refusal."""
        outcome = []

        def run():
            try:
                command.main([str(self.path), flag])
                outcome.append(0)
            except SystemExit as stop:
                outcome.append(stop.code)
            except InputError as error:
                outcome.append(str(error))

        thread = Thread(target=run, daemon=True)
        thread.start()
        self.serve_until(lambda: not thread.is_alive())
        return outcome[0]

    @contextmanager
    def running(self, prelude=""):
        """A collector in a process of its own, in which Django cannot be imported."""
        program = f"import sys\nsys.modules['django'] = None\n{prelude}\nfrom alarmreg.cli import main\nmain()"
        arguments = [sys.executable, "-c", program, "collect", self.path]
        with subprocess.Popen(arguments, env=os.environ) as process:
            try:
                yield process
            finally:
                process.kill()

    def uploads(self):
        return [body for _, path, body in self.requests if "imports/journal" in path]

    def refused_files(self):
        return sorted(set(self.folder.glob("state/*/refused/*")) - set(self.folder.glob("state/*/refused/*.why.json")))


def events(*columns, console="Tanks"):
    found = Console.objects.filter(name=console).first()
    return stored(found, *(columns or ["tag"])) if found else []


def spans(console="Tanks"):
    found = Console.objects.filter(name=console).first()
    return store.coverage(found) if found else ()


def covered(console="Tanks"):
    """Without the year and the month, which the tests do not vary."""
    return [f"{start:%d %H:%M} to {end:%d %H:%M}" for start, end in spans(console)]


def rows(*entries, day="2026-03-02"):
    """From `08:00:05 LI-1`, or `08:00:05 LI-1 return`."""
    lines = []
    for entry in entries:
        clock, tag, *event = entry.split()
        lines.append(f"{day} {clock},{tag},HI,{event[0] if event else 'alarm'}\n")
    return "".join(lines)


def append(path, content):
    with path.open("ab") as file:
        file.write(content.encode() if isinstance(content, str) else content)


def leave_at_rest(path):
    an_hour_ago = (datetime.now(UTC) - timedelta(hours=1)).timestamp()
    os.utime(path, (an_hour_ago, an_hour_ago))
