"""What the REST routes of replays, plans and work take and give."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from alarmreg.core.api.base import ConsoleField, StrictMixin, StrictSerializer
from alarmreg.core.web.openapi import field_documented_as
from assessments.improvement import headlines
from assessments.improvement.inputs import PlanRequest
from assessments.improvement.measurement import Measurement
from assessments.improvement.models import ConsolePlan, ConsoleReplay, PlannedWork
from assessments.improvement.plan_lines import lines_of, why_out_of_date
from assessments.performance.console_range import ConsoleRange
from assessments.performance.serializers import RangeQuery
from assessments.replay import Plan, Replay

CALCULATION_FIELDS = ["id", "console", "job", "status", "created_at", "start", "end"]


class ConsoleFilterQuery(serializers.Serializer[Any]):
    console = ConsoleField(required=False, allow_blank=True, help_text="By name.")


class WorkQuery(ConsoleFilterQuery):
    state = serializers.ChoiceField(PlannedWork.State.choices, required=False)


class ConsoleRangeQuery(RangeQuery):
    console = ConsoleField(help_text="By name.")


class CalculationSerializer(serializers.ModelSerializer[Any]):
    console = serializers.CharField()
    status = serializers.CharField(source="job.status", help_text="The job's.")
    created_at = serializers.DateTimeField(source="job.created_at")


class ReplaySummarySerializer(CalculationSerializer):
    class Meta:
        model = ConsoleReplay
        fields = [*CALCULATION_FIELDS, "source"]


class ConsoleReplaySerializer(ReplaySummarySerializer):
    cannot_tell = serializers.ListField(child=serializers.CharField(), help_text="The changes that are left out.")
    replay = serializers.SerializerMethodField(allow_null=True, help_text="Null until the job is done.")

    class Meta:
        model = ConsoleReplay
        fields = [*ReplaySummarySerializer.Meta.fields, "cannot_tell", "replay"]

    @field_documented_as(Replay)
    def get_replay(self, stored: ConsoleReplay) -> Any:
        return stored.content


class PlanSummarySerializer(CalculationSerializer):
    class Meta:
        model = ConsolePlan
        fields = CALCULATION_FIELDS


class LineOnSiteSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(source="line.number")
    alarm = serializers.IntegerField(source="alarm.pk", allow_null=True)
    revision = serializers.IntegerField(allow_null=True, help_text="Send it back with the line, to make work of it.")
    work = serializers.IntegerField(source="work.pk", allow_null=True, help_text="The work that is in hand for it.")
    draft_values = serializers.DictField(help_text="What a draft would be given.")
    delay_note = serializers.CharField(help_text="What a delay comes to, or how the DCS and the register differ on it.")


class ConsolePlanSerializer(PlanSummarySerializer):
    request = serializers.SerializerMethodField()
    plan = serializers.SerializerMethodField(allow_null=True, help_text="Null until the job is done.")
    expected_per_hour = serializers.SerializerMethodField(
        help_text="The rate to expect, from the trial on unseen time."
    )
    expected_misses = serializers.SerializerMethodField(help_text="Targets that it reaches, but not on unseen time.")
    out_of_date = serializers.SerializerMethodField(help_text="What has changed since it was made, or blank.")
    lines = serializers.SerializerMethodField(help_text="Each of the plan's lines, as the site stands now.")

    class Meta:
        model = ConsolePlan
        fields = [
            *CALCULATION_FIELDS,
            "request",
            "plan",
            "expected_per_hour",
            "expected_misses",
            "out_of_date",
            "lines",
        ]

    @field_documented_as(PlanRequest)
    def get_request(self, stored: ConsolePlan) -> Any:
        return stored.request

    @field_documented_as(Plan)
    def get_plan(self, stored: ConsolePlan) -> Any:
        return stored.content

    def get_expected_per_hour(self, stored: ConsolePlan) -> float | None:
        return headlines.expected_per_hour(stored.result) if stored.content else None

    def get_expected_misses(self, stored: ConsolePlan) -> list[str]:
        misses = headlines.expected_misses(stored.result) if stored.content else []
        return [target.key for target in misses]

    def get_out_of_date(self, stored: ConsolePlan) -> str:
        return why_out_of_date(stored, ConsoleRange(stored.console)) if stored.content else ""

    @extend_schema_field(LineOnSiteSerializer(many=True))
    def get_lines(self, stored: ConsolePlan) -> Any:
        lines = lines_of(stored, ConsoleRange(stored.console)) if stored.content else []
        return LineOnSiteSerializer(lines, many=True).data


class ChosenLineSerializer(StrictSerializer):
    number = serializers.IntegerField(min_value=1)
    revision = serializers.IntegerField(default=None, allow_null=True, help_text="As the plan's `lines` gave it.")


class AssignmentRequestSerializer(StrictSerializer):
    route = serializers.ChoiceField(PlannedWork.Route.choices)
    lines = ChosenLineSerializer(many=True)
    owner = serializers.CharField(required=False, allow_blank=True, max_length=100)
    due_on = serializers.DateField(required=False, allow_null=True)
    name = serializers.CharField(required=False, allow_blank=True, max_length=100, help_text="For the workshop.")


class PlannedWorkSerializer(StrictMixin, serializers.ModelSerializer[PlannedWork]):
    """The view puts the measurements in the context, by id."""

    console = serializers.CharField(read_only=True)
    created_by = serializers.CharField(read_only=True)
    measurement = serializers.SerializerMethodField(allow_null=True, help_text="Null until the work is done.")

    class Meta:
        model = PlannedWork
        read_only_fields = [
            *(
                "id",
                "plan",
                "line",
                "tag",
                "condition",
                "kind",
                "action",
                "route",
                "alarm",
                "workshop",
                "state",
                "note",
            ),
            *("before_per_hour", "predicted_per_hour", "created_at", "done_at", "reopened_at"),
        ]
        fields = [*read_only_fields, "console", "created_by", "owner", "due_on", "measurement"]

    @field_documented_as(Measurement)
    def get_measurement(self, work: PlannedWork) -> Any:
        measurement = self.context.get("measurements", {}).get(work.pk)
        return measurement.model_dump(mode="json") if measurement else None


class AssignmentSerializer(serializers.Serializer[Any]):
    work = PlannedWorkSerializer(many=True)
    left_out = serializers.ListField(child=serializers.CharField())
    workshop = serializers.IntegerField(source="workshop.pk", allow_null=True)


class WorkDoneSerializer(StrictSerializer):
    done_on = serializers.DateField(required=False, allow_null=True, help_text="Today, if it is not given.")


class WorkDropSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000)
