"""`alarmreg serve`: the whole site on one machine.

The web server, the workers and the schedule are child processes. The parent reads nobody's input and only starts them
again, so a request that brings one of them down does not end the site.
"""

import argparse
import logging
import os
import signal
import socket
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from alarmreg.common.errors import InputError
from alarmreg.runtime.data_folder import default_home, home
from alarmreg.runtime.processes import CHILD_VARIABLE, Child, exit_with_parent, restarting, start_child, supervised

PORT_FILE = "ALARMREG_PORT_FILE"  # in which the web server tells its parent that it is ready, and where
CHILDREN = [["worker", "--queue=verdicts"], ["worker", "--queue=jobs"], ["schedule"]]


def argument_parser() -> argparse.ArgumentParser:
    description = "Migrate the database. Then run the web server, one worker for each queue, and the schedule."
    parser = argparse.ArgumentParser("alarmreg serve", description=description)
    parser.add_argument("--demo", action="store_true", help="load an invented plant, in a data folder of its own")
    parser.add_argument("--port", type=int, default=8000, help="the port, or 0 for any free one (default %(default)s)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default %(default)s)")
    parser.add_argument("--web-only", action="store_true", help="run no worker and no schedule, and restart nothing")
    return parser


def parse(arguments: list[str]) -> argparse.Namespace:
    return argument_parser().parse_args(arguments)


def main(arguments: list[str]) -> None:
    options = parse(arguments)
    # Both end the server as Ctrl-C does. A shell's background job would otherwise ignore the first.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    if options.demo and not os.environ.get("ALARMREG_HOME"):
        os.environ["ALARMREG_HOME"] = str(default_home(demo=True))
    with suppress(KeyboardInterrupt):
        if options.web_only:
            run_web_server(options)
        else:
            run_everything(options)
    if not os.environ.get(CHILD_VARIABLE):
        print("Stopped.")


def run_web_server(options: argparse.Namespace) -> None:
    exit_with_parent()
    with listen(options.host, options.port) as listener:
        from alarmreg.runtime import web_server  # the parent does without Django

        web_server.prepare_site(options.host, demo=options.demo)
        server = web_server.make_server(listener)
        port = listener.getsockname()[1]
        if port_file := os.environ.get(PORT_FILE):
            sys.stdout.flush()  # the passwords come before the parent's words
            Path(port_file).write_text(str(port))
        else:
            announce(options.host, port)
        server.run()


def run_everything(options: argparse.Namespace) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    command = ["serve", "--web-only", f"--host={options.host}"]
    if options.demo:
        command.append("--demo")
    with ExitStack() as running:
        with TemporaryDirectory() as scratch:
            port_file = Path(scratch, "port")
            web = running.enter_context(start_child([*command, f"--port={options.port}"], {PORT_FILE: str(port_file)}))
            port = wait_until_ready(web, port_file)
        running.enter_context(restarting([*command, f"--port={port}"], web, is_graceful=True))
        running.enter_context(supervised(CHILDREN))  # only now that the database is migrated
        announce(options.host, port)
        while True:
            time.sleep(1)


def wait_until_ready(web: Child, port_file: Path) -> int:
    """Wait for the web server to start, and give its port.

    A web server that cannot start at all has said why, and trying again would not help.
    """
    while not port_file.exists() or not port_file.read_text():
        status = web.poll()
        if status is not None:
            sys.exit(status if status > 0 else f"alarmreg: The web server stopped with status {status} as it started.")
        time.sleep(0.02)
    return int(port_file.read_text())


def announce(host: str, port: int) -> None:
    print(f"Data is in {home()} (ALARMREG_HOME).")
    print(f"Ready at {address(host, port)}  Ctrl-C stops it.", flush=True)


def address(host: str, port: int) -> str:
    """The site's URL, with a host that a browser can open, which "every interface" is not."""
    if host in ("0.0.0.0", "::"):
        name = socket.gethostname()
    elif ":" in host:
        name = f"[{host}]"
    else:
        name = host
    return f"http://{name}:{port}/"


def listen(host: str, port: int) -> socket.socket:
    """Take the port before any slow work, so that a clash is reported at once."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}:{port}: {error}. Choose another with --port.") from error
