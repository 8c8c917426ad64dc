"""The REST routes of replays, plans and planned work."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, UploadView, accepted_response
from alarmreg.core.validation.schemas import validated
from assessments.improvement import serializers
from assessments.improvement.exports import design_download
from assessments.improvement.forecasts import Forecasts, forecasts_of
from assessments.improvement.inputs import ChosenLine, DraftChoice, PlanRequest, ReplayRequest
from assessments.improvement.measurement import Measurement, measure_work
from assessments.improvement.models import ConsolePlan, ConsoleReplay, PlannedWork
from assessments.improvement.services import calculations, work
from assessments.improvement.services.assignment import assign_lines
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm

M = TypeVar("M", bound=Model)


def asked_range(view: SiteView[Any]) -> ConsoleRange:
    return RangeForm(view.request.query_params).study(view.query["console"])


class CalculationList(SiteView[M]):
    """Lists what was worked out, and takes a console and a range in the address for another."""

    filter_backends = []

    @property
    def query_serializer(self) -> Any:  # type: ignore[override]
        return serializers.ConsoleRangeQuery if self.request.method == "POST" else serializers.ConsoleFilterQuery

    def listed(self) -> Response:
        rows: QuerySet[Any] = self.get_queryset().select_related("console", "job").defer("content", "request")
        if console := self.query.get("console"):
            rows = rows.filter(console=console)
        return self.paged(rows, self.get_serializer_class())


class ReplayList(CalculationList[ConsoleReplay]):
    queryset = ConsoleReplay.objects.all()
    serializer_class = serializers.ReplaySummarySerializer

    @extend_schema(
        operation_id="replays_list",
        parameters=[serializers.ConsoleFilterQuery],
        responses=serializers.ReplaySummarySerializer(many=True),
    )
    def get(self, request: Request, **route: Any) -> Response:
        """The site's replays, the newest first."""
        return self.listed()

    @extend_schema(parameters=[serializers.ConsoleRangeQuery], request=ReplayRequest, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Replay a console under rows or waiting drafts. The job's `result.url` gives the replay."""
        stored = calculations.request_replay(self.actor, asked_range(self), validated(ReplayRequest, request.data))
        return accepted_response(request, stored.job)


class FileReplay(UploadView):
    ability = Ability.EDIT
    query_serializer = serializers.ConsoleRangeQuery

    @extend_schema(parameters=[serializers.ConsoleRangeQuery], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Replay a console under a design file. A bad cell fails the job, which names its line."""
        stored = calculations.request_file_replay(self.actor, asked_range(self), self.files())
        return accepted_response(request, stored.job)


class Detail(SiteView[M]):
    filter_backends = []
    pagination_class = None


class ReplayDetail(Detail[ConsoleReplay]):
    queryset = ConsoleReplay.objects.all()
    serializer_class = serializers.ConsoleReplaySerializer

    def get(self, request: Request, **route: Any) -> Response:
        """Every KPI before and after, the rate, each flood, and the changes that could not be replayed."""
        return Response(self.get_serializer(self.get_object()).data)


class ForecastView(Detail[ConsoleReplay]):
    @extend_schema(request=DraftChoice, responses=Forecasts)
    def post(self, request: Request, **route: Any) -> Response:
        """What waiting drafts would do to each console's load, in brief and at once. Nothing is saved."""
        forecasts = forecasts_of(self.actor.site, validated(DraftChoice, request.data))
        return Response(Forecasts(consoles=forecasts).model_dump(mode="json"))


class PlanList(CalculationList[ConsolePlan]):
    queryset = ConsolePlan.objects.all()
    serializer_class = serializers.PlanSummarySerializer

    @extend_schema(
        operation_id="plans_list",
        parameters=[serializers.ConsoleFilterQuery],
        responses=serializers.PlanSummarySerializer(many=True),
    )
    def get(self, request: Request, **route: Any) -> Response:
        """The site's plans, the newest first."""
        return self.listed()

    @extend_schema(parameters=[serializers.ConsoleRangeQuery], request=PlanRequest, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Plan a console's work. The job's `result.url` gives the plan. A changed line that is unsafe fails the job."""
        self.actor.require(Ability.EDIT)
        stored = calculations.request_plan(self.actor, asked_range(self), validated(PlanRequest, request.data))
        return accepted_response(request, stored.job)


class PlanDetail(Detail[ConsolePlan]):
    queryset = ConsolePlan.objects.all()
    serializer_class = serializers.ConsolePlanSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The plan's lines, where each target is reached, which credits return, and what to expect."""
        return Response(self.get_serializer(self.get_object()).data)


class PlanDesign(Detail[ConsolePlan]):
    queryset = ConsolePlan.objects.all()

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The plan as a design file, which has no place for suppression by mode."""
        plan = self.get_object()
        if plan.content is None:
            raise ConflictError("This plan has not been made.")
        return design_download(plan)


class PlanWork(Detail[ConsolePlan]):
    ability = Ability.EDIT
    queryset = ConsolePlan.objects.all()

    @extend_schema(request=serializers.AssignmentRequestSerializer, responses={201: serializers.AssignmentSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Turn lines into drafts, a workshop's queue or action items. A line that does not suit is left out."""
        plan = self.get_object()
        sent = self.validated(serializers.AssignmentRequestSerializer, request.data)
        sent["lines"] = [ChosenLine(**line) for line in sent["lines"]]
        return Response(serializers.AssignmentSerializer(assign_lines(self.actor, plan, **sent)).data, status=201)


class WorkView(SiteView[PlannedWork]):
    queryset = PlannedWork.objects.select_related("console__site", "created_by")
    serializer_class = serializers.PlannedWorkSerializer
    filter_backends = []

    def measured(self, pieces: Sequence[PlannedWork]) -> Any:
        by_console = defaultdict(list)
        for piece in pieces:
            if piece.state != PlannedWork.State.DROPPED:
                by_console[piece.console].append(piece)
        measurements: dict[int, Measurement] = {}
        for console, own_pieces in by_console.items():
            measurements |= measure_work(console, own_pieces)
        return serializers.PlannedWorkSerializer(pieces, many=True, context={"measurements": measurements}).data

    def answer_with(self, piece: PlannedWork) -> Response:
        return Response(self.measured([piece])[0])


class WorkList(WorkView):
    query_serializer = serializers.WorkQuery

    @extend_schema(
        operation_id="planned_work_list",
        parameters=[serializers.WorkQuery],
        responses=serializers.PlannedWorkSerializer(many=True),
    )
    def get(self, request: Request, **route: Any) -> Response:
        """The work that was taken from plans, with predicted against measured for what is done."""
        filters = {name: value for name, value in self.query.items() if value}
        page = self.paginate_queryset(self.get_queryset().filter(**filters))
        return self.get_paginated_response(self.measured(page or []))


class WorkDetail(WorkView):
    pagination_class = None

    def get(self, request: Request, **route: Any) -> Response:
        """One piece of work, with predicted against measured if it is done."""
        return self.answer_with(self.get_object())

    def patch(self, request: Request, **route: Any) -> Response:
        """Change the owner or the date."""
        values = self.validated(serializers.PlannedWorkSerializer, request.data, partial=True)
        return self.answer_with(work.reassign(self.actor, self.get_object(), **values))


class WorkDone(WorkView):
    ability = Ability.EDIT

    @extend_schema(request=serializers.WorkDoneSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Mark the work as done, which starts its measurement. A draft is done by its approval."""
        piece = self.get_object()
        values = self.validated(serializers.WorkDoneSerializer, request.data)
        return self.answer_with(work.mark_done(self.actor, piece, **values))


class WorkDrop(WorkView):
    ability = Ability.EDIT

    @extend_schema(request=serializers.WorkDropSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Give the work up."""
        piece = self.get_object()
        values = self.validated(serializers.WorkDropSerializer, request.data)
        return self.answer_with(work.drop(self.actor, piece, **values))


urlpatterns = [
    path("replays/", ReplayList.as_view(), name="replay-list"),
    path("replays/file/", FileReplay.as_view(), name="replay-file"),
    path("replays/<int:pk>/", ReplayDetail.as_view(), name="replay-detail"),
    path("forecasts/", ForecastView.as_view(), name="forecasts"),
    path("plans/", PlanList.as_view(), name="plan-list"),
    path("plans/<int:pk>/", PlanDetail.as_view(), name="plan-detail"),
    path("plans/<int:pk>/design/", PlanDesign.as_view(), name="plan-design"),
    path("plans/<int:pk>/work/", PlanWork.as_view(), name="plan-work"),
    path("planned-work/", WorkList.as_view(), name="planned-work-list"),
    path("planned-work/<int:pk>/", WorkDetail.as_view(), name="planned-work-detail"),
    path("planned-work/<int:pk>/done/", WorkDone.as_view(), name="planned-work-done"),
    path("planned-work/<int:pk>/drop/", WorkDrop.as_view(), name="planned-work-drop"),
]
