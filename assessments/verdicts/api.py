from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.core.services.revisions import prepare_revision
from alarmreg.core.web.openapi import described, documented_as
from alarmreg.safety.api import ClaimSerializer
from alarmreg.safety.models import Claim
from assessments.verdicts.as_of import RecordAsOf
from assessments.verdicts.change_causes import causes_of
from assessments.verdicts.effects import preview
from assessments.verdicts.judge import Judgement
from assessments.verdicts.models import Standing, Verdict
from assessments.verdicts.remedies import Remedy
from assessments.verdicts.selectors import PastVerdictFilter, VerdictFilter, record_as_of
from assessments.verdicts.sensitivity import Room, sensitivity
from assessments.verdicts.serializers import VerdictOfRecord, verdict_of_record
from assessments.verdicts.services import BadActorFixes, open_remedy
from assessments.verdicts.snapshot_builder import SnapshotBuilder


@documented_as(VerdictOfRecord)
class StandingSerializer(serializers.Serializer[Standing]):
    def to_representation(self, instance: Standing) -> dict[str, Any]:
        view = self.context["view"]
        shown = view.past.on_record([instance])[0] if view.past else instance
        return verdict_of_record(shown, view.reliefs)


class DaySerializer(serializers.Serializer[Any]):
    as_of = serializers.DateField(required=False, help_text="What was on record at the end of this day.")


@extend_schema_field(Judgement)  # type: ignore[arg-type]
class JudgementField(serializers.JSONField):
    pass


class PastVerdictSerializer(serializers.ModelSerializer[Verdict]):
    philosophy_version = serializers.IntegerField(source="philosophy.version")
    trigger = serializers.CharField(source="cause", help_text="The last change that made the verdict before it stale.")
    result = JudgementField()
    causes = serializers.SerializerMethodField(help_text="What differs from the verdict before, in the plant's words.")

    class Meta:
        model = Verdict
        fields = [
            "id",
            "judged_at",
            "trigger",
            "causes",
            "outcome",
            "philosophy_version",
            "versions",
            "snapshot",
            "result",
        ]

    def get_causes(self, verdict: Verdict) -> list[str]:
        return causes_of(verdict.claim.verdicts.filter(pk__lt=verdict.pk).first(), verdict)


@documented_as(Room)
class RoomSerializer(serializers.Serializer[Room]):
    def to_representation(self, instance: Room) -> dict[str, Any]:
        return instance.model_dump(mode="json")


class CompanionSerializer(serializers.Serializer[Any]):
    alarm = serializers.CharField()
    annunciations = serializers.IntegerField()
    first_after_s = serializers.FloatField(help_text="Negative if it came before the claimed alarm.")


class DemandSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    in_flood = serializers.BooleanField()
    other_annunciations = serializers.IntegerField(help_text="From ten minutes before until ten minutes after.")
    other_alarms = serializers.IntegerField()
    loudest = CompanionSerializer(many=True)


@extend_schema(parameters=[DaySerializer])
@described(retrieve="One claim's verdict. Check `stale` before relying on it.")
class VerdictViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, SiteView[Standing], viewsets.ViewSet):
    """The verdict of each live claim, under the claim's id. Check `stale` before relying on one."""

    queryset = Standing.objects.filter(claim__retired=False).in_full()
    site_field = "claim__site"
    serializer_class = StandingSerializer
    query_serializer = DaySerializer

    @cached_property
    def past(self) -> RecordAsOf | None:
        is_schema = getattr(self, "swagger_fake_view", False)
        return None if is_schema else record_as_of(self.actor.site, self.query.get("as_of"))

    @property
    def filterset_class(self) -> type[VerdictFilter]:
        return PastVerdictFilter if self.past else VerdictFilter

    def get_queryset(self) -> QuerySet[Standing]:
        return self.past.standings() if self.past else super().get_queryset()

    @cached_property
    def reliefs(self) -> BadActorFixes:
        return {}

    @extend_schema(responses=PastVerdictSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, **route: Any) -> Response:
        """Each change of the verdict, newest first, with all that it was worked out from."""
        verdicts = self.get_object().claim.verdicts.select_related("philosophy")
        if self.past:
            verdicts = verdicts.filter(judged_at__lt=self.past.until)
        return self.paged(verdicts, PastVerdictSerializer)

    @extend_schema(responses=RoomSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def sensitivity(self, request: Request, **route: Any) -> Response:
        """How far each uncertain input can move before the credit is lost, the one with the least room first."""
        standing = self.get_object()
        record = self.past.on_record([standing])[0] if self.past else standing
        rooms = sensitivity(record.inputs, record.judgement) if record.judgement else []
        return self.paged(rooms, RoomSerializer)

    @extend_schema(responses=DemandSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def demands(self, request: Request, **route: Any) -> Response:
        """The alarm's latest twelve annunciations, newest first, each with what else annunciated then."""
        builder = SnapshotBuilder(self.actor.site, as_of=self.query.get("as_of"))
        observed = builder.observed_alarm(self.get_object().claim.alarm)
        return self.paged(observed.latest_demands(), DemandSerializer)


class ClaimPreview(SiteView[Claim]):
    queryset = Claim.objects.all()
    serializer_class = ClaimSerializer

    @extend_schema(request=ClaimSerializer(partial=True), responses=Judgement)
    def post(self, request: Request, **route: Any) -> Response:
        """The verdict that the latest revision would have with these changes, once approved. Nothing is saved."""
        claim = self.get_object()
        sent = self.validated(ClaimSerializer, request.data, partial=True)
        values = dict(sent)
        for name in ("record", "number", "reason"):
            values.pop(name, None)
        return Response(preview(claim, prepare_revision(claim, values).revision).model_dump(mode="json"))


class RemedyDraftSerializer(StrictSerializer):
    revision = serializers.IntegerField(source="seen", help_text="The claim's latest revision, as you saw it.")


class RemedyDraft(SiteView[Claim]):
    queryset = Claim.objects.all()
    serializer_class = RemedyDraftSerializer

    @extend_schema(responses={201: Remedy})
    def post(self, request: Request, remedy: str, **route: Any) -> Response:
        """Open one of the verdict's `remedies`, by its `id`, as drafts of the claim and its alarm."""
        opened = open_remedy(
            self.actor, self.get_object(), remedy, **self.validated(RemedyDraftSerializer, request.data)
        )
        return Response(opened.model_dump(mode="json"), status=201)


router = SimpleRouter(use_regex_path=False)
router.register("verdicts", VerdictViewSet, basename="verdict")

urlpatterns = [
    *router.urls,
    path("claims/<int:pk>/preview/", ClaimPreview.as_view(), name="claim-preview"),
    path("claims/<int:pk>/remedies/<slug:remedy>/", RemedyDraft.as_view(), name="claim-remedy"),
]
