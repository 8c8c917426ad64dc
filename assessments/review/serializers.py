from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from alarmreg.core.api.base import StrictMixin, StrictSerializer
from alarmreg.core.models import Status
from alarmreg.core.services.selections import SeenRevision
from alarmreg.proposals.serializers import SecondApproverField
from alarmreg.register.api import DifferenceSerializer
from alarmreg.register.models import Philosophy
from alarmreg.register.policy import Policy
from assessments.review.pending import MODELS
from assessments.verdicts.judge.result import Outcome

KINDS = [model.kind() for model in MODELS]


class SeenSerializer(StrictSerializer):
    kind = serializers.ChoiceField(KINDS)
    id = serializers.IntegerField(min_value=1, max_value=2**62)
    revision = serializers.IntegerField(help_text="The revision that you saw.")

    def validate(self, attrs: Any) -> SeenRevision:
        return SeenRevision(**attrs)


class SelectionSerializer(StrictSerializer):
    records = SeenSerializer(many=True, allow_empty=False)


class BatchDecisionSerializer(SelectionSerializer):
    comment = serializers.CharField(required=False, allow_blank=True, max_length=1000)
    reference = serializers.CharField(required=False, allow_blank=True, max_length=100)


class DecidedSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(KINDS)
    id = serializers.IntegerField()
    revision = serializers.IntegerField(source="latest.number")
    status = serializers.ChoiceField(Status.choices, source="latest.status")


class BatchResultSerializer(serializers.Serializer[Any]):
    records = DecidedSerializer(many=True)


class WaitingSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(KINDS, source="record.kind")
    id = serializers.IntegerField(source="record.pk")
    revision = serializers.IntegerField(source="record.latest.number")
    name = serializers.CharField(source="record")
    status = serializers.ChoiceField(Status.choices, source="record.latest.status")
    retires = serializers.BooleanField(source="record.latest.retires")
    author = serializers.CharField(source="record.latest.author")
    reason = serializers.CharField(source="record.latest.reason")
    reference = serializers.CharField(source="record.latest.reference")
    differences = DifferenceSerializer(many=True)
    held_back = serializers.CharField(
        help_text="What holds it back from approval, by you if you are an approver; or blank."
    )


class EffectSideSerializer(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField(get_args(Outcome))
    supported_pfd = serializers.FloatField(allow_null=True)
    headline = serializers.CharField()


class VerdictEffectSerializer(serializers.Serializer[Any]):
    claim = serializers.IntegerField(source="claim.pk")
    name = serializers.CharField(source="claim")
    before = EffectSideSerializer()
    after = EffectSideSerializer(allow_null=True, help_text="Null if the claim would be retired.")


class ScenarioEffectSerializer(serializers.Serializer[Any]):
    scenario = serializers.IntegerField(source="scenario.pk")
    name = serializers.CharField(source="scenario")
    before = serializers.CharField(source="before.headline")
    after = serializers.CharField(source="after.headline")


class ConsequencesSerializer(serializers.Serializer[Any]):
    verdicts = VerdictEffectSerializer(many=True, source="consequences.verdicts")
    scenarios = ScenarioEffectSerializer(many=True, source="consequences.scenarios")


class BatchPreviewSerializer(ConsequencesSerializer):
    records = WaitingSerializer(many=True, source="entries")


@extend_schema_field(Policy)  # type: ignore[arg-type]
class PolicyField(serializers.JSONField):
    pass


class PhilosophySerializer(StrictMixin, serializers.ModelSerializer[Philosophy]):
    version = serializers.IntegerField(help_text="To adopt a new version, send the one that you saw.")
    content = PolicyField(help_text="What is left out takes its default.")
    author = serializers.CharField(read_only=True)
    second_approver = SecondApproverField()

    class Meta:
        model = Philosophy
        fields = ["version", "content", "reason", "author", "second_approver", "created_at"]
        read_only_fields = ["created_at"]


class PriorityMoveSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="alarm_id")
    name = serializers.CharField(source="alarm")
    priority = serializers.CharField(help_text="The alarm's own, which stays.")
    matrix_before = serializers.CharField(allow_null=True)
    matrix_after = serializers.CharField(allow_null=True)


class NameChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    name = serializers.CharField()
    alarms = serializers.IntegerField()
    effect = serializers.CharField()


class PhilosophyPreviewSerializer(ConsequencesSerializer):
    settings = DifferenceSerializer(many=True, help_text="Each `field` is the title that the form gives it.")
    priorities = PriorityMoveSerializer(many=True, source="impact.priorities")
    names = NameChangeSerializer(many=True, source="impact.names")


class PresetSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    basis = serializers.CharField()
    content = PolicyField(help_text="The philosophy in force, with the preset's limits.")
