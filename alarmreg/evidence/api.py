from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, StrictMixin, UploadView, accepted_response
from alarmreg.core.web.openapi import described
from alarmreg.evidence import services
from alarmreg.evidence.due import STATES, falling_due
from alarmreg.evidence.filters import EvidenceFilter
from alarmreg.evidence.models import Evidence
from alarmreg.imports.api import TableOptions
from alarmreg.register.search import AlarmFinder
from alarmreg.safety.api import WithdrawalReasonSerializer


class EvidenceSerializer(StrictMixin, serializers.ModelSerializer[Evidence]):
    alarm = serializers.IntegerField(source="alarm_id", read_only=True)
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition", required=False, allow_blank=True)
    recorded_by = serializers.CharField(read_only=True)

    class Meta:
        model = Evidence
        exclude = ["site"]


class DueSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="alarm.pk")
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    kind = serializers.ChoiceField(Evidence.Kind.choices)
    last_on = serializers.DateField(allow_null=True)
    due_on = serializers.DateField(allow_null=True)
    state = serializers.ChoiceField(STATES)
    is_claimed = serializers.BooleanField()


@described(create="Record a proof test, training or audit. Posting the same record again doubles nothing.")
class EvidenceViewSet(mixins.ListModelMixin, mixins.CreateModelMixin, SiteView[Evidence], viewsets.ViewSet):
    """The site's proof tests, training and audits."""

    queryset = Evidence.objects.select_related("alarm", "recorded_by")
    serializer_class = EvidenceSerializer
    filterset_class = EvidenceFilter

    def perform_create(self, serializer: serializers.BaseSerializer[Evidence]) -> None:
        values = dict(serializer.validated_data)
        named = values.pop("alarm")
        alarm = AlarmFinder(self.actor.site).named(f"{named['tag']} {named.get('condition', '')}")
        serializer.instance = services.record(self.actor, [services.new_evidence(self.actor, alarm=alarm, **values)])[0]

    @extend_schema(responses=DueSerializer(many=True))
    @action(detail=False, filter_backends=[], filterset_class=None)
    def due(self, request: Request, **route: Any) -> Response:
        """What has failed, is overdue or falls due, the most pressing first."""
        return self.paged(falling_due(self.actor.site), DueSerializer)

    @extend_schema(request=WithdrawalReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """For a record made in error. It takes an approver, and the record stays listed."""
        services.withdraw(self.actor, self.get_object(), **self.validated(WithdrawalReasonSerializer, request.data))
        return Response(self.get_serializer(self.get_object()).data)


class EvidenceOptions(TableOptions):
    kind = serializers.ChoiceField(Evidence.Kind.choices, required=False, help_text="For rows that name none.")
    date_order = serializers.ChoiceField(["dmy", "mdy", "ymd"], required=False)


class EvidenceImport(UploadView):
    ability = Ability.EDIT
    query_serializer = EvidenceOptions

    @extend_schema(parameters=[EvidenceOptions], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import a table with columns for tag, condition, kind, date and result."""
        options = self.query
        return accepted_response(request, services.import_evidence(self.actor, self.files(), **options))


router = SimpleRouter(use_regex_path=False)
router.register("evidence", EvidenceViewSet)

urlpatterns = [*router.urls, path("imports/evidence/", EvidenceImport.as_view(), name="import-evidence")]
