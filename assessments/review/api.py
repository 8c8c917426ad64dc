from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.access import Ability
from alarmreg.core.api.base import SiteView
from alarmreg.core.services import approval, selections
from alarmreg.core.web.openapi import described
from alarmreg.proposals.serializers import ProposalSerializer, saved_or_proposed
from alarmreg.register.api import DryRunOptions
from alarmreg.register.models import Alarm, Philosophy, policy_of
from alarmreg.register.presets import PRESETS
from alarmreg.register.services import submit_philosophy
from assessments.review import serializers
from assessments.review.batches import Batch, entries_of
from assessments.review.pending import MODELS, PendingRecords, WaitingFilter
from assessments.review.philosophy import preview_philosophy
from assessments.review.proposal_api import ProposalViewSet


class WaitingList(SiteView[Any]):
    queryset = Alarm.objects.all()
    filterset_class = WaitingFilter
    serializer_class = serializers.WaitingSerializer

    @extend_schema(filters=True, responses=serializers.WaitingSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The scenarios, alarms and claims that wait for a decision, with how each differs from what is approved."""
        waiting: Any = PendingRecords(self.actor.site, request.query_params)
        if errors := waiting.filters[0].errors:
            raise ValidationError(errors)
        entries = entries_of(self.actor, self.paginate_queryset(waiting) or [])
        return self.get_paginated_response(self.get_serializer(entries, many=True).data)


class BatchPreview(SiteView[Any]):
    @extend_schema(request=serializers.SelectionSerializer, responses=serializers.BatchPreviewSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """What approving these records together would do to verdicts and scenarios. Nothing is saved."""
        selection = self.validated(serializers.SelectionSerializer, request.data)["records"]
        batch = Batch(self.actor, selections.load_selection(self.actor.site, MODELS, selection))
        return Response(serializers.BatchPreviewSerializer(batch).data)


class BatchDecision(SiteView[Any]):
    ability = Ability.EDIT

    @extend_schema(request=serializers.BatchDecisionSerializer, responses=serializers.BatchResultSerializer)
    def post(self, request: Request, step: str, **route: Any) -> Response:
        """Apply the step in the address to all of the records, or to none. Rejecting and retiring need a comment."""
        sent = self.validated(serializers.BatchDecisionSerializer, request.data)
        records = approval.apply_action_to_all(self.actor, MODELS, sent.pop("records"), step, **sent)
        return Response(serializers.BatchResultSerializer({"records": records}).data)


@described(retrieve="One version of the philosophy.")
class PhilosophyViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, SiteView[Philosophy], viewsets.ViewSet):
    """Every version of the philosophy. The first in the list is in force."""

    queryset = Philosophy.objects.select_related("author", "second_approver")
    serializer_class = serializers.PhilosophySerializer
    lookup_field = "version"

    @property
    def query_serializer(self) -> Any:  # type: ignore[override]
        return DryRunOptions if self.action == "create" else None

    @extend_schema(
        parameters=[DryRunOptions],
        responses={
            201: serializers.PhilosophySerializer,
            200: serializers.PhilosophyPreviewSerializer,
            202: ProposalSerializer,
        },
    )
    def create(self, request: Request, **route: Any) -> Response:
        """Adopt a new version. A dry run says which verdicts, scenarios and priorities it would change.

        A site that asks for a second approver answers 202 with a proposal.
        """
        sent = self.validated(self.serializer_class, request.data)
        proposal = {"content": sent["content"], "seen": sent["version"]}
        if self.query["dry_run"]:
            return Response(serializers.PhilosophyPreviewSerializer(preview_philosophy(self.actor, **proposal)).data)
        outcome = submit_philosophy(self.actor, **proposal, reason=sent.get("reason", ""))
        return saved_or_proposed(self, outcome, status=201)

    @extend_schema(responses=serializers.PresetSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def presets(self, request: Request, **route: Any) -> Response:
        """Customary limits. Send a preset's `content` as a new version, with `dry_run` to see its effect first."""
        content = policy_of(self.actor.site).model_dump(mode="json")
        presets = []
        for name, preset in PRESETS.items():
            changed = {**content, "limits": content["limits"] | preset.limits}
            presets.append({"name": name, "title": preset.title, "basis": preset.basis, "content": changed})
        return self.paged(presets, serializers.PresetSerializer)


router = SimpleRouter(use_regex_path=False)
router.register("philosophies", PhilosophyViewSet)
router.register("proposals", ProposalViewSet)

urlpatterns = [
    *router.urls,
    path("review/", WaitingList.as_view(), name="review"),
    path("review/preview/", BatchPreview.as_view(), name="review-preview"),
]
for step in approval.ACTIONS:
    urlpatterns.append(path(f"review/{step}/", BatchDecision.as_view(), {"step": step}, name=f"review-{step}"))
