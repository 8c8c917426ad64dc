"""Workers and the schedule."""

from datetime import timedelta
from typing import Any

from alarmreg.settings.environment import text, whole_number

_presumed_lost_s = whole_number(
    "ALARMREG_PRESUMED_LOST_S", 45, about="The seconds of a worker's silence after which its work is given out again."
)
PRESUMED_LOST = timedelta(seconds=_presumed_lost_s)

CELERY_BROKER_URL = text(
    "CELERY_BROKER_URL",
    "filesystem://localhost",
    about="Redis, as `redis://:PASSWORD@HOST:6379/0`. By default, messages pass through the data folder.",
)
IS_ONE_MACHINE = CELERY_BROKER_URL.startswith("filesystem:")
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if IS_ONE_MACHINE:
    CELERY_BROKER_TRANSPORT = "alarmreg.runtime.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.05}
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0  # each queue has one worker, which may as well take all there is
else:
    # A request does not wait for a broker that is down.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 5}
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1  # a busy worker leaves the rest to others
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker does wait, for as long as it takes

CELERY_TASK_DEFAULT_QUEUE = "verdicts"
# So that a long import, a compaction or a slow mail server holds up no verdict.
CELERY_TASK_ROUTES = {
    "alarmreg.core.jobs.run_job": {"queue": "jobs"},
    "alarmreg.journal.*": {"queue": "jobs"},
    "assessments.improvement.*": {"queue": "jobs"},
    "assessments.overview.*": {"queue": "jobs"},
    "assessments.reports.*": {"queue": "jobs"},
}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # the sweeps find whatever a lost message leaves undone
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
_TASK_INTERVALS = {
    "alarmreg.core.jobs.sweep_jobs": PRESUMED_LOST / 3,
    "assessments.verdicts.tasks.sweep_verdicts": PRESUMED_LOST / 3,
    "alarmreg.journal.tasks.sweep_store": PRESUMED_LOST * 4,
    "assessments.overview.tasks.send_digests": timedelta(minutes=15),
    "assessments.overview.tasks.take_tallies": timedelta(minutes=15),
    "assessments.reports.tasks.sweep_schedules": timedelta(minutes=5),
    "assessments.improvement.tasks.check_work": timedelta(hours=1),
}


def _beat_entry(task: str, interval: timedelta) -> dict[str, Any]:
    return {"task": task, "schedule": interval, "options": {"expires": max(interval.total_seconds(), 60)}}


CELERY_BEAT_SCHEDULE = {task: _beat_entry(task, every) for task, every in _TASK_INTERVALS.items()}
