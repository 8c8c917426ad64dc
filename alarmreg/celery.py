"""The Celery application. Messages only say where to look: the work itself is in database rows."""

import os
from typing import Any

from celery import Celery, Task
from django.db import transaction

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "alarmreg.settings")

app = Celery("alarmreg")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


def queue_after_commit(task: "Task[..., Any]", *arguments: object) -> None:
    """A broker that is down delays the work until the next sweep. It does not fail the write."""

    def send() -> None:
        task.delay(*arguments)

    transaction.on_commit(send, robust=True)
