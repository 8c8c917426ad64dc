from typing import Any, get_args

from django.http import HttpResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import Ability
from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.feeds import services
from alarmreg.feeds.configuration import TOML, configuration_download, configuration_for
from alarmreg.feeds.models import Feed
from alarmreg.feeds.selectors import EXPORT_JOB, Status, feed_statuses

MAX_COUNT = 2**31 - 1


class FeedSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(allow_null=True, help_text="Null for an export job that is no collector.")
    name = serializers.CharField()
    kind = serializers.ChoiceField([*Feed.Kind.values, EXPORT_JOB])
    console = serializers.CharField(allow_blank=True)
    status = serializers.ChoiceField(get_args(Status))
    trouble = serializers.CharField(source="trouble.text", allow_null=True, help_text="Why it is failing or silent.")
    last_delivery = serializers.DateTimeField(allow_null=True)
    read_up_to = serializers.DateTimeField(allow_null=True, help_text="The newest row, or time listened to.")
    lag_s = serializers.FloatField(allow_null=True, help_text="From `read_up_to` until now.")
    waiting = serializers.IntegerField(allow_null=True, help_text="Files in the collector's outbox.")
    refused = serializers.IntegerField(allow_null=True, help_text="Files that it keeps because they were refused.")
    last_error = serializers.CharField(allow_blank=True)
    last_error_at = serializers.DateTimeField(allow_null=True)


class FeedReportSerializer(StrictSerializer):
    name = serializers.CharField(max_length=100)
    console = serializers.CharField(max_length=100)
    kind = serializers.ChoiceField(Feed.Kind.choices)
    max_silence_h = serializers.FloatField(required=False, min_value=1, max_value=24 * 31)
    last_job = serializers.UUIDField(required=False, allow_null=True, help_text="Its last job that was done.")
    read_up_to = serializers.DateTimeField(required=False, allow_null=True)
    waiting = serializers.IntegerField(required=False, min_value=0, max_value=MAX_COUNT)
    refused = serializers.IntegerField(required=False, min_value=0, max_value=MAX_COUNT)
    is_failing = serializers.BooleanField(required=False)
    error = serializers.CharField(required=False, allow_blank=True, max_length=2000, help_text="Or a warning.")
    dry_run = serializers.BooleanField(required=False, help_text="Give the answer, and store nothing.")


class FeedSettingsSerializer(serializers.Serializer[Any]):
    time_zone = serializers.CharField()
    layouts = serializers.ListField(child=serializers.DictField(), help_text="The site's saved journal layouts.")


class ConfigurationOptionsSerializer(serializers.Serializer[Any]):
    console = serializers.CharField(max_length=100)
    kind = serializers.ChoiceField(Feed.Kind.choices)
    layout = serializers.CharField(required=False, allow_blank=True, max_length=60, help_text="Built in, or saved.")


class FeedList(SiteView[Feed]):
    queryset = Feed.objects.none()
    filter_backends = []

    @extend_schema(responses=FeedSerializer(many=True), operation_id="feeds_list")
    def get(self, request: Request, **route: Any) -> Response:
        """Each collector's feed and each ingest token of another export job, with its last delivery, lag and last error."""
        return self.paged(feed_statuses(self.actor.site, timezone.now()), FeedSerializer)


class FeedDetail(SiteView[Feed]):
    ability = Ability.EDIT
    queryset = Feed.objects.all()
    filter_backends = []

    @extend_schema(responses={204: None})
    def delete(self, request: Request, **route: Any) -> Response:
        """Remove a feed that has been shut down. What it delivered stays. It takes a facilitator."""
        services.remove_feed(self.actor, self.get_object())
        return Response(status=204)


class FeedReport(SiteView[Feed]):
    ability = Ability.INGEST
    serializer_class = FeedReportSerializer
    filter_backends = []

    @extend_schema(responses=FeedSettingsSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Report how a collector's feed is doing. The answer has the site's time zone and saved journal layouts.

        It takes a facilitator, whose token may have the scope `ingest`.
        """
        report = self.validated(FeedReportSerializer, request.data)
        if not report.pop("dry_run", False):
            services.report_feed(self.actor, **report)
        layouts = []
        for saved in self.actor.site.layouts.all():
            layouts.append({**saved.content, "name": saved.name})
        return Response({"time_zone": self.actor.site.time_zone, "layouts": layouts})


class FeedConfiguration(SiteView[Feed]):
    query_serializer = ConfigurationOptionsSerializer
    pagination_class = None
    filter_backends = []

    @extend_schema(parameters=[ConfigurationOptionsSerializer], responses={(200, TOML): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """Download a configuration for `alarmreg collect` to start from."""
        return configuration_download(configuration_for(request, self.actor.site, **self.query))


urlpatterns = [
    path("feeds/", FeedList.as_view(), name="feed-list"),
    path("feeds/<int:pk>/", FeedDetail.as_view(), name="feed-detail"),
    path("feeds/report/", FeedReport.as_view(), name="feed-report"),
    path("feeds/configuration/", FeedConfiguration.as_view(), name="feed-configuration"),
]
