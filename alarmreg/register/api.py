from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, SiteView, StrictMixin
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.register import services
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm, AlarmRevision, Philosophy
from alarmreg.register.policy import Policy


class AlarmSerializer(RevisionSerializer):
    IDENTITY = ("tag", "condition")

    tag = serializers.CharField(source="record.tag", max_length=100)
    condition = serializers.CharField(source="record.condition", max_length=60, allow_blank=True, required=False)
    console = ConsoleField()
    classes = serializers.ListField(child=serializers.CharField(), required=False)
    extra = serializers.DictField(child=serializers.CharField(), required=False)

    class Meta(RevisionSerializer.Meta):
        model = AlarmRevision


class AlarmViewSet(RecordViewSet):
    queryset = Alarm.objects.select_related("approved", "latest__console", "latest__author", "latest__decided_by")
    serializer_class = AlarmSerializer
    filterset_class = AlarmFilter
    create_record = staticmethod(services.create_alarm)


@extend_schema_field(Policy)  # type: ignore[arg-type]
class PolicyField(serializers.JSONField):
    pass


class PhilosophySerializer(StrictMixin, serializers.ModelSerializer[Philosophy]):
    version = serializers.IntegerField(help_text="To adopt a new version, send the one that you saw.")
    content = PolicyField(help_text="What is left out takes its default.")
    author = serializers.CharField(read_only=True)

    class Meta:
        model = Philosophy
        fields = ["version", "content", "reason", "author", "created_at"]
        read_only_fields = ["created_at"]


class PhilosophyViewSet(mixins.ListModelMixin, mixins.CreateModelMixin, SiteView[Philosophy], viewsets.ViewSet):
    """Every version of the philosophy. The first in the list is in force."""

    queryset = Philosophy.objects.select_related("author")
    serializer_class = PhilosophySerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        sent = serializer.validated_data
        serializer.instance = services.adopt_philosophy(
            self.actor, content=sent["content"], seen=sent["version"], reason=sent.get("reason", "")
        )


router = SimpleRouter(use_regex_path=False)
router.register("alarms", AlarmViewSet)
router.register("philosophies", PhilosophyViewSet)

urlpatterns = router.urls
