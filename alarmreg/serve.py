"""`alarmreg serve`: the whole site on one machine."""

import argparse
import os
import signal
import socket

import django
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from waitress import create_server

from alarmreg.errors import InputError
from alarmreg.home import default_home
from alarmreg.processes import collect_seldom, supervised

CHILDREN = [["worker", "--queue=verdicts"], ["worker", "--queue=jobs"], ["schedule"]]


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("alarmreg serve", description="Run the site, with its workers and schedule.")
    parser.add_argument("--demo", action="store_true", help="load an invented plant, in a data folder of its own")
    parser.add_argument("--port", type=int, default=8000, help="default %(default)s; 0 takes any that is free")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default %(default)s)")
    parser.add_argument("--web-only", action="store_true", help="when the workers and the schedule run elsewhere")
    return parser.parse_args(arguments)


def main(arguments: list[str]) -> None:
    options = parse(arguments)
    # Both end the server as Ctrl-C does. A shell's background job would otherwise ignore the first.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    if options.demo and not os.environ.get("ALARMREG_HOME"):
        os.environ["ALARMREG_HOME"] = str(default_home(demo=True))
    with listen(options.host, options.port) as listener:
        django.setup()
        if options.host != "127.0.0.1":
            settings.ALLOWED_HOSTS += [options.host, socket.gethostname()]
        call_command("migrate", verbosity=0)
        call_command("demo" if options.demo else "first_login")
        server = create_server(
            get_wsgi_application(),
            sockets=[listener],
            threads=8,
            connection_limit=400,  # a browser keeps up to six open
            max_request_body_size=settings.MAX_UPLOAD_BYTES + 2**20,
            clear_untrusted_proxy_headers=not settings.PROXIES,
        )
        collect_seldom()
        with supervised([] if options.web_only else CHILDREN):
            print(f"Data is in {settings.HOME} (ALARMREG_HOME).")
            print(f"Ready at {address(options.host, listener.getsockname()[1])}  Ctrl-C stops it.", flush=True)
            server.run()
    print("Stopped.")


def address(host: str, port: int) -> str:
    """One that a browser can open, which "every interface" is not."""
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/"


def listen(host: str, port: int) -> socket.socket:
    """Take the port before any slow work, so that a clash is reported at once."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}:{port}: {error}. Choose another with --port.") from error
