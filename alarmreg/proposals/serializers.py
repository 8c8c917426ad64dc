from typing import Any

from django.db.models import Model
from django.urls import reverse
from rest_framework import serializers
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.proposals.models import ChangedValue, Proposal
from alarmreg.proposals.selectors import why_stale


class SecondApproverField(serializers.CharField):
    def __init__(self) -> None:
        help_text = "Who accepted it, or null if it came into force on one approver's word."
        super().__init__(read_only=True, allow_null=True, help_text=help_text)


class ChangedValueSerializer(serializers.Serializer[ChangedValue]):
    field = serializers.CharField(source="label", help_text="The title that the form gives it.")
    old = serializers.CharField()
    new = serializers.CharField()


class ProposalSerializer(serializers.ModelSerializer[Proposal]):
    author = serializers.CharField()
    decided_by = serializers.CharField(allow_null=True)
    differences = ChangedValueSerializer(many=True, source="changed_values")
    why_stale = serializers.SerializerMethodField(help_text="Why it can no longer be accepted, or blank.")

    class Meta:
        model = Proposal
        exclude = ["site", "basis", "result_id"]

    def get_why_stale(self, proposal: Proposal) -> str:
        return why_stale(proposal)


class ProposalsSerializer(serializers.Serializer[Any]):
    proposals = ProposalSerializer(many=True)


class ProposalDecisionSerializer(StrictSerializer):
    comment = serializers.CharField(required=False, allow_blank=True, max_length=1000)


def saved_or_proposed(view: SiteView[Any], outcome: Model, status: int) -> Response:
    """The row that was saved, with this status; or 202 with the proposal that waits in its place."""
    if not isinstance(outcome, Proposal):
        return Response(view.get_serializer(outcome).data, status=status)
    address = view.request.build_absolute_uri(reverse("api:proposal-detail", args=[outcome.site.slug, outcome.pk]))
    return Response(ProposalSerializer(outcome).data, status=202, headers={"Location": address})
