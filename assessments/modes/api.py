"""A unit's timeline, and the rules that could be made from a tag's rows. Rules are saved as any field of a unit is."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.core.api.fields import entries_field, names_field
from alarmreg.core.services.revisions import prepare_revision
from alarmreg.modes.models import Unit
from alarmreg.modes.rules import MAX_TEXT_LENGTH, ModeRule
from assessments.kpis.modes.timeline import UNKNOWN_BECAUSE, ModePeriod
from assessments.modes.offers import api as offers
from assessments.modes.rule_choices import rule_choices, tags_like
from assessments.modes.unit_timeline import DEFAULT_DAYS, MAX_DAYS, UnitTimeline


class DaysQuery(serializers.Serializer[Any]):
    days = serializers.IntegerField(
        default=DEFAULT_DAYS, min_value=1, max_value=MAX_DAYS, help_text="So many days, up to the journal's end."
    )


class TimelineQuery(DaysQuery):
    revision = serializers.IntegerField(
        required=False, min_value=1, max_value=2**31 - 1, help_text="By number. Default: the revision of record."
    )


class SignalPreviewSerializer(StrictSerializer):
    """What is left out is as the latest revision has it."""

    modes = names_field()
    longest_stay_days = serializers.FloatField(required=False)
    rules = entries_field(ModeRule)


class TimelinePeriodSerializer(serializers.Serializer[ModePeriod]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    mode = serializers.CharField(allow_null=True)
    why_unknown = serializers.SerializerMethodField()

    def get_why_unknown(self, period: ModePeriod) -> str:
        return UNKNOWN_BECAUSE.get(period.why_unknown, "")


class TimeInModeSerializer(serializers.Serializer[Any]):
    mode = serializers.CharField(allow_null=True)
    why_unknown = serializers.CharField()
    stays = serializers.IntegerField()
    hours = serializers.FloatField()
    share_pct = serializers.FloatField()


class UnfittedRowsSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField()
    kind = serializers.CharField()
    condition = serializers.CharField()
    value = serializers.CharField()
    text = serializers.CharField()
    makes_unknown = serializers.BooleanField(help_text="Otherwise such a row is passed over.")
    rows = serializers.IntegerField()


class AlarmSuppressionSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="alarm.pk")
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    times = serializers.IntegerField(help_text="Suppressed, disabled or out of service.")
    by_design = serializers.IntegerField()
    released_late = serializers.IntegerField()
    outside_design = serializers.IntegerField()


class UnitTimelineSerializer(serializers.Serializer[UnitTimeline]):
    start = serializers.DateTimeField(source="span.start", allow_null=True, help_text="Null without a journal.")
    end = serializers.DateTimeField(source="span.end", allow_null=True)
    modes = TimeInModeSerializer(many=True)
    unknown = TimeInModeSerializer(many=True, help_text="The time in an unknown mode, by its cause.")
    unknown_pct = serializers.FloatField()
    unseen_tags = serializers.ListField(child=serializers.CharField(), help_text="The rules' tags that no journal has.")
    unfitted = UnfittedRowsSerializer(many=True, help_text="The commonest rows of the signal that no rule fits.")
    alarms = AlarmSuppressionSerializer(many=True, help_text="The unit's alarms, with their designs as last drafted.")
    periods = TimelinePeriodSerializer(many=True)


class TagQuery(serializers.Serializer[Any]):
    tag = serializers.CharField(max_length=MAX_TEXT_LENGTH)


class RuleChoiceSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField()
    event = serializers.CharField()
    condition = serializers.CharField()
    value = serializers.CharField()
    text = serializers.CharField()
    rows = serializers.IntegerField()
    last = serializers.DateTimeField()


class RuleChoicesSerializer(serializers.Serializer[Any]):
    choices = RuleChoiceSerializer(
        many=True, help_text="Each is a rule once it has a mode in place of `rows` and `last`."
    )
    similar_tags = serializers.ListField(child=serializers.CharField())


class UnitView(SiteView[Unit]):
    queryset = Unit.objects.select_related("site", "latest", "approved")
    filter_backends = []
    pagination_class = None


class Timeline(UnitView):
    query_serializer = TimelineQuery

    @extend_schema(parameters=[TimelineQuery], responses=UnitTimelineSerializer)
    def get(self, request: Request, **route: Any) -> Response:
        """The unit's operating modes, as the journal tells them."""
        unit = self.get_object()
        number = self.query.get("revision")
        revision = unit.revisions.filter(number=number).first() if number else unit.of_record
        if revision is None:
            raise exceptions.NotFound(f"{unit} has no revision {number}.")
        return Response(UnitTimelineSerializer(UnitTimeline(unit, revision, self.query["days"])).data)


class SignalPreview(UnitView):
    query_serializer = DaysQuery

    @extend_schema(parameters=[DaysQuery], request=SignalPreviewSerializer, responses=UnitTimelineSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """The timeline that these modes and rules would give. Nothing is saved."""
        unit = self.get_object()
        revision: Any = prepare_revision(unit, self.validated(SignalPreviewSerializer, request.data)).revision
        return Response(UnitTimelineSerializer(UnitTimeline(unit, revision, self.query["days"])).data)


class SignalRows(UnitView):
    query_serializer = TagQuery

    @extend_schema(parameters=[TagQuery], responses=RuleChoicesSerializer)
    def get(self, request: Request, **route: Any) -> Response:
        """A tag's commonest events, conditions, values and texts in the site's journals, from which to make rules."""
        site = self.get_object().site
        tag = self.query["tag"]
        found = {"choices": rule_choices(site, tag), "similar_tags": tags_like(site, tag)}
        return Response(RuleChoicesSerializer(found).data)


urlpatterns = [
    path("units/<int:pk>/timeline/", Timeline.as_view(), name="unit-timeline"),
    path("units/<int:pk>/signal/preview/", SignalPreview.as_view(), name="unit-signal-preview"),
    path("units/<int:pk>/signal/rows/", SignalRows.as_view(), name="unit-signal-rows"),
    *offers.urlpatterns,
]
