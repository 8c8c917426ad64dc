from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, JobSerializer, SiteView, StrictMixin, StrictSerializer, accepted
from alarmreg.core.models import Job
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.queue import progress_of
from alarmreg.workshop.serializers import SeenAlarmSerializer
from alarmreg.workshop.services.workshops import submit_drafts
from assessments.rationalizing import services


class WorkshopProgressSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    done = serializers.IntegerField()
    parked = serializers.IntegerField()
    waiting = serializers.IntegerField()
    per_hour = serializers.FloatField(allow_null=True)
    hours_left = serializers.FloatField(allow_null=True)


class WorkshopSerializer(StrictMixin, serializers.ModelSerializer[Workshop]):
    started_by = serializers.CharField(read_only=True)
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Workshop
        fields = ["id", "name", "filters", "bad_actors_first", "started_by", "started_at", "progress"]
        read_only_fields = ["started_at"]

    @extend_schema_field(WorkshopProgressSerializer)
    def get_progress(self, workshop: Workshop) -> Any:
        return WorkshopProgressSerializer(progress_of(workshop)).data


class HeldDraftSerializer(serializers.Serializer[Any]):
    target = SeenAlarmSerializer(source="alarm")
    reason = serializers.CharField()


class WorkshopSubmissionSerializer(serializers.Serializer[Any]):
    submitted = SeenAlarmSerializer(many=True)
    held_back = HeldDraftSerializer(many=True)


class WorkshopViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.RetrieveModelMixin, SiteView[Workshop], viewsets.ViewSet
):
    """Rationalization workshops. The queue is fixed when one starts."""

    queryset = Workshop.objects.select_related("started_by")
    serializer_class = WorkshopSerializer
    lookup_url_kwarg = "workshop"

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = services.start(self.actor, **serializer.validated_data)

    @extend_schema(request=None, responses=WorkshopSubmissionSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, **route: Any) -> Response:
        """Ask for a review of every finished draft of the workshop."""
        return Response(WorkshopSubmissionSerializer(submit_drafts(self.actor, self.get_object())).data)


class ManualOrderSerializer(StrictSerializer):
    console = ConsoleField()


class Manuals(SiteView[Job], generics.ListAPIView[Job]):
    queryset = Job.objects.filter(kind="manual").select_related("site", "user")
    serializer_class = JobSerializer

    @extend_schema(request=ManualOrderSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Make a console's response manual. When the job is done, its `result.url` downloads the PDF."""
        order = self.validated(ManualOrderSerializer, request.data)
        return accepted(request, services.request_manual(self.actor, order["console"]))


router = SimpleRouter(use_regex_path=False)
router.register("workshops", WorkshopViewSet)

urlpatterns = [*router.urls, path("manuals/", Manuals.as_view(), name="manuals")]
