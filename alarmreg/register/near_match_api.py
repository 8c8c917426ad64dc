"""Near matches by REST."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.register import near_matches
from alarmreg.register.models import MatchDecision


class NearMatchSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField(help_text="As a file has it.")
    registered_tag = serializers.CharField()
    status = serializers.CharField(help_text="One of open, confirmed and rejected.")
    pattern = serializers.CharField()
    is_claimed = serializers.BooleanField()
    seen_in = serializers.ListField(child=serializers.CharField())
    decided_by = serializers.CharField(source="decision.decided_by", allow_null=True)
    decided_at = serializers.DateTimeField(source="decision.decided_at", allow_null=True)


class MatchAnswerSerializer(StrictSerializer):
    is_same = serializers.BooleanField(help_text="True confirms, and false rejects.")
    reason = serializers.CharField(max_length=1000, required=False, help_text="Needed for a rejection.")


class PairAnswerSerializer(MatchAnswerSerializer):
    tag = serializers.CharField(max_length=300)
    registered_tag = serializers.CharField(max_length=300)


class PatternAnswerSerializer(MatchAnswerSerializer):
    pattern = serializers.CharField(max_length=700, trim_whitespace=False)
    seen = serializers.IntegerField(help_text="How many open near matches you saw of this pattern.")


class MatchesDecidedSerializer(serializers.Serializer[Any]):
    decided = serializers.IntegerField()


class NearMatches(SiteView[MatchDecision]):
    queryset = MatchDecision.objects.none()

    @extend_schema(responses=NearMatchSerializer(many=True), operation_id="near_matches_list")
    def get(self, request: Request, **route: Any) -> Response:
        """The tags in imported files that are nearly a registered one, the open ones first."""
        return self.paged(near_matches.near_matches_of(self.actor.site), NearMatchSerializer)

    @extend_schema(request=PairAnswerSerializer, responses=MatchesDecidedSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Confirm or reject one near match."""
        sent = self.validated(PairAnswerSerializer, request.data)
        return Response({"decided": near_matches.decide(self.actor, **sent)})


class NearMatchPattern(SiteView[MatchDecision]):
    queryset = MatchDecision.objects.none()

    @extend_schema(request=PatternAnswerSerializer, responses=MatchesDecidedSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Confirm or reject every open near match of one pattern."""
        sent = self.validated(PatternAnswerSerializer, request.data)
        return Response({"decided": near_matches.decide_pattern(self.actor, **sent)})
