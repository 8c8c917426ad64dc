"""A unit's grid by REST."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.core.api.fields import names_field
from alarmreg.core.models import Status
from alarmreg.core.views.records import get_record_or_404
from alarmreg.modes.models import Unit
from alarmreg.register.api import mode_priorities_field, mode_setpoints_field
from alarmreg.register.mode_designs import ModeDesign, save_mode_designs
from assessments.units.grid import alarms_of, grid_of


class GridCellSerializer(serializers.Serializer[Any]):
    mode = serializers.CharField()
    suppressed = serializers.BooleanField()
    setpoint = serializers.FloatField(allow_null=True, help_text="Null unless the mode has its own.")
    priority = serializers.CharField(help_text="Blank unless the mode has its own.")
    needed_in = serializers.ListField(
        child=serializers.CharField(), help_text="The scenarios that claim the alarm and can happen in this mode."
    )
    costs_credit = serializers.BooleanField(help_text="It is needed, and yet suppressed or log-only.")


class GridRowSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="alarm.pk")
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    revision = serializers.IntegerField(source="alarm.latest.number")
    status = serializers.ChoiceField(Status.choices, source="alarm.latest.status")
    claimed_in = serializers.ListField(child=serializers.CharField())
    cells = GridCellSerializer(many=True)


class GridSerializer(serializers.Serializer[Any]):
    modes = serializers.ListField(child=serializers.CharField())
    unlisted_modes = serializers.ListField(
        child=serializers.CharField(), help_text="Those that an alarm names, and the unit no longer has."
    )
    rows = GridRowSerializer(many=True)


class ModeDesignSerializer(StrictSerializer):
    alarm = serializers.IntegerField(min_value=1, max_value=2**62)
    revision = serializers.IntegerField(help_text="The revision that you saw.")
    suppressed_in_modes = names_field()
    mode_setpoints = mode_setpoints_field()
    mode_priorities = mode_priorities_field()
    leaves_unit = serializers.BooleanField(default=False, help_text="Take the alarm out, and clear its modes.")

    def validate(self, attrs: dict[str, Any]) -> ModeDesign:
        alarm = attrs.pop("alarm")
        revision = attrs.pop("revision")
        leaves_unit = attrs.pop("leaves_unit")
        return ModeDesign(alarm, revision, attrs, leaves_unit)


class GridEditSerializer(StrictSerializer):
    alarms = ModeDesignSerializer(many=True, allow_empty=False)
    reason = serializers.CharField(default="", allow_blank=True, max_length=1000)


class UnitGrid(SiteView[Unit]):
    @extend_schema(responses=GridSerializer)
    def get(self, request: Request, pk: int, **route: Any) -> Response:
        """The unit's alarms against its modes, at their latest revisions."""
        return self.show(get_record_or_404(self.actor, Unit, pk))

    @extend_schema(request=GridEditSerializer, responses=GridSerializer)
    def post(self, request: Request, pk: int, **route: Any) -> Response:
        """Save a draft of each of these alarms that changes, or of none. An alarm that has no unit joins this one."""
        unit = get_record_or_404(self.actor, Unit, pk)
        sent = self.validated(GridEditSerializer, request.data)
        save_mode_designs(self.actor, unit, sent["alarms"], reason=sent["reason"])
        return self.show(unit)

    def show(self, unit: Unit) -> Response:
        return Response(GridSerializer(grid_of(unit, list(alarms_of(unit)))).data)


urlpatterns = [path("units/<int:pk>/grid/", UnitGrid.as_view(), name="unit-grid")]
