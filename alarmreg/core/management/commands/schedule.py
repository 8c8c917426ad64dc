from typing import Any

from celery.signals import after_task_publish
from django.core.management.base import BaseCommand

from alarmreg.celery import app, queue_after_commit
from alarmreg.runtime import healthcheck
from alarmreg.runtime.processes import exit_with_parent


class Command(BaseCommand):
    help = (
        "Run the schedule, of which a site needs one. It finds lost jobs, verdicts that have lapsed, reports and digests "
        "that are due, and planned work whose alarm has come back."
    )
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        exit_with_parent()
        after_task_publish.connect(healthcheck.touch)
        app.loader.import_default_modules()
        for entry in app.conf.beat_schedule.values():  # catch up at once on the time that the site was down
            queue_after_commit(app.tasks[entry["task"]])
        # The sweeps need no memory of when they last ran, so no file is kept that a crash could spoil.
        app.start(["--quiet", "beat", "--scheduler=celery.beat:Scheduler"])
