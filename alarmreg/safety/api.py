from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, SiteView, StrictMixin, StrictSerializer
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.register.models import Alarm
from alarmreg.safety import library, services
from alarmreg.safety.filters import ClaimFilter, ScenarioFilter
from alarmreg.safety.layers import Layer, Modifier
from alarmreg.safety.models import Claim, ClaimRevision, Component, Ruling, Scenario, ScenarioRevision


class AlarmField(serializers.PrimaryKeyRelatedField[Alarm]):
    """An alarm of the site, by its id."""

    def __init__(self, **options: Any) -> None:
        whole = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
        super().__init__(queryset=Alarm.objects.all(), pk_field=whole, **options)

    def get_queryset(self) -> QuerySet[Alarm]:
        return Alarm.objects.filter(site=self.context["view"].actor.site).select_related("site", "latest")


def names_field() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False)


def entries_field(model: Any) -> serializers.ListField:
    entry = extend_schema_field(model)(type(f"{model.__name__}Field", (serializers.JSONField,), {}))
    return serializers.ListField(child=entry(), required=False)


class ScenarioSerializer(RevisionSerializer):
    IDENTITY = ("name",)

    name = serializers.CharField(source="record.name", max_length=200)
    initiator_equipment = names_field()
    modifiers = entries_field(Modifier)
    layers = entries_field(Layer)

    class Meta(RevisionSerializer.Meta):
        model = ScenarioRevision


class ScenarioViewSet(RecordViewSet):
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
    queryset = Claim.objects.select_related("alarm", "scenario", "approved", "latest__author", "latest__decided_by")
    serializer_class = ClaimSerializer
    filterset_class = ClaimFilter
    create_record = staticmethod(services.create_claim)


class RulingSerializer(StrictMixin, serializers.ModelSerializer[Ruling]):
    console = ConsoleField()
    alarm = AlarmField(required=False, allow_null=True)
    approver = serializers.CharField(read_only=True)

    class Meta:
        model = Ruling
        exclude = ["site"]


class WithdrawalReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000)


class RulingViewSet(mixins.ListModelMixin, mixins.CreateModelMixin, SiteView[Ruling], viewsets.ViewSet):
    """Exclusions, closures and attestations."""

    queryset = Ruling.objects.select_related("console", "approver")
    serializer_class = RulingSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Ruling]) -> None:
        serializer.instance = services.make_ruling(self.actor, **serializer.validated_data)

    @extend_schema(request=WithdrawalReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """It stops counting, and stays listed."""
        sent = self.validated(WithdrawalReasonSerializer, request.data)
        services.withdraw_ruling(self.actor, self.get_object(), **sent)
        return Response(self.get_serializer(self.get_object()).data)


class ComponentSerializer(StrictMixin, serializers.ModelSerializer[Component]):
    reason = serializers.CharField(write_only=True, required=False, max_length=1000)

    class Meta:
        model = Component
        exclude = ["site", "key"]


class ComponentViewSet(SiteView[Component], viewsets.ModelViewSet[Component]):
    """The site's library of hardware. Changing a component has the claims that use it judged again."""

    queryset = Component.objects.all()
    serializer_class = ComponentSerializer
    http_method_names = ["get", "post", "patch"]

    def perform_create(self, serializer: serializers.BaseSerializer[Component]) -> None:
        serializer.instance = library.save_component(self.actor, serializer.instance, **serializer.validated_data)

    perform_update = perform_create

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"])
    def generic(self, request: Request, **route: Any) -> Response:
        """Add Stauffer and Clarke's representative figures as starting values."""
        library.add_generic_components(self.actor)
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("scenarios", ScenarioViewSet)
router.register("claims", ClaimViewSet)
router.register("components", ComponentViewSet)
router.register("rulings", RulingViewSet)

urlpatterns = router.urls
