import io
import json
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import CommandError

from alarmreg.common.errors import InputError
from alarmreg.common.format_version import release
from tests.live import PROGRAM, environment, postgres_database
from tests.system.operation.installations import looking_inside

STORED_SITE = Path(__file__).parents[1] / "frozen/files" / release() / "home"


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """A small site on SQLite: a look inside it, its backup, and all that it held."""
    folder = tmp_path_factory.mktemp("laptop")
    with looking_inside(environment(shutil.copytree(STORED_SITE, folder / "home"))) as inside:
        inside("command", "migrate")
        inside("command", "backup", folder / "backup.zip")
        yield inside, folder / "backup.zip", inside("everything")


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    home = tmp_path_factory.mktemp("empty")
    with looking_inside(environment(home)) as inside:
        yield inside


@pytest.mark.live
def test_a_site_moves_to_postgresql_and_back_unchanged_and_goes_on_working(demo_home, tmp_path):
    backup = tmp_path / "backup.zip"
    with looking_inside(environment(demo_home())) as inside:
        inside("give_a_permission")
        inside("command", "backup", backup)
        rows, files = inside("everything")
    assert len(files) > 10
    assert any(name.startswith("attachments/") for name in files)
    with postgres_database() as database:
        server = environment(tmp_path / "server", DATABASE_URL=database)
        with looking_inside(server) as inside, backup.open("rb") as piped:
            inside("command", "migrate")  # as by a container that started before the restore
            subprocess.run([PROGRAM, "restore", "-"], env=server, stdin=piped, check=True)
            assert inside("everything") == (rows, files)
            assert inside("carry_on", "demo") == 1
            later = inside("everything")
        again = subprocess.run([PROGRAM, "backup", "-"], env=server, stdout=subprocess.PIPE, check=True).stdout
    (tmp_path / "again.zip").write_bytes(again)
    with looking_inside(environment(tmp_path / "back")) as inside:
        inside("command", "restore", tmp_path / "again.zip")
        assert inside("everything") == later
        assert inside("breaks_in_the_audit_trails") == []
        stored, fresh = inside("stored_and_fresh", "demo")
        assert [one.outcome for one in stored] == [one.outcome for one in fresh]


def test_a_restore_never_replaces_data(laptop):
    inside, backup, before = laptop
    with pytest.raises(InputError, match="already holds data"):
        inside("command", "restore", backup)
    assert inside("everything") == before


def test_a_backup_never_replaces_a_file(laptop):
    inside, backup, _ = laptop
    with pytest.raises(CommandError, match="exists"):
        inside("command", "backup", backup)


def test_a_file_that_the_storage_has_lost_stops_a_backup_unless_that_is_allowed(laptop, tmp_path):
    inside, backup, (_, files) = laptop
    lost = backup.parent / "home" / "files" / max(files)
    aside = lost.rename(tmp_path / "aside")
    try:
        with pytest.raises(InputError, match="--skip-missing"):
            inside("command", "backup", tmp_path / "backup.zip")
        assert list(tmp_path.iterdir()) == [aside]
        assert f"It lacks {max(files)}" in inside("command", "backup", tmp_path / "backup.zip", "--skip-missing")
    finally:
        aside.rename(lost)


def rewritten(change):
    """A sound zip in which `change` has had its way with the members."""

    def damage(content):
        with ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        manifest = json.loads(members.pop("manifest.json"))
        change(members, manifest)
        with ZipFile(result := io.BytesIO(), "w") as archive:
            for name, member in {**members, "manifest.json": json.dumps(manifest)}.items():
                archive.writestr(name, member)
        return result.getvalue()

    return damage


def outside_the_storage(members, manifest):
    name, digest = manifest["files"].popitem()
    members["files/../outside"], manifest["files"]["../outside"] = members[f"files/{name}"], digest


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes(byte ^ 1 for byte in content[middle : middle + 500]) + content[middle + 500 :]


DAMAGE = {
    "cut short": (lambda content: content[:-1000], "damaged"),
    "bits flipped": (flipped, "damaged"),
    "no zip": (lambda content: b"tag,condition", "no backup"),
    "a file gone": (rewritten(lambda members, manifest: members.popitem()), "damaged"),
    "a table emptied": (rewritten(lambda members, _: members.update({"tables/auth_user.jsonl": b""})), "auth_user"),
    "a name outside the storage": (rewritten(outside_the_storage), "damaged"),
    "a later format": (rewritten(lambda _, manifest: manifest.update(format=2)), "format 2"),
    "later tables": (rewritten(lambda _, manifest: manifest["migrations"].append(["core", "next"])), "does not know"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_backup_that_cannot_be_trusted_is_refused_before_anything_is_written(laptop, empty, tmp_path, kind):
    damage, message = DAMAGE[kind]
    (tmp_path / "backup.zip").write_bytes(damage(laptop[1].read_bytes()))
    with pytest.raises(InputError, match=message):
        empty("command", "restore", tmp_path / "backup.zip")
    assert empty("is_untouched")
