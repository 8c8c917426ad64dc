"""Signal receivers: a new site's first philosophy, and the search indexes after a migration."""

from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from alarmreg.core.access import Actor
from alarmreg.core.signals import site_created
from alarmreg.register.search_index import make_indexes
from alarmreg.register.services import adopt_philosophy


@receiver(site_created)
def start_with_the_default_philosophy(actor: Actor, **signal: Any) -> None:
    adopt_philosophy(actor, content={}, seen=0, reason="The defaults")


@receiver(post_migrate)
def index_for_searching(app_config: AppConfig, **signal: Any) -> None:
    if app_config.label == "register":
        make_indexes()
