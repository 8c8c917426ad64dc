"""Filters of the lists of scenarios and IPL claims."""

import django_filters
from django import forms
from drf_spectacular.utils import extend_schema_field

from alarmreg.core.filters import RecordFilterSet
from alarmreg.register.filters import FoldedFilter


@extend_schema_field(int)
class IdFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = forms.IntegerField


class ScenarioFilter(RecordFilterSet):
    SEARCHED = ["name", "latest__description", "latest__initiating_event", "latest__consequence"]

    name = FoldedFilter("key", label="Name")


class ClaimFilter(RecordFilterSet):
    SEARCHED = ["alarm__tag", "alarm__latest__description", "scenario__name", "scenario__latest__description"]

    tag = FoldedFilter("alarm__tag_key", label="Tag")
    alarm = IdFilter("alarm_id", label="Alarm", min_value=1, max_value=2**62)
    scenario = FoldedFilter("scenario__key", label="Scenario")
    console = FoldedFilter("alarm__latest__console__key", label="Console")
