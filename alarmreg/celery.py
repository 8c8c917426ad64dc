"""The Celery application. Messages only say where to look: the work itself is in database rows."""

import logging
import os
from typing import Any

from celery import Celery, Task
from django.db import transaction

logger = logging.getLogger(__name__)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "alarmreg.settings")

app = Celery("alarmreg")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


def queue_after_commit(task: "Task[..., Any]", *arguments: object) -> None:
    """A broker that is down delays the work until the next sweep. It does not fail the write."""

    def send() -> None:
        try:
            task.delay(*arguments)
        except Exception as error:
            logger.warning("The broker did not take %s, which waits for the next sweep: %s", task.name, error)

    transaction.on_commit(send)
