"""The register by REST: alarms, bulk edits and saved filters."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.access import Ability
from alarmreg.core.api.base import ConsoleField, SiteView, StrictMixin, StrictSerializer
from alarmreg.core.api.fields import names_field
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.core.services.selections import SeenRevision, load_selection
from alarmreg.core.web.openapi import described
from alarmreg.register import bulk_edit, saved_filters, services
from alarmreg.register.differences import Difference
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm, AlarmRevision, SavedFilter, policy_of
from alarmreg.register.near_match_api import NearMatches, NearMatchPattern
from alarmreg.register.operating_limits import LIMIT_FIELDS, TagAlarm, TagView
from alarmreg.register.setpoint_warnings import warnings_of_tag
from alarmreg.register.tag_views import tag_view


def mode_setpoints_field() -> serializers.DictField:
    help_text = "The modes that have a setpoint of their own, with that setpoint."
    return serializers.DictField(child=serializers.FloatField(), required=False, help_text=help_text)


def mode_priorities_field() -> serializers.DictField:
    help_text = "The modes that have a priority of their own, with that priority."
    return serializers.DictField(child=serializers.CharField(), required=False, help_text=help_text)


def severities_field() -> serializers.DictField:
    help_text = (
        "The severity in each consequence category. It replaces the whole set. "
        "The worst of them is the `category` and the `severity`."
    )
    return serializers.DictField(child=serializers.CharField(allow_blank=True), required=False, help_text=help_text)


class AlarmSerializer(RevisionSerializer):
    IDENTITY = ("tag", "condition")

    tag = serializers.CharField(source="record.tag", max_length=100)
    condition = serializers.CharField(source="record.condition", max_length=60, allow_blank=True, required=False)
    console = ConsoleField()
    classes = names_field()
    severities = severities_field()
    suppressed_in_modes = names_field()
    mode_setpoints = mode_setpoints_field()
    mode_priorities = mode_priorities_field()
    extra = serializers.DictField(child=serializers.CharField(), required=False)

    class Meta(RevisionSerializer.Meta):
        model = AlarmRevision


class SetpointSerializer(serializers.Serializer[TagAlarm]):
    condition = serializers.CharField()
    setpoint = serializers.FloatField(allow_null=True)
    mode_setpoints = mode_setpoints_field()


class OperatingLimitsSerializer(serializers.ModelSerializer[AlarmRevision]):
    class Meta:
        model = AlarmRevision
        fields = LIMIT_FIELDS


class TagViewSerializer(serializers.Serializer[TagView]):
    units = serializers.CharField(source="alarm.units")
    limits = OperatingLimitsSerializer(help_text="The tag's, from all its alarms on this scale.")
    alarms = SetpointSerializer(many=True, help_text="This alarm, and the tag's others on the same scale.")
    warnings = serializers.SerializerMethodField()

    def get_warnings(self, view: TagView) -> list[str]:
        return warnings_of_tag(view)


class TagLimitsSerializer(serializers.Serializer[Any]):
    latest = TagViewSerializer(help_text="With the drafts of the tag's alarms.")
    approved = TagViewSerializer(allow_null=True, help_text="What verdicts judge. Null until the alarm is approved.")


class AlarmViewSet(RecordViewSet):
    """The site's alarms, each at its latest revision."""

    queryset = Alarm.objects.select_related("approved", "latest__console", "latest__author", "latest__decided_by")
    serializer_class = AlarmSerializer
    filterset_class = AlarmFilter
    create_record = staticmethod(services.create_alarm)

    @extend_schema(responses=TagLimitsSerializer)
    @action(detail=True, filter_backends=[])
    def limits(self, request: Request, **route: Any) -> Response:
        """The operating limits and the setpoints of the alarm's tag, with any warnings on their order."""
        alarm = self.get_object()
        policy = policy_of(self.actor.site)
        approved = tag_view(alarm, "approved", policy) if alarm.approved_id else None
        return Response(TagLimitsSerializer({"latest": tag_view(alarm, "latest", policy), "approved": approved}).data)


class DryRunOptions(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Say what would change, and save nothing.")


class SeenAlarmSerializer(StrictSerializer):
    alarm = serializers.IntegerField(min_value=1, max_value=2**62)
    revision = serializers.IntegerField(help_text="The revision that you saw.")


class BulkEditSerializer(StrictSerializer):
    alarms = SeenAlarmSerializer(many=True, allow_empty=False)
    values = serializers.DictField(default=dict, help_text="Fields of an alarm, and the value that each is to have.")
    add_classes = serializers.ListField(child=serializers.CharField(), default=list)
    remove_classes = serializers.ListField(child=serializers.CharField(), default=list)
    reason = serializers.CharField(default="", max_length=1000, help_text="Needed unless it is a dry run.")


class DifferenceSerializer(serializers.Serializer[Difference]):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class EditedAlarmSerializer(serializers.Serializer[bulk_edit.EditedAlarm]):
    alarm = serializers.IntegerField(source="alarm.pk")
    differences = DifferenceSerializer(many=True)


class BulkResultSerializer(serializers.Serializer[Any]):
    changed = serializers.IntegerField()
    changes = EditedAlarmSerializer(many=True, required=False, help_text="Of a dry run.")


class BulkEdit(SiteView[Alarm]):
    ability = Ability.EDIT
    query_serializer = DryRunOptions

    @extend_schema(request=BulkEditSerializer, parameters=[DryRunOptions], responses=BulkResultSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Save a draft of each of these alarms that the edit changes, or of none."""
        sent = self.validated(BulkEditSerializer, request.data)
        values = self.validated(AlarmSerializer, sent["values"], partial=True)
        if fixed := sent["values"].keys() - AlarmRevision.content_fields().keys():
            raise serializers.ValidationError(dict.fromkeys(fixed, "A bulk edit cannot change this."))
        selection = []
        for seen in sent["alarms"]:
            selection.append(SeenRevision("alarm", seen["alarm"], seen["revision"]))
        edit = bulk_edit.BulkChange(values, sent["add_classes"], sent["remove_classes"])
        if not self.query["dry_run"]:
            return Response({"changed": bulk_edit.edit_all(self.actor, selection, edit, reason=sent["reason"])})
        changes = bulk_edit.preview(load_selection(self.actor.site, [Alarm], selection), edit)
        return Response(BulkResultSerializer({"changed": len(changes), "changes": changes}).data)


class SavedFilterSerializer(StrictMixin, serializers.ModelSerializer[SavedFilter]):
    class Meta:
        model = SavedFilter
        fields = ["id", "name", "query"]


@described(create="Save a filter under a name. It replaces any of the same name.", destroy="Delete a saved filter.")
class SavedFilterViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, SiteView[SavedFilter], viewsets.ViewSet
):
    """The saved filters of the register."""

    queryset = SavedFilter.objects.all()
    serializer_class = SavedFilterSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = saved_filters.save_filter(self.actor, **serializer.validated_data)

    def perform_destroy(self, instance: SavedFilter) -> None:
        saved_filters.remove_filter(self.actor, instance)


router = SimpleRouter(use_regex_path=False)
router.register("alarms", AlarmViewSet)
router.register("saved-filters", SavedFilterViewSet)

urlpatterns = [
    path("alarms/bulk-edit/", BulkEdit.as_view(), name="alarm-bulk-edit"),
    path("near-matches/", NearMatches.as_view(), name="near-matches"),
    path("near-matches/by-pattern/", NearMatchPattern.as_view(), name="near-match-pattern"),
    *router.urls,
]
