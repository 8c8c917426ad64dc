from typing import Any, get_args

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView
from alarmreg.core.models import Site
from assessments.overview.notices import Notice, NoticeKind, notices_of
from assessments.verdicts.priority_actions import priority_actions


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
        """Lost credits, failed imports and scheduled reports, feeds silent or astray, near matches and overrun permits."""
        return self.paged(notices_of(self.actor.site), NoticeSerializer)


class PriorityActionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(source="obstacle.key", help_text="`verdicts/?action=` takes it.")
    title = serializers.CharField()
    console = serializers.CharField(source="obstacle.console", help_text="Blank unless the work is for a console.")
    claims = serializers.ListField(source="claim_ids", child=serializers.IntegerField())
    restored_claims = serializers.ListField(
        source="restored_ids",
        child=serializers.IntegerField(),
        help_text="Those that need nothing else, once the actions before this one are done too.",
    )
    orders_of_magnitude = serializers.FloatField(help_text="Its share of the risk reduction that those claims lack.")


class PriorityActions(SiteView[Site]):
    queryset = Site.objects.none()

    @extend_schema(responses=PriorityActionSerializer(many=True), operation_id="priority_actions_list")
    def get(self, request: Request, **route: Any) -> Response:
        """The actions that would restore lost credits. The one that restores the most risk reduction comes first."""
        return self.paged(priority_actions(self.actor.site), PriorityActionSerializer)


urlpatterns = [
    path("notices/", Notices.as_view(), name="notices"),
    path("priority-actions/", PriorityActions.as_view(), name="priority-actions"),
]
