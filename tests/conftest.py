"""A fixed cast: one site with a user in each role, and an outsider from another site."""

import shutil
from functools import partial

import plotly.graph_objects
import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from rest_framework.test import APIClient

from alarmreg.core.access import actor_on
from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import create_site, save_console
from alarmreg.core.services.tokens import create_token
from alarmreg.runtime.processes import tune_gc
from assessments.charts import PlotlyFigure
from assessments.kpis import cache as kpi_cache
from tests import fixture_cache, live, migrated
from tests.factories import approved, calm_journal, import_events, make_alarm, make_claim, work
from tests.fixture_cache import built_once

CHECKED_CHARTS = set()
tune_gc()


@pytest.fixture
def db(db, pytestconfig):
    kpi_cache._in_process.clear()  # a replayed journal has the same fingerprint in every test
    with fixture_cache.watching(pytestconfig):
        yield


@pytest.fixture
@built_once
def owner(db):
    return User.objects.create_superuser("owner")


@pytest.fixture
@built_once
def site(owner):
    return create_site(owner, slug="works", name="The works")


def member(site, role, name=None):
    user = User.objects.create_user(name or role)
    site.memberships.create(user=user, role=role)
    return actor_on(site.slug, user)


@pytest.fixture
@built_once
def admin(site):
    return member(site, "admin")


@pytest.fixture
@built_once
def approver(site):
    return member(site, "approver")


@pytest.fixture
@built_once
def facilitator(site):
    return member(site, "facilitator")


@pytest.fixture
@built_once
def auditor(site):
    return member(site, "auditor")


@pytest.fixture
@built_once
def outsider(owner):
    return member(create_site(owner, slug="elsewhere", name="Elsewhere"), "admin", "outsider")


@pytest.fixture
@built_once
def console(facilitator):
    return save_console(facilitator, name="Tanks")


@pytest.fixture
@built_once
def claim(facilitator, approver, console):
    """An approved claim on a calm console, judged and credited."""
    alarm = make_alarm(facilitator, console, approver=approver)
    made = make_claim(facilitator, alarm, approver=approver)
    import_events(facilitator, console, calm_journal())
    work()
    return made


@pytest.fixture
def change(facilitator, approver):
    """Revise a record, approve it, and let the worker catch up."""

    def approved_change(record, **values):
        record.refresh_from_db()
        approved(approver, revise(facilitator, record, values=values, seen=record.latest.number))
        work()

    return approved_change


@pytest.fixture
def pages():
    """`pages(actor)` is a browser that is logged in."""

    def log_in(actor):
        client = Client()
        client.force_login(actor.user, "django.contrib.auth.backends.ModelBackend")
        return client

    return log_in


@pytest.fixture
def api():
    """`api(actor)` is a REST client with a new token."""

    def with_token(actor, scope="write"):
        return APIClient(headers={"Authorization": f"Bearer {create_token(actor, scope=scope)[1]}"})

    return with_token


@pytest.fixture(autouse=True)
def charts_are_checked(monkeypatch):
    """Pages build figures as plain data. Here Plotly checks the first of each sort, and refuses what it does not know."""
    finished = PlotlyFigure.finished

    def checked(figure):
        chart = finished(figure)
        sort = repr([sorted(part) for part in (*chart["data"], chart["layout"], *chart["layout"]["annotations"])])
        if sort not in CHECKED_CHARTS:
            plotly.graph_objects.Figure(chart)
            CHECKED_CHARTS.add(sort)
        return chart

    monkeypatch.setattr(PlotlyFigure, "finished", checked)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    """A folder that all the workers of this run share."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


@pytest.fixture(scope="session")
def migrated_home(pytestconfig, shared_folder):
    """A function that gives the folder of `tests.migrated`, which must not be changed."""
    has_cache = hasattr(pytestconfig, "cache")
    return partial(migrated.migrated_home, pytestconfig.cache.mkdir("migrated") if has_cache else shared_folder)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings, migrated_home):
    """On SQLite, the test database starts as a migrated one, so that Django finds nothing left to apply."""
    if connection.vendor == "sqlite":
        with migrated.copied_into_memory(migrated_home(), connection.creation._get_test_db_name()):
            yield
    else:
        yield


@pytest.fixture(scope="session")
def home_after(tmp_path_factory, shared_folder, migrated_home):
    """`home_after("migrate")` is a new data folder in which those commands have run.

    They are slow, so each runs once and its folder is copied. Workers share the folders.
    """

    def original_after(commands):
        if commands == ("migrate",):
            return migrated_home()
        original = shared_folder / "-".join(["after", *commands])
        with migrated.one_at_a_time(original.with_suffix(".lock")):
            if not original.exists():
                made = copy_of(*commands[:-1])
                live.run(commands[-1], env=live.environment(made), check=True)
                made.rename(original)
        return original

    def copy_of(*commands):
        home = tmp_path_factory.mktemp("home")
        if commands:
            shutil.copytree(original_after(commands), home, dirs_exist_ok=True)
        return home

    return copy_of


@pytest.fixture(scope="session")
def empty_home(home_after):
    """`empty_home()` is a new data folder whose database has its tables and nothing else."""
    return partial(home_after, "migrate")


@pytest.fixture(scope="session")
def demo_home(home_after):
    """`demo_home()` is a new data folder with the demo in it."""
    return partial(home_after, "demo")
