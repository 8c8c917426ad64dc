from typing import Any, get_args

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.core.models import Console
from alarmreg.core.web.downloads import XLSX
from alarmreg.core.web.rest import Pagination
from assessments.changes import exports, services
from assessments.changes.lines import Action, State
from assessments.changes.selectors import change_list_of

MAX_LINES = 20_000


def one_of(names: Any) -> str:
    return f"One of: {', '.join(get_args(names))}."


@extend_schema_field({"type": ["boolean", "number", "string", "null"]})
class ValueField(serializers.ReadOnlyField):
    pass


class ChangeLineSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="To tick it by.")
    alarm = serializers.IntegerField(source="alarm.pk")
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    action = serializers.CharField(help_text=one_of(Action))
    parameter = serializers.CharField()
    mode = serializers.CharField(help_text="The operating mode, for `mode_setpoints` and `mode_priorities`.")
    approved = ValueField(source="wanted")
    unit = serializers.CharField()
    previous = ValueField(help_text="In the register, before the change.")
    in_dcs = ValueField()
    seen_in = serializers.CharField()
    seen_at = serializers.DateTimeField(source="observation.at", allow_null=True)
    revision = serializers.IntegerField(source="approval.number")
    approved_by = serializers.CharField(source="approval.decided_by")
    approved_at = serializers.DateTimeField(source="approval.decided_at")
    reference = serializers.CharField(source="approval.reference")
    state = serializers.CharField(help_text=one_of(State))
    ticked_by = serializers.CharField(source="tick.ticked_by", allow_null=True)
    ticked_at = serializers.DateTimeField(source="tick.ticked_at", allow_null=True)
    note = serializers.CharField(source="tick.note", allow_null=True)


class ChangesQuery(serializers.Serializer[Any]):
    state = serializers.ChoiceField([*get_args(State), "all"], default="open")


class TicksSerializer(StrictSerializer):
    lines = serializers.ListField(child=serializers.CharField(max_length=60), min_length=1, max_length=MAX_LINES)
    note = serializers.CharField(max_length=1000, allow_blank=True, default="")


class TickedSerializer(serializers.Serializer[Any]):
    changed = serializers.IntegerField(help_text="How many lines changed their state.")


class ChangesPagination(Pagination):
    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        paged["properties"]["uncompared"] = {
            "type": "object",
            "additionalProperties": {"type": "integer"},
            "description": "For each setting, how many alarms have an approved value that the DCS has not shown.",
        }
        return paged


class ConsoleView(SiteView[Console]):
    queryset = Console.objects.select_related("site")
    filter_backends = []


class Changes(ConsoleView):
    query_serializer = ChangesQuery
    pagination_class = ChangesPagination

    @extend_schema(parameters=[ChangesQuery], responses=ChangeLineSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The change list: what has been approved, and has not yet been seen in the DCS."""
        state = self.query["state"]
        changes = change_list_of(self.get_object())
        response = self.paged(changes.lines if state == "all" else changes.in_state(state), ChangeLineSerializer)
        response.data["uncompared"] = {each.fact: each.alarms for each in changes.uncompared}
        return response


class ChangeListWorkbook(ConsoleView):
    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The open lines as a workbook."""
        return exports.as_workbook(change_list_of(self.get_object()))


class ChangeListCsv(ConsoleView):
    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The open lines as plain CSV, for a bulk edit."""
        return exports.as_csv(change_list_of(self.get_object()))


class TickLines(ConsoleView):
    @extend_schema(request=TicksSerializer, responses=TickedSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Close lines as done, by their keys. No verdict changes. The answer is 400 if an alarm was approved again since."""
        console = self.get_object()
        sent = self.validated(TicksSerializer, request.data)
        return Response({"changed": services.tick(self.actor, console, sent["lines"], note=sent["note"])})


class UntickLines(ConsoleView):
    @extend_schema(request=TicksSerializer, responses=TickedSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Open ticked lines again."""
        console = self.get_object()
        sent = self.validated(TicksSerializer, request.data)
        return Response({"changed": services.untick(self.actor, console, sent["lines"], note=sent["note"])})


AUDIT = "consoles/<int:pk>/dcs-audit"

urlpatterns = [
    path(f"{AUDIT}/changes/", Changes.as_view(), name="dcs-changes"),
    path(f"{AUDIT}/changes/tick/", TickLines.as_view(), name="dcs-changes-tick"),
    path(f"{AUDIT}/changes/untick/", UntickLines.as_view(), name="dcs-changes-untick"),
    path(f"{AUDIT}/change-list/", ChangeListWorkbook.as_view(), name="dcs-change-list"),
    path(f"{AUDIT}/change-list/csv/", ChangeListCsv.as_view(), name="dcs-change-list-csv"),
]
