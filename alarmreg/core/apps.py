from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.module_loading import autodiscover_modules

from alarmreg.core.db.lookups import register_lookups
from alarmreg.core.db.query_planner import tune_planner


class CoreConfig(AppConfig):
    name = "alarmreg.core"

    def ready(self) -> None:
        register_lookups()
        connection_created.connect(tune_planner)
        # Any app may register job handlers in `jobs`, and listen for changes in `receivers`.
        autodiscover_modules("jobs", "receivers")
