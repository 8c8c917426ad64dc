from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "alarmreg.core"

    def ready(self) -> None:
        # Any app may register job handlers in `jobs`, and listen for changes in `receivers`.
        autodiscover_modules("jobs", "receivers")
