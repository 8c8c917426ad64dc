"""The REST route over all of the caller's sites."""

from typing import Any, get_args

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import readable_sites
from alarmreg.core.api.base import StrictView, caller
from alarmreg.core.models import Site
from assessments.overview.models import DailyTally
from assessments.overview.site_summaries import TREND_DAYS, SiteStatus, TrendDay, summaries_of


class ScenarioCountsSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    not_tolerable = serializers.IntegerField()
    unknown = serializers.IntegerField()


class FeedCountsSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField(help_text="The ingest tokens that have delivered something and are not revoked.")
    silent = serializers.IntegerField()


class ConsoleLoadSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    over_target = serializers.IntegerField()
    unmeasured = serializers.IntegerField(help_text="Not over target, but with too little recent journal to tell.")
    worst_console = serializers.CharField(help_text="The one with the most alarms an hour.")
    worst_per_hour = serializers.FloatField(allow_null=True)


class TrendDaySerializer(serializers.ModelSerializer[DailyTally]):
    class Meta:
        model = DailyTally
        fields = TrendDay._fields
        read_only_fields = fields


class SiteSummarySerializer(serializers.Serializer[Any]):
    site = serializers.CharField(source="site.slug")
    name = serializers.CharField(source="site.name")
    status = serializers.CharField(help_text=f"One of: {', '.join(get_args(SiteStatus))}.")
    verdicts = serializers.DictField(
        source="verdicts.by_outcome",
        child=serializers.IntegerField(),
        help_text="The claims, counted by outcome. Check `stale_verdicts` and `bypassed_claims` before relying on it.",
    )
    stale_verdicts = serializers.IntegerField(source="verdicts.stale")
    bypassed_claims = serializers.IntegerField(
        source="verdicts.bypassed", help_text="Credited, but with the alarm out of service under a permit."
    )
    scenarios = ScenarioCountsSerializer()
    feeds = FeedCountsSerializer()
    consoles = ConsoleLoadSerializer(allow_null=True, help_text="Null if they were not measured in the last hour.")
    consoles_measured_at = serializers.DateTimeField(allow_null=True)
    trend = TrendDaySerializer(
        many=True, help_text=f"Those of the last {TREND_DAYS} days that have a tally, the oldest first."
    )


class Overview(StrictView[Site]):
    queryset = Site.objects.none()
    filter_backends = []

    @extend_schema(responses=SiteSummarySerializer(many=True), operation_id="overview_list")
    def get(self, request: Request, **route: Any) -> Response:
        """A row for each of your sites, by name. A read or write token sees its own site. An ingest token is refused."""
        sites = self.paginate_queryset(readable_sites(*caller(request)).order_by("name", "pk"))
        return self.get_paginated_response(SiteSummarySerializer(summaries_of(sites or []), many=True).data)


urlpatterns = [path("overview/", Overview.as_view(), name="overview")]
