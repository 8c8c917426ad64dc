"""A laptop's installation and a company's, as real processes."""

import multiprocessing
import os
import pkgutil
import re
import secrets
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import django
import yaml

from alarmreg.runtime.processes import tune_gc
from tests.live import PROGRAM, environment, eventually, free_port, need, postgres_database, serving
from tests.selection import only_in_a_full_run

ROOT = Path(__file__).resolve().parents[3]
WITH_TRIPS = {
    "DJANGO_SETTINGS_MODULE": "tests.system.operation.trips",
    "PYTHONPATH": str(ROOT),
    "ALARMREG_PRESUMED_LOST_S": "3",
}


def _set_up(env):
    os.environ.update(env)
    tune_gc()
    django.setup()


def _call(name, *arguments):
    return pkgutil.resolve_name(name if ":" in name else f"tests.system.operation.inside:{name}")(*arguments)


@contextmanager
def looking_inside(env):
    """`inside("events", "works")` calls that function of `inside.py`, or any `module:function`, with `env`'s settings."""
    own = {**env, "DJANGO_SETTINGS_MODULE": "alarmreg.settings"}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _set_up, (own,)) as pool:
        yield lambda name, *arguments: pool.submit(_call, name, *arguments).result()


class Laptop(ExitStack):
    """`alarmreg serve`, on SQLite."""

    def __init__(self, home):
        super().__init__()
        self.home, self.server = home, None

    def start(self, **variables):
        self.server = self.enter_context(serving(self.home, **{**WITH_TRIPS, **variables}))
        self.url, self.env = self.server.url, self.server.env

    def kill_all(self):
        self.server.process.kill()
        self.server.process.wait()

    def revive(self):
        """`serve` looks after its own."""


class Company(ExitStack):
    """The services of docker-compose.yml, by its own commands. Only addresses and folders are this machine's."""

    def __init__(self, home):
        super().__init__()
        only_in_a_full_run()
        need(shutil.which("redis-server"), "redis-server")
        self.home, self.processes = home, {}
        self.web_port, self.redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.web_port}"
        self.secrets = {name: secrets.token_hex(32) for name in re.findall(r"^(\w+)=$", read(".env.example"), re.M)}
        self.services = yaml.safe_load(interpolated(read("docker-compose.yml"), self.secrets))["services"]

    def start(self):
        self.database = self.database if self.processes else self.enter_context(postgres_database())
        self.env = self.environment_of("web")
        self.callback(self.kill_all, "redis")
        for stage in (["redis"], ["web"], ["jobs", "verdicts", "schedule"]):
            for name in stage:
                if name not in self.processes or self.processes[name].poll() is not None:
                    self.launch(name)
            if len(stage) == 1:
                eventually(lambda name=stage[0]: self.is_healthy(name), f"{stage[0]} to be healthy")

    def launch(self, name):
        command = self.local(self.services[name]["command"]) + ["--bind", "127.0.0.1"] * (name == "redis")
        self.processes[name] = subprocess.Popen(command, env=self.environment_of(name), cwd=self.home)

    def is_healthy(self, name):
        _, *command = self.services[name]["healthcheck"]["test"]
        return not subprocess.run(self.local(command), env=self.environment_of(name), capture_output=True).returncode

    def local(self, command):
        program, *arguments = command
        database = urlsplit(self.database)
        swaps = {"0.0.0.0": "127.0.0.1", "8000": self.web_port, "6379": self.redis_port, "5432": database.port or 5432}
        program = {"alarmreg": PROGRAM, "python": sys.executable}.get(program, program)
        return [program, *(str(swaps.get(one, one)).replace(":8000/", f":{self.web_port}/") for one in arguments)]

    def environment_of(self, name):
        given = dict(self.services[name].get("environment", {}))
        if "DATABASE_URL" in given:
            given["DATABASE_URL"] = self.database
            given["CELERY_BROKER_URL"] = given["CELERY_BROKER_URL"].replace(
                "@redis:6379", f"@127.0.0.1:{self.redis_port}"
            )
            assert urlsplit(given["CELERY_BROKER_URL"]).port == self.redis_port
            given["ALARMREG_HEALTHCHECK_FILE"] = str(self.home / f"healthcheck-{name}")
        return environment(self.home, **WITH_TRIPS, **given)

    def kill(self, name):
        self.processes[name].kill()
        self.processes[name].wait()

    def kill_all(self, *also):
        for name in self.processes.keys() & {"web", "jobs", "verdicts", "schedule", *also}:
            self.kill(name)

    def revive(self):
        """As `restart: unless-stopped` does."""
        for name in eventually(self.ended, "a process to end"):
            self.launch(name)

    def ended(self):
        return [name for name, process in self.processes.items() if process.poll() is not None]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def interpolated(text, variables):
    """Compose's `${NAME:?message}` and `${NAME:-default}`."""
    return re.sub(r"\$\{(\w+):([?-])([^}]*)\}", lambda m: variables[m[1]] if m[2] == "?" else m[3], text)
