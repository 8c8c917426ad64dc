"""The REST routes of a console's KPIs, tables and workbook."""

from typing import Any, ClassVar

from django.http import HttpResponse
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView
from alarmreg.core.models import Console
from alarmreg.core.web.downloads import XLSX
from alarmreg.core.web.rest import Pagination
from alarmreg.register.thresholds import Thresholds
from assessments.performance import serializers, tables
from assessments.performance.alarm_detail import alarm_activity, claims_on, delays_of, in_verdicts
from assessments.performance.columns import Table
from assessments.performance.exports import export
from assessments.performance.forms import AlarmForm, EventsForm, RangeForm, WorkbookForm
from assessments.performance.scorecard import scorecard_of
from assessments.performance.shared_names import descriptions_of


class ConsoleView(SiteView[Console]):
    queryset = Console.objects.select_related("site")
    query_serializer: ClassVar[type[serializers.RangeQuery]] = serializers.RangeQuery
    filter_backends = []


class PerformanceList(ConsoleView):
    query_serializer = serializers.ConsolesQuery

    @extend_schema(
        operation_id="performance_list",
        parameters=[serializers.ConsolesQuery],
        responses=serializers.PerformanceSerializer(many=True),
    )
    def get(self, request: Request, **route: Any) -> Response:
        """The ISA-18.2 KPIs of each console. Where the journal cannot answer, they are null and `unknown` says why."""
        form = RangeForm(request.query_params)
        named = self.query.get("console")
        consoles = self.paginate_queryset(self.get_queryset().filter(pk=named.pk) if named else self.get_queryset())
        ranges = [form.study(console) for console in consoles or ()]
        return self.get_paginated_response(serializers.PerformanceSerializer(ranges, many=True).data)


class PerformanceDetail(ConsoleView):
    pagination_class = None

    @extend_schema(parameters=[serializers.RangeQuery], responses=serializers.PerformanceInFull)
    def get(self, request: Request, **route: Any) -> Response:
        """One console's KPIs, and each against its target."""
        console_range = RangeForm(request.query_params).study(self.get_object())
        results = scorecard_of(console_range).readings.values()
        readings = [serializers.FigureReading(**result._asdict()) for result in results]
        performance = serializers.PerformanceInFull(**serializers.performance(console_range), readings=readings)
        return Response(serializers.as_json(performance))


class AlarmDetail(ConsoleView):
    query_serializer = serializers.AlarmQuery
    pagination_class = None

    @extend_schema(parameters=[serializers.AlarmQuery], responses=serializers.AlarmPerformance)
    def get(self, request: Request, **route: Any) -> Response:
        """One alarm's KPIs on this console, and what a delay would buy. It need not be in the register."""
        form = AlarmForm(request.query_params)
        console_range = form.study(self.get_object())
        key = form.key(console_range)
        entry = console_range.entries([key]).get(key)
        claims = claims_on(console_range, key)
        found = serializers.AlarmPerformance(
            **serializers.range_fields(console_range, console_range.why_unknown()),
            **key._asdict(),
            alarm=entry.pk if entry else None,
            figures=alarm_activity(console_range, key),
            in_verdicts=in_verdicts(console_range, claims),
            delays=delays_of(console_range, key, claims),
            descriptions=[group.description for group in descriptions_of(console_range, key)],
        )
        return Response(serializers.as_json(found))


class Workbook(ConsoleView):
    query_serializer = serializers.WorkbookQuery
    pagination_class = None

    @extend_schema(parameters=[serializers.WorkbookQuery], responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The KPIs and lists as a workbook, in the site's time."""
        form = WorkbookForm(request.query_params)
        return export(form.study(self.get_object()), form.cleaned_data["table"], form.choice())


class TablePagination(Pagination):
    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        paged["properties"] |= {
            "count": {"type": ["integer", "null"]},
            "range": {"anyOf": [{"$ref": "#/components/schemas/MeasuredRange"}, {"type": "null"}]},
            "unknown": {
                "type": ["string", "null"],
                "description": serializers.Answer.model_fields["unknown"].description,
            },
        }
        return paged


def table_route(table: Table) -> URLPattern:
    """The route that lists one table's rows."""
    own_queries = {tables.EVENTS: serializers.EventsQuery, tables.RATE: serializers.RateQuery}
    own_queries |= dict.fromkeys(tables.BY_TAG, serializers.TagQuery)
    query = own_queries.get(table, serializers.RangeQuery)
    row_serializer = serializers.row_serializer(table)

    class TableView(ConsoleView):
        query_serializer = query
        pagination_class = TablePagination

        @extend_schema(
            description=table.described_in_full(Thresholds()),
            parameters=[query],
            responses=row_serializer(many=True),
        )
        def get(self, request: Request, **route: Any) -> Response:
            form = EventsForm(request.query_params)
            console_range = form.study(self.get_object())
            choices = {}
            if table is tables.RATE:
                choices = {"step": self.query["step"]}
            elif table is tables.EVENTS:
                choices = form.choice()
            elif table in tables.BY_TAG:
                choices = {"tag": form.cleaned_data["tag"]}
            rows = table.rows(console_range, **choices)
            response = self.paged(rows, row_serializer)
            response.data |= serializers.as_json(
                serializers.Answer(**serializers.range_fields(console_range, rows.unknown))
            )
            if rows.unknown:
                response.data["count"] = None
            return response

    return path(f"performance/<int:pk>/{table.name}/", TableView.as_view(), name=f"performance-{table.name}")


urlpatterns = [
    path("performance/", PerformanceList.as_view(), name="performance-list"),
    path("performance/<int:pk>/", PerformanceDetail.as_view(), name="performance-detail"),
    path("performance/<int:pk>/alarm/", AlarmDetail.as_view(), name="performance-alarm"),
    path("performance/<int:pk>/workbook/", Workbook.as_view(), name="performance-workbook"),
    *map(table_route, tables.TABLES.values()),
]
