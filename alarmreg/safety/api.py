"""Scenarios, IPL claims, rulings and components by REST."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, SiteView, StrictMixin, StrictSerializer
from alarmreg.core.api.fields import entries_field, names_field
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.core.web.openapi import described
from alarmreg.modes.models import Unit
from alarmreg.proposals.serializers import (
    ProposalSerializer,
    ProposalsSerializer,
    SecondApproverField,
    saved_or_proposed,
)
from alarmreg.register.models import Alarm
from alarmreg.safety import component_library, services
from alarmreg.safety.filters import ClaimFilter, ScenarioFilter
from alarmreg.safety.layers import Layer, Modifier
from alarmreg.safety.models import Claim, ClaimRevision, Component, Ruling, Scenario, ScenarioRevision
from alarmreg.safety.models.rulings import RULING_EFFECTS


class AlarmField(serializers.PrimaryKeyRelatedField[Alarm]):
    """An alarm of the site, by its id."""

    def __init__(self, **options: Any) -> None:
        whole = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
        super().__init__(queryset=Alarm.objects.all(), pk_field=whole, **options)

    def get_queryset(self) -> QuerySet[Alarm]:
        return Alarm.objects.filter(site=self.context["view"].actor.site).select_related("site", "latest")


class UnitField(serializers.PrimaryKeyRelatedField[Unit]):
    """A process unit of the site, by its id."""

    def __init__(self, **options: Any) -> None:
        whole = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
        super().__init__(queryset=Unit.objects.all(), pk_field=whole, **options)

    def get_queryset(self) -> QuerySet[Unit]:
        return Unit.objects.filter(site=self.context["view"].actor.site)


class ScenarioSerializer(RevisionSerializer):
    IDENTITY = ("name",)

    name = serializers.CharField(source="record.name", max_length=200)
    initiator_equipment = names_field()
    scenario_modes = names_field()
    modifiers = entries_field(Modifier)
    layers = entries_field(Layer)

    class Meta(RevisionSerializer.Meta):
        model = ScenarioRevision


class ScenarioViewSet(RecordViewSet):
    """The site's scenarios, each at its latest revision."""

    queryset = Scenario.objects.select_related("approved", "latest__author", "latest__decided_by")
    serializer_class = ScenarioSerializer
    filterset_class = ScenarioFilter
    create_record = staticmethod(services.create_scenario)


class ClaimSerializer(RevisionSerializer):
    IDENTITY = ("alarm", "tag", "condition", "scenario")

    alarm = AlarmField(source="record.alarm")
    tag = serializers.CharField(source="record.alarm.tag", read_only=True)
    condition = serializers.CharField(source="record.alarm.condition", read_only=True)
    scenario = serializers.CharField(source="record.scenario", max_length=200, help_text="Made if the name is new.")
    equipment = names_field()
    alarm_components = names_field()
    response_components = names_field()

    class Meta(RevisionSerializer.Meta):
        model = ClaimRevision


class ClaimViewSet(RecordViewSet):
    """The site's IPL claims, each at its latest revision."""

    queryset = Claim.objects.select_related("alarm", "scenario", "approved", "latest__author", "latest__decided_by")
    serializer_class = ClaimSerializer
    filterset_class = ClaimFilter
    create_record = staticmethod(services.create_claim)


class RulingSerializer(StrictMixin, serializers.ModelSerializer[Ruling]):
    console = ConsoleField()
    alarm = AlarmField(required=False, allow_null=True)
    unit = UnitField(required=False, allow_null=True)
    approver = serializers.CharField(read_only=True)
    second_approver = SecondApproverField()

    class Meta:
        model = Ruling
        exclude = ["site"]
        extra_kwargs = {"kind": {"help_text": " ".join(f"`{kind}`: {text}" for kind, text in RULING_EFFECTS.items())}}


class WithdrawalReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000)


class RulingViewSet(mixins.ListModelMixin, SiteView[Ruling], viewsets.ViewSet):
    """Approvers' statements of what a journal cannot show. A remedy's step may have one filled in, as `ruling`."""

    queryset = Ruling.objects.select_related("console", "approver", "second_approver")
    serializer_class = RulingSerializer

    @extend_schema(responses={201: RulingSerializer, 202: ProposalSerializer})
    def create(self, request: Request, **route: Any) -> Response:
        """Make a ruling. A site that asks for a second approver answers 202 with a proposal."""
        sent = self.validated(RulingSerializer, request.data)
        return saved_or_proposed(self, services.submit_ruling(self.actor, **sent), status=201)

    @extend_schema(request=WithdrawalReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Withdraw the ruling. It stops counting, and stays listed."""
        sent = self.validated(WithdrawalReasonSerializer, request.data)
        services.withdraw_ruling(self.actor, self.get_object(), **sent)
        return Response(self.get_serializer(self.get_object()).data)


class ComponentSerializer(StrictMixin, serializers.ModelSerializer[Component]):
    reason = serializers.CharField(write_only=True, required=False, max_length=1000)
    changed_by = serializers.CharField(read_only=True, allow_null=True, help_text="Who made the latest change.")
    second_approver = SecondApproverField()

    class Meta:
        model = Component
        exclude = ["site", "key"]


@described(retrieve="One component of the site's library.")
class ComponentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, SiteView[Component], viewsets.ViewSet):
    """The site's library of hardware. Changing a component has the claims that use it judged again."""

    queryset = Component.objects.select_related("changed_by", "second_approver")
    serializer_class = ComponentSerializer

    @extend_schema(responses={201: ComponentSerializer, 202: ProposalSerializer})
    def create(self, request: Request, **route: Any) -> Response:
        """Add a component. A site that asks for a second approver answers 202 with a proposal."""
        sent = self.validated(ComponentSerializer, request.data)
        return saved_or_proposed(self, component_library.submit_component(self.actor, **sent), status=201)

    @extend_schema(responses={200: ComponentSerializer, 202: ProposalSerializer})
    def partial_update(self, request: Request, **route: Any) -> Response:
        """Change a component. A site that asks for a second approver answers 202 with a proposal."""
        component = self.get_object()
        sent = self.validated(ComponentSerializer, request.data, instance=component, partial=True)
        return saved_or_proposed(self, component_library.submit_component(self.actor, component, **sent), status=200)

    @extend_schema(request=None, responses={204: None, 202: ProposalsSerializer})
    @action(detail=False, methods=["post"])
    def generic(self, request: Request, **route: Any) -> Response:
        """Add Stauffer and Clarke's representative figures as starting values, or propose each of them."""
        if proposals := component_library.submit_generic_components(self.actor):
            return Response(ProposalsSerializer({"proposals": proposals}).data, status=202)
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("scenarios", ScenarioViewSet)
router.register("claims", ClaimViewSet)
router.register("components", ComponentViewSet)
router.register("rulings", RulingViewSet)

urlpatterns = router.urls
