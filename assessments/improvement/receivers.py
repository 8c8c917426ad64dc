"""Planned work is done once the revision that carries it out is approved."""

from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from alarmreg.core.models import Site
from alarmreg.core.signals import records_changed
from alarmreg.register.models import Alarm
from assessments.improvement.services.work import finish_approved_work


@receiver(records_changed, sender=Alarm)
def alarms_changed(site: Site, records: Sequence[Alarm], **signal: Any) -> None:
    finish_approved_work(site, records)
