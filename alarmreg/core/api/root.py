"""The routes that stand above any one site."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import actor_on, readable_sites, sites_of
from alarmreg.core.api.base import JobSerializer, SiteView, StrictMixin, StrictSerializer, caller
from alarmreg.core.jobs import visible_to
from alarmreg.core.models import Job, Site
from alarmreg.core.services import sites
from alarmreg.core.web.openapi import described


class ShiftTimeSerializer(StrictSerializer):
    name = serializers.CharField()
    start = serializers.CharField(help_text="On the site's clock, such as 06:00.")


class SiteSerializer(StrictMixin, serializers.ModelSerializer[Site]):
    shift_times = serializers.ListField(
        child=ShiftTimeSerializer(), required=False, help_text="Each shift lasts until the next one starts."
    )

    class Meta:
        model = Site
        fields = ["slug", "name", "time_zone", "self_approval", "second_approver", "shift_times"]


@described(post="Add a site. It takes a superuser who is logged in, since a token belongs to one site.")
class SiteList(generics.ListCreateAPIView[Site]):
    """The sites that you are a member of. A token sees its own."""

    serializer_class = SiteSerializer
    filter_backends = []

    def get_queryset(self) -> QuerySet[Site]:
        return readable_sites(*caller(self.request))

    def perform_create(self, serializer: serializers.BaseSerializer[Site]) -> None:
        user, token = caller(self.request)
        if token:
            raise PermissionDenied("A token belongs to one site and cannot add another.")
        serializer.instance = sites.create_site(user, **serializer.validated_data)


@extend_schema(tags=["sites"])
@described(
    get="The site's settings.", patch="Change the site's settings, such as `second_approver`. It takes an admin."
)
class SiteDetail(SiteView[Site], generics.RetrieveUpdateAPIView[Site]):
    serializer_class = SiteSerializer
    http_method_names = ["get", "patch"]

    def get_object(self) -> Site:
        return self.actor.site

    def perform_update(self, serializer: serializers.BaseSerializer[Site]) -> None:
        serializer.instance = sites.update_site(self.actor, **serializer.validated_data)


class JobDetail(generics.GenericAPIView[Job]):
    serializer_class = JobSerializer

    def get(self, request: Request, id: UUID, **route: Any) -> Response:
        """How far a job has come. Once its `status` is `done` or `failed`, it has a `result` or an `error`."""
        user, token = caller(request)
        site = get_object_or_404(sites_of(user, token), jobs=id)
        job = get_object_or_404(visible_to(actor_on(site.slug, user, token)), pk=id)
        return Response(self.get_serializer(job).data)


urlpatterns = [
    path("sites/", SiteList.as_view(), name="sites"),
    path("sites/<slug:site>/", SiteDetail.as_view(), name="site"),
    path("jobs/<uuid:id>/", JobDetail.as_view(), name="job"),
]
