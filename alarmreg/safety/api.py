from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers, viewsets
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, SiteView, StrictMixin
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.register.models import Alarm
from alarmreg.safety import services
from alarmreg.safety.filters import ClaimFilter, ScenarioFilter
from alarmreg.safety.models import Claim, ClaimRevision, Ruling, Scenario, ScenarioRevision


class AlarmField(serializers.PrimaryKeyRelatedField[Alarm]):
    """An alarm of the site, by its id."""

    def __init__(self, **options: Any) -> None:
        super().__init__(queryset=Alarm.objects.all(), pk_field=serializers.IntegerField(), **options)

    def get_queryset(self) -> QuerySet[Alarm]:
        return Alarm.objects.filter(site=self.context["view"].actor.site)


class ScenarioSerializer(RevisionSerializer):
    IDENTITY = ("name",)

    name = serializers.CharField(source="record.name", max_length=200)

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
    equipment = serializers.ListField(child=serializers.CharField(), required=False)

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


class RulingViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, SiteView[Ruling], viewsets.ViewSet
):
    """Exclusions, closures and attestations. Deleting one withdraws it; it stays on record."""

    queryset = Ruling.objects.select_related("console", "approver")
    serializer_class = RulingSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Ruling]) -> None:
        serializer.instance = services.make_ruling(self.actor, **serializer.validated_data)

    def perform_destroy(self, instance: Ruling) -> None:
        services.withdraw_ruling(self.actor, instance)


router = SimpleRouter(use_regex_path=False)
router.register("scenarios", ScenarioViewSet)
router.register("claims", ClaimViewSet)
router.register("rulings", RulingViewSet)

urlpatterns = router.urls
