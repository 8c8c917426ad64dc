"""Settings that let a test stop a real process at a chosen point, or make it fail there. Nothing else differs.

A point is armed by a file in ALARMREG_HOME/trips. The first process to pass `POINT.hold` renames it to `POINT.PID` and
waits until that is removed. Every process that passes `POINT.fail` raises an OSError.
"""

import os
import time
from contextlib import suppress
from functools import wraps

from django.apps import AppConfig
from django.db import connection

from alarmreg.settings import *  # noqa: F403
from alarmreg.settings import HOME, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, f"{__name__}.Trips"]


def passing(point):
    folder = HOME / "trips"
    if (folder / f"{point}.fail").exists():
        (folder / f"{point}.failed").touch()
        raise OSError(28, "No space left on device")
    with suppress(FileNotFoundError):
        held = (folder / f"{point}.hold").rename(folder / f"{point}.{os.getpid()}")
        while held.exists():
            time.sleep(0.02)


def trip(owner, name, points):
    """`points` gives the names of the points that a call passes first, from its arguments."""
    original = getattr(owner, name)

    @wraps(original)
    def tripped(*arguments, **options):
        for point in points(*arguments):
            passing(point)
        return original(*arguments, **options)

    setattr(owner, name, tripped)


class Trips(AppConfig):
    name = __name__

    def ready(self):
        from alarmreg.backup import save
        from alarmreg.core import jobs
        from alarmreg.journal import jobs as journal_jobs
        from alarmreg.journal.store import writer
        from alarmreg.storage.folder import FolderStorage
        from assessments.verdicts import recomputation

        trip(writer, "write", lambda *_: ["before-files", "before-files-too"])
        trip(journal_jobs, "compact_after_commit", lambda *_: ["before-commit"])
        trip(jobs, "mark_done", lambda *_: [] if connection.in_atomic_block else ["after-commit"])
        trip(save, "referenced_files", lambda: ["backing-up"])
        trip(recomputation, "store", lambda *_: ["judged"])
        trip(recomputation, "judge", lambda snapshot: [f"judging-{snapshot.scenario.name}"])
        trip(FolderStorage, "_save", lambda storage, name, content: [f"saving-{name.partition('/')[0]}"])
