from typing import Any, get_args

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView
from alarmreg.core.models import Site
from assessments.overview.notices import Notice, NoticeKind, notices_of


class NoticeSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(get_args(NoticeKind))
    at = serializers.DateTimeField()
    text = serializers.CharField()
    url = serializers.SerializerMethodField(help_text="The page that says more.")

    def get_url(self, notice: Notice) -> str:
        return str(self.context["request"].build_absolute_uri(notice.url))


class Notices(SiteView[Site]):
    queryset = Site.objects.none()

    @extend_schema(responses=NoticeSerializer(many=True), operation_id="notices_list")
    def get(self, request: Request, **route: Any) -> Response:
        """Credits lost and imports failed in the last week, feeds that are silent or astray, and open near matches."""
        return self.paged(notices_of(self.actor.site), NoticeSerializer)


urlpatterns = [path("notices/", Notices.as_view(), name="notices")]
