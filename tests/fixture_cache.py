"""A pytest plugin that builds a costly fixture once, and gives the next tests a copy of all that it made.

    @pytest.fixture
    @built_once
    def claim(facilitator, approver, console): ...

The rows, stored files and cache entries are put back, and the value is a deep copy, so tests share nothing. A recording
is used only where building would start from the same state: the same fixtures came before, every write so far was
recorded too, and the clock has hardly moved. Anywhere else the fixture is simply built.

Such a fixture must have no other effect, and take no parameter of the test. `--no-fixture-cache` builds every one anew.
"""

import re
import shutil
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import wraps
from pathlib import Path

import pytest
import time_machine
from django.apps import apps
from django.conf import settings
from django.db import connection

MAX_AGE = timedelta(seconds=15)  # to a test, it is as if its set-up had taken this long
WRITE = re.compile(r'(?:INSERT(?: OR IGNORE)? INTO|UPDATE|DELETE FROM) "?(\w+)')
# These only return a function, so a recording serves whether or not they came before it.
WITHOUT_EFFECT = {"tests.conftest.api", "tests.conftest.change", "tests.conftest.pages"}

recordings = {}  # by the steps that led to each
running = None  # the `SetUp` of the test that is running


def built_once(build):
    @wraps(build)
    def fixture(**fixtures):
        return running.provide(build, fixtures)

    return fixture


@dataclass(eq=False)
class Recording:
    value: object
    statements: list
    files: dict
    begun_at: datetime
    ended_at: datetime

    def is_fresh(self):
        """KPIs are counted in periods of ten minutes, so a new period is a new state."""
        now = datetime.now(UTC)
        if self.begun_at == self.ended_at:  # the clock stood still
            return now == self.begun_at
        return abs(now - self.begun_at) < MAX_AGE and now.minute // 10 == self.begun_at.minute // 10

    def replay(self):
        if time_machine.escape_hatch.is_travelling():
            self._let_its_time_pass()
        with connection.cursor() as cursor:
            for statement, values in self.statements:
                cursor.execute(statement, values)
        places = folders()
        for (folder, name), content in self.files.items():
            path = places[folder] / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def _let_its_time_pass(self):
        """A clock that is set anew for each test would otherwise be behind the times in the rows."""
        behind = self.ended_at - datetime.now(UTC)
        if behind > timedelta():
            time_machine.traveller_stack[-1].shift(behind)


class SetUp:
    """What one test has set up so far."""

    def __init__(self):
        self.steps = []  # fixtures and recordings
        self.is_known = False  # whether the database holds just what the recordings among the steps do
        self.tables = None  # while a fixture is provided: each table that it writes to, as it was before
        self.to_test = {}  # the memos of `deepcopy`, which keep a shared object shared from one fixture to the next
        self.to_recording = {}

    def provide(self, build, fixtures):
        if not self.is_known:
            return build(**fixtures)
        key = (*self.steps, build)
        if key in recordings and recordings[key].is_fresh():
            value = self._replay(recordings[key])
        else:
            value, recordings[key] = self._record(build, fixtures)
        self.steps.append(recordings[key])
        return value

    def watch(self, execute, sql, *arguments):
        if write := WRITE.match(sql):
            if self.tables is None:
                self.is_known = False
            elif write[1] not in self.tables:
                self.tables[write[1]] = Table(write[1])
        return execute(sql, *arguments)

    def _replay(self, recording):
        recording.replay()
        self.is_known = True
        return _copy(recording.value, self.to_test, self.to_recording)

    def _record(self, build, fixtures):
        begun_at = datetime.now(UTC)
        files_before = stored_files()
        self.tables = {}
        value = build(**fixtures)
        tables, self.tables = self.tables, None

        statements = [statement for table in tables.values() for statement in table.changes()]
        files = {}
        for (folder, name), version in stored_files().items():
            if files_before.get((folder, name)) != version:
                files[folder, name] = (folders()[folder] / name).read_bytes()
        copied = _copy(value, self.to_recording, self.to_test)
        return value, Recording(copied, statements, files, begun_at, ended_at=datetime.now(UTC))


def _copy(value, memo, reverse_memo):
    copied = deepcopy(value, memo)
    for original in memo.get(id(memo), ()):  # where `deepcopy` keeps all that it has copied
        reverse_memo[id(memo[id(original)])] = original
    return copied


class Table:
    """A table's rows at one moment."""

    def __init__(self, name):
        model = next(model for model in apps.get_models(include_auto_created=True) if model._meta.db_table == name)
        self.name = name
        self.key = model._meta.pk.column
        self.others = [field.column for field in model._meta.local_concrete_fields if not field.primary_key]
        self.columns = ", ".join(f'"{column}"' for column in (self.key, *self.others))
        with connection.cursor() as cursor:
            cursor.execute(f'SELECT {self.columns} FROM "{name}" ORDER BY 1')
            self.rows = {key: values for key, *values in cursor.fetchall()}

    def changes(self):
        """The statements that turn these rows into today's."""
        now = Table(self.name).rows
        for key in self.rows.keys() - now.keys():
            yield f'DELETE FROM "{self.name}" WHERE "{self.key}" = %s', [key]
        for key, values in now.items():
            if key not in self.rows:
                yield f'INSERT INTO "{self.name}" ({self.columns}) VALUES (%s{", %s" * len(values)})', [key, *values]
            elif values != self.rows[key]:
                assignments = ", ".join(f'"{column}" = %s' for column in self.others)
                yield f'UPDATE "{self.name}" SET {assignments} WHERE "{self.key}" = %s', [*values, key]


def folders():
    return {"files": Path(settings.MEDIA_ROOT), "cache": Path(settings.CACHES["default"]["LOCATION"])}


def stored_files():
    """When each was last written."""
    found = {}
    for folder, root in folders().items():
        for path in filter(Path.is_file, root.rglob("*")):
            found[folder, path.relative_to(root)] = path.stat().st_mtime_ns
    return found


@contextmanager
def watching(config):
    """Around the `db` fixture. Only a test whose transaction is the outermost starts with an empty database."""
    if len(connection.atomic_blocks) == 1:
        for folder in ("files", "cache"):
            shutil.rmtree(settings.HOME / folder, ignore_errors=True)
        running.is_known = not config.getoption("no_fixture_cache")
    with connection.execute_wrapper(running.watch):
        yield


def pytest_addoption(parser):
    parser.addoption("--no-fixture-cache", action="store_true", help="build every fixture anew for every test")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    global running
    running = SetUp()


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(fixturedef, request):
    name = f"{fixturedef.func.__module__}.{fixturedef.argname}"
    if fixturedef.scope == "function" and name.startswith("tests.") and name not in WITHOUT_EFFECT:
        running.steps.append((fixturedef, repr(getattr(request, "param", None))))
