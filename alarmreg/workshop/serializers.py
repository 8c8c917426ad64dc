from typing import Any

from rest_framework import serializers

from alarmreg.core.api.base import StrictMixin, StrictSerializer
from alarmreg.core.api.fields import names_field
from alarmreg.register.api import DifferenceSerializer, mode_priorities_field, mode_setpoints_field, severities_field
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.safety.api import AlarmField
from alarmreg.workshop import patterns
from alarmreg.workshop.models import ActionItem, AlarmTemplate, Attendee, Item


class PatternSerializer(StrictMixin, serializers.ModelSerializer[AlarmRevision]):
    classes = serializers.ListField(child=serializers.CharField(max_length=200), required=False)
    severities = severities_field()
    suppressed_in_modes = names_field()
    mode_priorities = mode_priorities_field()

    class Meta:
        model = AlarmRevision
        fields = patterns.FIELDS


class RationalizationSerializer(PatternSerializer):
    revision = serializers.IntegerField(source="seen", help_text="The alarm's revision that you saw.")
    state = serializers.ChoiceField(Item.State.choices, default=Item.State.DONE.value)
    mode_setpoints = mode_setpoints_field()

    class Meta(PatternSerializer.Meta):
        fields = ("revision", "state", *patterns.FIELDS, *patterns.OWN_FIELDS)
        extra_kwargs = {"priority": {"help_text": "Send it blank for the matrix's."}}


class ItemSerializer(serializers.ModelSerializer[Item]):
    tag = serializers.CharField(source="alarm.tag")
    condition = serializers.CharField(source="alarm.condition")
    revision = serializers.IntegerField(source="alarm.latest.number")
    status = serializers.CharField(source="alarm.latest.status")
    retires = serializers.BooleanField(source="alarm.latest.retires")
    priority = serializers.CharField(source="alarm.latest.priority")

    class Meta:
        model = Item
        fields = "position state done_at annunciations alarm tag condition revision status retires priority".split()  # noqa: SIM905


class TargetSerializer(StrictSerializer):
    alarm = AlarmField()
    revision = serializers.IntegerField(help_text="The revision that you saw.")

    def validate(self, attrs: dict[str, Any]) -> tuple[Alarm, int]:
        return attrs["alarm"], attrs["revision"]


def targets_field() -> serializers.ListField:
    return serializers.ListField(child=TargetSerializer(), min_length=1, max_length=patterns.MAX_TARGETS)


class CopySerializer(StrictSerializer):
    revision = serializers.IntegerField(source="seen", help_text="The revision of the alarm that is copied.")
    targets = targets_field()
    parts = serializers.ListField(
        child=serializers.ChoiceField(list(patterns.PARTS)), min_length=1, default=list(patterns.DEFAULT_PARTS)
    )
    renumber = serializers.BooleanField(default=True, help_text="Give names in the text each target's loop number.")


class TemplateUseSerializer(StrictSerializer):
    template = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    targets = targets_field()


class SeenAlarmSerializer(serializers.Serializer[Any]):
    alarm = serializers.IntegerField(source="pk")
    tag = serializers.CharField()
    condition = serializers.CharField()
    revision = serializers.IntegerField(source="latest.number")


class PatternPreviewSerializer(serializers.Serializer[Any]):
    target = SeenAlarmSerializer(source="alarm")
    differences = DifferenceSerializer(many=True)
    retires = serializers.BooleanField()
    problem = serializers.CharField()


class CopiedSerializer(serializers.Serializer[Any]):
    previews = PatternPreviewSerializer(many=True)
    written = SeenAlarmSerializer(many=True, help_text="Empty in a dry run.")


class AttendeeSerializer(StrictMixin, serializers.ModelSerializer[Attendee]):
    class Meta:
        model = Attendee
        fields = ["id", "day", "post", "name"]
        extra_kwargs = {"day": {"required": False, "help_text": "Default: today."}}


class ActionItemSerializer(StrictMixin, serializers.ModelSerializer[ActionItem]):
    alarm = AlarmField(required=False, allow_null=True)

    class Meta:
        model = ActionItem
        fields = ["id", "alarm", "text", "owner", "due_on", "done"]


class AlarmTemplateSerializer(StrictMixin, serializers.ModelSerializer[AlarmTemplate]):
    values = PatternSerializer(help_text="In text, {number} stands for the loop number of the alarm's tag.")

    class Meta:
        model = AlarmTemplate
        fields = ["id", "name", "values"]

    def to_representation(self, instance: AlarmTemplate) -> dict[str, Any]:
        """A field that the template leaves alone is absent, not null."""
        return {"id": instance.pk, "name": instance.name, "values": instance.values}


class GuideStepSerializer(serializers.Serializer[Any]):
    action = serializers.CharField()
    cause = serializers.CharField(help_text="Blank if the action holds whatever the cause.")


class GuideBypassSerializer(serializers.Serializer[Any]):
    sentence = serializers.CharField()
    compensating_measures = serializers.CharField()


def lines() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


class GuideSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField()
    condition = serializers.CharField()
    description = serializers.CharField()
    console = serializers.CharField()
    area = serializers.CharField()
    priority = serializers.CharField()
    setpoint = serializers.FloatField(allow_null=True)
    units = serializers.CharField()
    time_to_respond_min = serializers.FloatField(allow_null=True, help_text="Null if the hazard would come first.")
    process_safety_time_min = serializers.FloatField(allow_null=True, help_text="The shortest of its approved claims.")
    consequences = lines()
    act_now = GuideStepSerializer(many=True)
    is_it_real = lines()
    causes = lines()
    fix_or_bypass = lines()
    may_be_shelved = serializers.BooleanField(allow_null=True)
    safeguard_in = lines()
    bypasses = GuideBypassSerializer(many=True, help_text="Its approved bypass permits that nobody has closed.")
    by_design = lines()
    revision = serializers.IntegerField()
    approved_on = serializers.DateField()
    reference = serializers.CharField()
