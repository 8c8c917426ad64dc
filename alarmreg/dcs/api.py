from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, StrictSerializer, UploadView, accepted_response
from alarmreg.core.models import Console
from alarmreg.dcs import services
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.dcs.selectors import AuditResult, audit_of
from alarmreg.imports.api import TableOptions


class SnapshotOptions(TableOptions):
    console = serializers.CharField(required=False, max_length=100, help_text="For rows that name none; made if new.")
    taken_at = serializers.DateTimeField(required=False, help_text="Default: now.")


class SnapshotImport(UploadView):
    ability = Ability.INGEST
    query_serializer = SnapshotOptions

    @extend_schema(parameters=[SnapshotOptions], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import a DCS snapshot: all the alarm settings of one or more consoles."""
        options = self.query
        return accepted_response(request, services.import_snapshot(self.actor, self.files(), **options))


class DcsSnapshotSerializer(serializers.ModelSerializer[DcsSnapshot]):
    console = serializers.CharField()
    withdrawn_by = serializers.CharField(allow_null=True)

    class Meta:
        model = DcsSnapshot
        fields = ["id", "console", "job", "taken_at", "withdrawn_at", "withdrawn_by", "withdrawal_reason"]


class SnapshotWithdrawalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000)


class DcsSnapshotViewSet(mixins.ListModelMixin, SiteView[DcsSnapshot], viewsets.ViewSet):
    """The site's DCS snapshots, the latest first."""

    queryset = DcsSnapshot.objects.select_related("console", "withdrawn_by")
    serializer_class = DcsSnapshotSerializer

    @extend_schema(request=SnapshotWithdrawalSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Withdraw the snapshot. It stops counting, and stays listed."""
        sent = self.validated(SnapshotWithdrawalSerializer, request.data)
        services.withdraw_snapshot(self.actor, self.get_object(), **sent)
        return Response(self.get_serializer(self.get_object()).data)


class NamedAlarmSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField()
    condition = serializers.CharField()


class RegisteredAlarmSerializer(NamedAlarmSerializer):
    alarm = serializers.IntegerField(source="pk")


class DcsDifferenceSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    approved = serializers.JSONField()
    found = serializers.JSONField(allow_null=True)
    mode = serializers.CharField(
        required=False, help_text="For an alarm with a unit: the mode whose value `approved` is, or blank if unknown."
    )
    approved_in = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="The modes that have the value found."
    )


class DcsUnitModeSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    mode = serializers.CharField(allow_null=True)
    why_unknown = serializers.CharField()


class ChangedAlarmSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="alarm.pk")
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    differences = DcsDifferenceSerializer(many=True)


class DcsAuditSerializer(serializers.Serializer[AuditResult]):
    taken_at = serializers.DateTimeField(source="snapshot.taken_at")
    unauthorised_changes = serializers.IntegerField()
    matching = serializers.IntegerField()
    unconfirmed = serializers.IntegerField(help_text="Nothing differs, but a setting is unknown or is an expression.")
    changed = ChangedAlarmSerializer(many=True)
    disabled = RegisteredAlarmSerializer(many=True)
    designed = RegisteredAlarmSerializer(many=True, help_text="Suppressed or disabled by design, which is no change.")
    modes = DcsUnitModeSerializer(many=True, help_text="The mode that each unit was in when the snapshot was taken.")
    missing = RegisteredAlarmSerializer(many=True)
    unregistered = NamedAlarmSerializer(many=True)
    retired = NamedAlarmSerializer(many=True, help_text="Retired in the register, and still enabled in the DCS.")
    uncompared = serializers.DictField(
        child=serializers.IntegerField(), help_text="For each setting, how many approved values have no cell."
    )


class AddedSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()


class ConsoleView(SiteView[Console]):
    queryset = Console.objects.all()

    def audit(self) -> AuditResult:
        if audit := audit_of(self.get_object()):
            return audit
        raise exceptions.NotFound("The console has no DCS snapshot.")


class DcsAudit(ConsoleView):
    serializer_class = DcsAuditSerializer  # type: ignore[assignment]

    def get(self, request: Request, **route: Any) -> Response:
        """How the console's latest snapshot differs from the approved revisions."""
        return Response(DcsAuditSerializer(self.audit()).data)


class AddUnregistered(ConsoleView):
    @extend_schema(request=None, responses=AddedSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Add a draft to the register for each alarm that only the DCS has."""
        return Response({"added": services.add_unregistered(self.actor, self.get_object())})


router = SimpleRouter(use_regex_path=False)
router.register("dcs-snapshots", DcsSnapshotViewSet, basename="dcs-snapshot")

urlpatterns = [
    *router.urls,
    path("imports/dcs-config/", SnapshotImport.as_view(), name="import-dcs-config"),
    path("consoles/<int:pk>/dcs-audit/", DcsAudit.as_view(), name="dcs-audit"),
    path("consoles/<int:pk>/dcs-audit/add-unregistered/", AddUnregistered.as_view(), name="dcs-add-unregistered"),
]
