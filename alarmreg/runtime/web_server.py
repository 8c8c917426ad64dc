"""Waitress, set up so that neither many requests nor slow ones can stop it from answering."""

import socket
import sys
from contextlib import suppress
from typing import Any

import django
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from waitress import create_server
from waitress.task import ThreadedTaskDispatcher

from alarmreg.runtime.processes import tune_gc

THREADS = 8
HEALTH_CHECKS = ["/healthz", "/readyz"]
MAX_CONNECTIONS = 400  # a browser keeps up to six open, and Windows can watch no more than 512
FILES_PER_CONNECTION = 3  # its socket, a large request and a large response
OTHER_FILES = 100  # the database, the storage and the threads' own


class Dispatcher:
    """Gives each health check a thread of its own, so that it never queues behind slow requests."""

    def __init__(self, others: ThreadedTaskDispatcher) -> None:
        self.others = others
        self.health_checks = {path: ThreadedTaskDispatcher() for path in HEALTH_CHECKS}
        for dispatcher in self.health_checks.values():
            dispatcher.set_thread_count(1)

    def add_task(self, channel: Any) -> None:
        path = getattr(channel.requests[0], "path", "")  # a request that cannot be parsed has none
        self.health_checks.get(path, self.others).add_task(channel)

    def shutdown(self) -> None:
        for dispatcher in [self.others, *self.health_checks.values()]:
            dispatcher.shutdown()


def prepare_site(host: str, *, demo: bool) -> None:
    django.setup()
    if host != "127.0.0.1":
        settings.ALLOWED_HOSTS += [host, socket.gethostname()]
    if demo:
        call_command("demo")  # which sees to its own tables
    else:
        call_command("migrate", verbosity=0)
        call_command("first_login")


def make_server(listener: socket.socket) -> Any:
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        connection_limit=connection_limit(),
        asyncore_use_poll=True,  # outside Windows, `select` fails at a descriptor above 1023
        max_request_body_size=settings.MAX_UPLOAD_BYTES + 2**20,
        clear_untrusted_proxy_headers=not settings.PROXIES,
    )
    server.task_dispatcher = Dispatcher(server.task_dispatcher)
    tune_gc()
    return server


def connection_limit() -> int:
    """As many connections as this process may open files for. Further callers wait their turn."""
    needed = MAX_CONNECTIONS * FILES_PER_CONNECTION + OTHER_FILES
    spare = allow_open_files(needed) - OTHER_FILES
    return max(spare // FILES_PER_CONNECTION, THREADS)


def allow_open_files(wanted: int) -> int:
    """Raise this process's limit, which macOS starts at 256. The answer is how many of them it may now open."""
    if sys.platform == "win32":
        return wanted
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
