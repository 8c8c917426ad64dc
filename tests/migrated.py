"""A data folder in which `alarmreg migrate` has run. It is kept in pytest's cache until a migration changes."""

import hashlib
import shutil
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from tests import live

ROOT = Path(__file__).parents[1]
# What decides the tables: the migrations, the fields that they name, the installed apps and the libraries' versions.
INPUTS = ("a*/*/migrations/*.py", "a*/*/fields.py", "alarmreg/settings/*.py", "constraints.txt")
DATABASE = "alarmreg.sqlite3"
WAIT_S = 600


def migrated_home(cache):
    """The folder, below `cache`. It is made if it is not there, and any older one is removed."""
    home = cache / f"home-{_digest_of_inputs()}"
    with one_at_a_time(cache / "lock"):
        if not home.exists():
            for older in cache.glob("home-*"):
                shutil.rmtree(older)
            made = Path(tempfile.mkdtemp(prefix="home-", dir=cache))
            finished = live.run("migrate", env=live.environment(made))
            assert finished.returncode == 0, finished.stderr
            made.rename(home)
    return home


def _digest_of_inputs():
    digest = hashlib.sha256()
    for pattern in INPUTS:
        for path in sorted(ROOT.glob(pattern)):
            digest.update(path.relative_to(ROOT).as_posix().encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@contextmanager
def one_at_a_time(path):
    """A lock among processes. SQLite's works on any system, and ends with the process that holds it."""
    with closing(sqlite3.connect(path, timeout=WAIT_S)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


@contextmanager
def copied_into_memory(home, name):
    """Fill the in-memory database of this name from the folder's. It lasts while a connection to it is open."""
    with closing(sqlite3.connect(name, uri=True)) as memory:
        with closing(sqlite3.connect(f"{(home / DATABASE).as_uri()}?immutable=1", uri=True)) as stored:
            stored.backup(memory)
        yield
