"""A console's likely designs by REST."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import StrictSerializer
from alarmreg.core.api.fields import names_field
from assessments.modes.offers.selectors import Offer, OfferedAlarm, offers_for
from assessments.modes.offers.services import draft_offer
from assessments.performance.api import ConsoleView
from assessments.performance.forms import RangeForm
from assessments.performance.serializers import RangeQuery


class OfferedAlarmSerializer(serializers.Serializer[OfferedAlarm]):
    name = serializers.CharField(help_text="To choose it by.")
    tag = serializers.CharField(source="key.tag")
    condition = serializers.CharField(source="key.condition")
    alarm = serializers.IntegerField(source="record.pk", allow_null=True, help_text="Null if the register lacks it.")
    claims = serializers.SerializerMethodField()

    def get_claims(self, alarm: OfferedAlarm) -> list[int]:
        return [claim.pk for claim in alarm.claims]


class OfferedVerdictSerializer(serializers.Serializer[Any]):
    claim = serializers.IntegerField(source="claim.pk")
    before = serializers.CharField(source="before.outcome")
    after = serializers.CharField(source="after.outcome")
    reasons = serializers.ListField(source="after.reasons", child=serializers.CharField())


class DesignFitSerializer(serializers.Serializer[Any]):
    by_design = serializers.IntegerField()
    late = serializers.IntegerField()
    outside = serializers.IntegerField()
    used_pct = serializers.FloatField(help_text="Of the time that the design would allow.")


class LikelyDesignSerializer(serializers.Serializer[Offer]):
    key = serializers.CharField(help_text="To draft it by.")
    headline = serializers.CharField()
    evidence = serializers.ListField(child=serializers.CharField())
    fit = DesignFitSerializer(allow_null=True, help_text="Null if the journal shows no cause.")
    design = serializers.DictField(source="alarm_values", help_text="The fields of each alarm's draft.")
    unit = serializers.SerializerMethodField(help_text="The unit that would be made, if any.")
    alarms = OfferedAlarmSerializer(many=True)
    left_out = serializers.SerializerMethodField(help_text="The reason, by the alarm's name.")
    verdicts = OfferedVerdictSerializer(source="verdict_effects", many=True, help_text="If the design were approved.")

    def get_unit(self, offer: Offer) -> dict[str, Any] | None:
        return {"name": offer.new_unit.name, **offer.unit_values} if offer.new_unit else None

    def get_left_out(self, offer: Offer) -> dict[str, str]:
        return dict(offer.left_out)


class DraftDesignSerializer(StrictSerializer):
    key = serializers.CharField(max_length=100)
    alarms = names_field()
    unit_name = serializers.CharField(required=False, allow_blank=True, max_length=100)


class DraftedDesignSerializer(serializers.Serializer[Any]):
    unit = serializers.IntegerField(allow_null=True, help_text="If one was made.")
    alarms = serializers.ListField(child=serializers.IntegerField())


class LikelyDesigns(ConsoleView):
    @extend_schema(parameters=[RangeQuery], responses=LikelyDesignSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """Alarms without a design that go and return together, with what they follow."""
        console_range = RangeForm(request.query_params).study(self.get_object())
        return self.paged(offers_for(console_range), LikelyDesignSerializer)


class DraftDesign(ConsoleView):
    @extend_schema(parameters=[RangeQuery], request=DraftDesignSerializer, responses={201: DraftedDesignSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Open an offer as drafts. Without `alarms`, those with an IPL claim are left out."""
        console_range = RangeForm(request.query_params).study(self.get_object())
        drafts = draft_offer(self.actor, console_range, **self.validated(DraftDesignSerializer, request.data))
        made = {"unit": drafts.unit.pk if drafts.unit else None, "alarms": [alarm.pk for alarm in drafts.alarms]}
        return Response(made, status=201)


urlpatterns = [
    path("performance/<int:pk>/likely-designs/", LikelyDesigns.as_view(), name="performance-likely-designs"),
    path("performance/<int:pk>/likely-designs/draft/", DraftDesign.as_view(), name="performance-likely-designs-draft"),
]
