"""The schedule's check on work that is done."""

import logging

from alarmreg.celery import app
from alarmreg.core.models import Console
from assessments.improvement.models import PlannedWork
from assessments.improvement.services.work import reopen_returned_work

logger = logging.getLogger(__name__)


@app.task
def check_work() -> None:
    """Reopen the work whose alarm has come back. A console that cannot be measured does not hold up the others."""
    for console in Console.objects.filter(planned_work__state=PlannedWork.State.DONE).distinct():
        try:
            reopen_returned_work(console)
        except Exception:
            logger.exception("The work on %s could not be measured", console)
