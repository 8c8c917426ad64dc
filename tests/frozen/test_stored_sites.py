"""The data of every release must stay usable. `python -m tests.frozen` stores a site for a new version number."""

import copy
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

import pytest

from alarmreg.common.format_version import release
from tests.frozen import plant
from tests.frozen.contents import losses, read
from tests.live import environment, postgres_database
from tests.system.operation.installations import looking_inside

SITES = sorted(Path(__file__).with_name("files").iterdir())
of_each_release = pytest.mark.parametrize("stored", SITES, ids=lambda path: path.name)


@contextmanager
def installation(home, **variables):
    """As `looking_inside`, for the functions of this folder's `inside.py`."""
    with looking_inside(environment(home, CELERY_BROKER_URL="memory://localhost", **variables)) as inside:
        yield lambda name, *arguments: inside(f"tests.frozen.inside:{name}", *arguments)


def assert_whole(inside, stored):
    assert list(losses(read(stored / "contents.txt"), inside("contents"))) == []
    (said,) = inside("verify_reports")
    assert "byte for byte" in said


@of_each_release
def test_its_data_folder_opens_with_all_that_it_held_and_goes_on_working(stored, tmp_path):
    with installation(shutil.copytree(stored / "home", tmp_path / "home")) as inside:
        inside("command", "migrate")
        assert_whole(inside, stored)
        assert inside("broken_pages") == []
        assert inside("errors_in_catching_up") == []


@of_each_release
def test_its_backup_restores_into_postgresql_by_a_later_release_that_has_made_its_tables(stored, tmp_path):
    with postgres_database() as database, installation(tmp_path / "home", DATABASE_URL=database) as inside:
        inside("become_a_later_release", tmp_path, False)
        inside("command", "migrate")  # as by a container that started before the restore
        inside("command", "restore", stored / "backup.zip")
        assert_whole(inside, stored)
        assert inside("converted") == ["TAG"]


@of_each_release
def test_its_backup_restores_into_sqlite_by_a_later_release_that_has_squashed_migrations(stored, tmp_path):
    with installation(tmp_path / "home") as inside:
        inside("become_a_later_release", tmp_path, True)
        inside("command", "migrate", "imports")
        inside("command", "restore", stored / "backup.zip")
        inside("command", "migrate", "--check")
        assert_whole(inside, stored)
        assert inside("converted") == ["TAG"]


@of_each_release
def test_it_holds_no_secret_and_no_path_of_the_machine_that_made_it(stored):
    rows = read(stored / "contents.txt")
    assert {row["password"][0] for name, row in rows.items() if name.startswith("auth.User ")} == {"!"}  # unusable
    assert {path.name for path in (stored / "home").iterdir()} == {"alarmreg.sqlite3", "files"}
    with ZipFile(stored / "backup.zip") as archive:
        for name in archive.namelist():
            assert not re.search(rb"/(tmp|home|Users|var/folders)/|\\Users\\", archive.read(name)), name


def test_this_release_has_a_stored_site():
    assert release() in [path.name for path in SITES]


def test_the_site_to_be_stored_has_a_row_of_every_model(db):
    plant.build()
    assert not plant.untouched_models(), ", ".join(plant.untouched_models())


def test_a_loss_is_named_and_an_addition_is_not():
    before = read(SITES[0] / "contents.txt")
    now = copy.deepcopy(before) | {"core.Site 2": {}}
    now["core.Site 1"]["motto"] = now["verdicts.Verdict 1"]["result"]["checks"][0]["weight"] = 1
    assert list(losses(before, now)) == []
    del now["event 2 of console 1"], now["core.Site 1"]["name"], now["verdicts.Verdict 1"]["result"]["checks"][0]["id"]
    now["core.Console 1"]["name"] = "Other"
    assert set(losses(before, now)) == {
        "event 2 of console 1 is gone",
        "core.Site 1.name is gone",
        "verdicts.Verdict 1.result.checks[0].id is gone",
        "core.Console 1.name was 'works tanks', and is 'Other'",
    }
