"""The REST endpoints for proposals that need a second approver."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView
from alarmreg.core.filters import SearchFilterSet
from alarmreg.core.web.openapi import described
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.serializers import ProposalDecisionSerializer, ProposalSerializer
from alarmreg.proposals.services import DECISIONS


class ProposalFilter(SearchFilterSet):
    SEARCHED = ["subject", "reason"]

    class Meta:
        model = Proposal
        fields = ["kind", "status"]


@described(retrieve="One proposal, with its `differences`. If it can no longer be accepted, `why_stale` says why.")
class ProposalViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, SiteView[Proposal], viewsets.ViewSet):
    """Rulings, philosophies and components that wait or waited for a second approver, newest first.

    While the site's `second_approver` is on, a write to `rulings/`, `philosophies/` or `components/` answers 202 with a
    proposal, unless it changes nothing. A component then needs a `reason`. The same request again gives the same proposal.
    """

    queryset = Proposal.objects.select_related("site", "author", "decided_by")
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter

    @extend_schema(request=ProposalDecisionSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, **route: Any) -> Response:
        """Put the proposal in force. It takes an approver other than its author. A stale or decided one gives 409."""
        return self._decide("accept")

    @extend_schema(request=ProposalDecisionSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **route: Any) -> Response:
        """Reject the proposal, with a `comment`. It takes an approver other than its author. A decided one gives 409."""
        return self._decide("reject")

    @extend_schema(request=ProposalDecisionSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Withdraw your own proposal. A decided one gives 409."""
        return self._decide("withdraw")

    def _decide(self, decision: str) -> Response:
        sent = self.validated(ProposalDecisionSerializer, self.request.data)
        decided = DECISIONS[decision](self.actor, self.get_object(), **sent)
        return Response(self.get_serializer(decided).data)
