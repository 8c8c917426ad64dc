from typing import Any

from django.dispatch import receiver

from alarmreg.core.access import Actor
from alarmreg.core.signals import site_created
from alarmreg.register.services import adopt_philosophy


@receiver(site_created)
def start_with_the_default_philosophy(actor: Actor, **signal: Any) -> None:
    adopt_philosophy(actor, content={}, seen=0, reason="The defaults")
