from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import (
    ConsoleField,
    JobSerializer,
    SiteView,
    StrictMixin,
    StrictSerializer,
    accepted_response,
)
from alarmreg.core.models import Job
from alarmreg.core.web.openapi import described
from alarmreg.register.models import Alarm, Split
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.queue import progress_of
from alarmreg.workshop.serializers import SeenAlarmSerializer
from alarmreg.workshop.services.workshops import submit_drafts
from assessments.performance.api import ConsoleView
from assessments.performance.forms import RangeForm
from assessments.performance.serializers import RangeQuery
from assessments.rationalizing import bad_actors, services, splits


class WorkshopProgressSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    done = serializers.IntegerField()
    parked = serializers.IntegerField()
    waiting = serializers.IntegerField()
    per_hour = serializers.FloatField(allow_null=True)
    hours_left = serializers.FloatField(allow_null=True)


class WorkshopSerializer(StrictMixin, serializers.ModelSerializer[Workshop]):
    started_by = serializers.CharField(read_only=True)
    remarks = serializers.ListField(child=serializers.CharField(), read_only=True)
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Workshop
        fields = ["id", "name", "filters", "bad_actors_first", "top", "remarks", "started_by", "started_at", "progress"]
        read_only_fields = ["top", "started_at"]

    @extend_schema_field(WorkshopProgressSerializer)
    def get_progress(self, workshop: Workshop) -> Any:
        return WorkshopProgressSerializer(progress_of(workshop)).data


class HeldDraftSerializer(serializers.Serializer[Any]):
    target = SeenAlarmSerializer(source="alarm")
    reason = serializers.CharField()


class WorkshopSubmissionSerializer(serializers.Serializer[Any]):
    submitted = SeenAlarmSerializer(many=True)
    held_back = HeldDraftSerializer(many=True)


@described(create="Start a workshop. Its queue is fixed when it starts.", retrieve="One workshop.")
class WorkshopViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.RetrieveModelMixin, SiteView[Workshop], viewsets.ViewSet
):
    """The site's rationalization workshops."""

    queryset = Workshop.objects.select_related("started_by")
    serializer_class = WorkshopSerializer
    lookup_url_kwarg = "workshop"

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = services.start(self.actor, **serializer.validated_data)

    @extend_schema(request=None, responses=WorkshopSubmissionSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, **route: Any) -> Response:
        """Submit every finished draft of the workshop for approval."""
        return Response(WorkshopSubmissionSerializer(submit_drafts(self.actor, self.get_object())).data)


class TopWorkshopSerializer(StrictSerializer):
    top = serializers.IntegerField(min_value=1, max_value=bad_actors.MAX_TOP, default=bad_actors.DEFAULT_TOP)
    name = serializers.CharField(max_length=100, allow_blank=True, default="")


class TopWorkshop(ConsoleView):
    pagination_class = None

    @extend_schema(parameters=[RangeQuery], request=TopWorkshopSerializer, responses={201: WorkshopSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Start a workshop on the console's loudest alarms, and make a draft of each that the register lacks."""
        console_range = RangeForm(request.query_params).study(self.get_object())
        workshop = bad_actors.start_bad_actor_workshop(
            self.actor, console_range, **self.validated(TopWorkshopSerializer, request.data)
        )
        return Response(WorkshopSerializer(workshop).data, status=201)


class JournalNameSerializer(StrictSerializer):
    tag = serializers.CharField(max_length=300)
    condition = serializers.CharField(max_length=180, allow_blank=True, default="")


class RegisterRequestSerializer(StrictSerializer):
    alarms = JournalNameSerializer(many=True, required=False, help_text="Default: all that are unregistered.")
    near_matches_too = serializers.BooleanField(
        default=False, help_text="Also add names that may be a registered alarm's."
    )


class RegisteredSerializer(serializers.Serializer[Any]):
    added = SeenAlarmSerializer(many=True)
    left_out = serializers.ListField(child=serializers.CharField(), help_text="A sentence for each.")


class RegisterFromJournal(ConsoleView):
    pagination_class = None

    @extend_schema(parameters=[RangeQuery], request=RegisterRequestSerializer, responses=RegisteredSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Make drafts of alarms that annunciated, with the journal's most frequent description and latest priority."""
        console_range = RangeForm(request.query_params).study(self.get_object())
        sent = self.validated(RegisterRequestSerializer, request.data)
        keys = [console_range.policy.key(**name) for name in sent["alarms"]] if "alarms" in sent else None
        done = bad_actors.register_from_journal(
            self.actor, console_range, keys, near_matches_too=sent["near_matches_too"]
        )
        return Response(RegisteredSerializer(done).data)


class SplitSerializer(serializers.ModelSerializer[Split]):
    kept_descriptions = serializers.ListField(child=serializers.CharField())
    created_by = serializers.CharField()
    counts_for_verdicts = serializers.BooleanField()

    class Meta:
        model = Split
        fields = [
            "alarm",
            "original",
            "description",
            "kept_descriptions",
            "created_by",
            "created_at",
            "counts_for_verdicts",
        ]


class SplitRequestSerializer(StrictSerializer):
    description = serializers.CharField(
        max_length=2000, help_text="The journal's, of the alarm that is to be split off."
    )
    condition = serializers.CharField(max_length=60, allow_blank=True, default="", help_text="For the new alarm.")


class AlarmSplits(SiteView[Alarm]):
    queryset = Alarm.objects.select_related("site")
    filter_backends = []

    @extend_schema(responses=SplitSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The splits that made this alarm, or that took others from its name."""
        return self.paged(self.get_object().related_splits(), SplitSerializer)

    @extend_schema(request=SplitRequestSerializer, responses={201: SplitSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Give the rows with one description a draft alarm of their own."""
        alarm = self.get_object()
        made = splits.split_alarm(self.actor, alarm, **self.validated(SplitRequestSerializer, request.data))
        return Response(SplitSerializer(made).data, status=201)


class WithdrawSplit(SiteView[Alarm]):
    queryset = Alarm.objects.select_related("site")

    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, **route: Any) -> Response:
        """Give this alarm's rows back to the one that it was split from."""
        splits.withdraw_split(self.actor, self.get_object())
        return Response(status=204)


class ManualRequestSerializer(StrictSerializer):
    console = ConsoleField()


class Manuals(SiteView[Job], generics.ListAPIView[Job]):
    """The jobs that make the site's response manuals."""

    queryset = Job.objects.filter(kind="manual").select_related("site", "user")
    serializer_class = JobSerializer

    @extend_schema(request=ManualRequestSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Make a console's response manual. When the job is done, its `result.url` downloads the PDF."""
        sent = self.validated(ManualRequestSerializer, request.data)
        return accepted_response(request, services.request_manual(self.actor, sent["console"]))


router = SimpleRouter(use_regex_path=False)
router.register("workshops", WorkshopViewSet)

urlpatterns = [
    *router.urls,
    path("manuals/", Manuals.as_view(), name="manuals"),
    path("alarms/<int:pk>/split/", AlarmSplits.as_view(), name="alarm-split"),
    path("alarms/<int:pk>/split/withdraw/", WithdrawSplit.as_view(), name="alarm-split-withdraw"),
    path("performance/<int:pk>/bad-actors/workshop/", TopWorkshop.as_view(), name="top-workshop"),
    path("performance/<int:pk>/unregistered/add/", RegisterFromJournal.as_view(), name="register-from-journal"),
]
