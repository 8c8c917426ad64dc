import django_filters

from alarmreg.core.filters import RecordFilterSet
from alarmreg.register.filters import FoldedFilter


class ScenarioFilter(RecordFilterSet):
    SEARCHED = ["name", "latest__description", "latest__initiating_event", "latest__consequence"]

    name = FoldedFilter("key", label="Name")


class ClaimFilter(RecordFilterSet):
    SEARCHED = ["alarm__tag", "alarm__latest__description", "scenario__name", "scenario__latest__description"]

    tag = FoldedFilter("alarm__tag_key", label="Tag")
    alarm = django_filters.NumberFilter("alarm_id", label="Alarm", max_value=2**62, decimal_places=0)
    scenario = FoldedFilter("scenario__key", label="Scenario")
    console = FoldedFilter("alarm__latest__console__key", label="Console")
