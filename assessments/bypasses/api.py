"""The REST routes of bypass permits."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.access import Ability
from alarmreg.core.api.base import SiteView, StrictMixin, StrictSerializer
from alarmreg.core.web.openapi import described, documented_as
from alarmreg.permits import services
from alarmreg.permits.models import Permit, State
from alarmreg.permits.selectors import WITH_PEOPLE_AND_ALARM
from alarmreg.safety.api import AlarmField
from assessments.bypasses.effects import effects_of
from assessments.bypasses.filters import PermitFilter
from assessments.bypasses.statuses import PermitStatuses
from assessments.lopa.risk import Risk


class PermitField(serializers.PrimaryKeyRelatedField[Permit]):
    """A permit of the site, by its id."""

    def __init__(self, **options: Any) -> None:
        whole = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
        super().__init__(queryset=Permit.objects.all(), pk_field=whole, **options)

    def get_queryset(self) -> QuerySet[Permit]:
        return Permit.objects.filter(site=self.context["view"].actor.site)


class PermitSerializer(StrictMixin, serializers.ModelSerializer[Permit]):
    alarm = AlarmField()
    tag = serializers.CharField(source="alarm.tag", read_only=True)
    condition = serializers.CharField(source="alarm.condition", read_only=True)
    extends = PermitField(required=False, allow_null=True, help_text="The permit at whose end this one starts.")
    start = serializers.DateTimeField(required=False, allow_null=True, help_text="Now, if it is left out.")
    effective_start = serializers.DateTimeField(read_only=True, help_text="The start, or the approval if it is later.")
    state = serializers.SerializerMethodField(
        help_text="`overrun` is past its end and not closed, or closed while the alarm is still unavailable."
    )
    requested_by = serializers.CharField(read_only=True)
    decided_by = serializers.CharField(read_only=True, allow_null=True)
    closed_by = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Permit
        exclude = ["site", "decision"]
        read_only_fields = ["decided_at", "comment", "closed_at", "closing_comment"]

    @extend_schema_field(serializers.ChoiceField(State.choices))
    def get_state(self, permit: Permit) -> str:
        statuses: PermitStatuses = self.context["view"].statuses
        return statuses.of(permit).state.value


class PermitStepSerializer(StrictSerializer):
    comment = serializers.CharField(required=False, allow_blank=True, max_length=1000)


@documented_as(Risk)
class PermitRiskSerializer(serializers.Serializer[Risk]):
    def to_representation(self, instance: Risk) -> dict[str, Any]:
        return instance.model_dump(mode="json")


class ScenarioMarginSerializer(serializers.Serializer[Any]):
    scenario = serializers.IntegerField(source="scenario.pk")
    name = serializers.CharField(source="scenario.name")
    loses_its_margin = serializers.BooleanField(help_text="It is tolerable without permits, and not with them all.")
    without_permits = PermitRiskSerializer()
    with_this_permit = PermitRiskSerializer()
    with_all_permits = PermitRiskSerializer()


class PermitEffectsSerializer(serializers.Serializer[Any]):
    headline = serializers.CharField()
    scenarios = ScenarioMarginSerializer(source="margins", many=True)
    concurrent = PermitSerializer(many=True, help_text="The other approved permits that share some of its time.")


@described(retrieve="One bypass permit.")
class PermitViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, SiteView[Permit], viewsets.ViewSet):
    """Bypass permits, newest first. A permit makes an outage authorised, and restores no credit."""

    queryset = Permit.objects.select_related(*WITH_PEOPLE_AND_ALARM).prefetch_related("extensions")
    serializer_class = PermitSerializer
    filterset_class = PermitFilter

    @cached_property
    def statuses(self) -> PermitStatuses:
        return PermitStatuses(self.actor.site)

    def create(self, request: Request, **route: Any) -> Response:
        """Ask for a permit, or with `extends` for an extension. One that overlaps another is answered with 409."""
        self.actor.require(Ability.EDIT)
        permit = services.request_permit(self.actor, **self.validated(PermitSerializer, request.data))
        return Response(self.get_serializer(permit).data, status=201)

    @extend_schema(responses=PermitEffectsSerializer)
    @action(detail=True, filter_backends=[], pagination_class=None)
    def effects(self, request: Request, **route: Any) -> Response:
        """The scenarios that take credit for the alarm, with its credit gone, by today's verdicts."""
        effects = effects_of(self.get_object())
        return Response(PermitEffectsSerializer(effects, context=self.get_serializer_context()).data)

    @extend_schema(request=PermitStepSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **route: Any) -> Response:
        """Approve it. For a claimed or highly managed alarm, that takes someone other than who asked."""
        return self._take_step("approve")

    @extend_schema(request=PermitStepSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **route: Any) -> Response:
        """Reject it. That takes a comment."""
        return self._take_step("reject")

    @extend_schema(request=PermitStepSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, **route: Any) -> Response:
        """Close it with its extensions, or withdraw it if it is not yet approved."""
        return self._take_step("close")

    def _take_step(self, step: str) -> Response:
        sent = self.validated(PermitStepSerializer, self.request.data)
        permit = services.STEPS[step](self.actor, self.get_object(), **sent)
        return Response(self.get_serializer(permit).data)


router = SimpleRouter(use_regex_path=False)
router.register("permits", PermitViewSet)

urlpatterns = router.urls
