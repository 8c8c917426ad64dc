"""Drill plans and their results by REST."""

from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import SiteView, StrictMixin, StrictSerializer
from alarmreg.core.web.openapi import described
from alarmreg.drills import services
from alarmreg.drills.cards import cards_download
from alarmreg.drills.models import Drill, DrillPlan
from alarmreg.drills.progress import DrillFacts
from alarmreg.drills.selectors import progress_of_plans
from alarmreg.safety.api import AlarmField


class DrillProgressSerializer(serializers.Serializer[Any]):
    done = serializers.IntegerField()
    failed = serializers.IntegerField()
    is_rejected = serializers.BooleanField()
    is_passed = serializers.BooleanField()
    practices_per_year = serializers.FloatField()
    result = serializers.SerializerMethodField(help_text="Of the `drill-result` method; null until a drill is held.")

    def get_result(self, facts: DrillFacts) -> dict[str, Any] | None:
        return facts.result.model_dump(mode="json") if facts.result else None


class DrillPlanSerializer(StrictMixin, serializers.ModelSerializer[DrillPlan]):
    alarms = AlarmField(many=True)
    operators = serializers.ListField(child=serializers.CharField(max_length=200), write_only=True)
    runners = serializers.ListField(source="runners.all", child=serializers.CharField(), read_only=True)
    starts_on = serializers.DateField(required=False, help_text="Default: today.")
    ends_on = serializers.DateField(read_only=True)
    progress = serializers.SerializerMethodField()

    class Meta:
        model = DrillPlan
        exclude = ["site"]

    @cached_property
    def facts(self) -> dict[DrillPlan, DrillFacts]:
        site = self.context["view"].actor.site
        return progress_of_plans(site, site.today())

    @extend_schema_field(DrillProgressSerializer(allow_null=True))
    def get_progress(self, plan: DrillPlan) -> Any:
        return DrillProgressSerializer(self.facts[plan]).data if plan in self.facts else None


class DrillSerializer(serializers.ModelSerializer[Drill]):
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")

    class Meta:
        model = Drill
        exclude = ["id", "plan"]


class DrillResultSerializer(StrictSerializer):
    number = serializers.IntegerField(min_value=1, max_value=services.MAX_DRILLS)
    was_right = serializers.BooleanField()
    took_min = serializers.FloatField(min_value=0)
    done_on = serializers.DateField(required=False)
    reason = serializers.CharField(required=False, max_length=1000, help_text="To correct a result.")


class RunnersSerializer(StrictSerializer):
    runners = serializers.ListField(child=serializers.CharField(max_length=150), max_length=100)


@described(create="Make a plan, and draw its drills.", retrieve="One drill plan, without the operators' own results.")
class DrillPlanViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.CreateModelMixin, SiteView[DrillPlan], viewsets.ViewSet
):
    """The site's drill plans."""

    queryset = DrillPlan.objects.prefetch_related("alarms", "runners")
    serializer_class = DrillPlanSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[DrillPlan]) -> None:
        serializer.instance = services.draw_plan(self.actor, **serializer.validated_data)

    @extend_schema(responses=DrillSerializer(many=True))
    @action(detail=True)
    def drills(self, request: Request, **route: Any) -> Response:
        """The plan's drills. They name operators, so they are only for those who run the plan."""
        plan = self.get_object()
        services.require_runner(self.actor, plan)
        return self.paged(plan.drills.select_related("alarm"), DrillSerializer)

    @extend_schema(request=DrillResultSerializer, responses=DrillSerializer)
    @action(detail=True, methods=["post"])
    def results(self, request: Request, **route: Any) -> Response:
        """Record one drill. A response slower than MART fails."""
        plan = self.get_object()
        values = self.validated(DrillResultSerializer, request.data)
        drill = get_object_or_404(plan.drills, number=values.pop("number"))
        return Response(DrillSerializer(services.record_drill(self.actor, drill, **values)).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def cards(self, request: Request, **route: Any) -> HttpResponse:
        """Download the plan's drill cards as a PDF."""
        return cards_download(self.actor, self.get_object())

    @extend_schema(request=RunnersSerializer, responses={204: None})
    @action(detail=True, methods=["put"])
    def runners(self, request: Request, **route: Any) -> Response:
        """Set the people who run the plan."""
        services.set_runners(self.actor, self.get_object(), self.validated(RunnersSerializer, request.data)["runners"])
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("drill-plans", DrillPlanViewSet)

urlpatterns = router.urls
