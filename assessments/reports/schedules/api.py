"""Report schedules by REST."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import ConsoleField, JobSerializer, SiteView, StrictMixin
from alarmreg.core.models import Membership
from alarmreg.core.web.openapi import described
from assessments.reports.models import Delivery, ReportSchedule, ScheduledReport
from assessments.reports.schedules import services
from assessments.reports.schedules.selectors import schedules_of


class RecipientsField(serializers.ListField):
    """Members of the site, by their usernames."""

    child = serializers.CharField()

    def get_attribute(self, instance: ReportSchedule) -> list[Membership]:
        return list(instance.recipients.all())

    def to_internal_value(self, data: Any) -> list[Membership]:
        memberships = self.context["view"].actor.site.memberships.select_related("user")
        members = {member.user.username: member for member in memberships}
        chosen = []
        for username in super().to_internal_value(data):
            if username not in members:
                raise serializers.ValidationError(f"The site has no member {username!r}.")
            chosen.append(members[username])
        return chosen


class ReportScheduleSerializer(StrictMixin, serializers.ModelSerializer[ReportSchedule]):
    console = ConsoleField(required=False, allow_null=True, help_text="By name. By default, the whole site.")
    recipients = RecipientsField(required=False, help_text="The usernames of members who have an e-mail address.")
    owner = serializers.CharField(read_only=True)
    next_due_at = serializers.DateTimeField(read_only=True)
    sends_email = serializers.SerializerMethodField(help_text="If false, e-mail is not set up and nothing is mailed.")

    class Meta:
        model = ReportSchedule
        fields = ["id", "kind", "frequency", "console", "paper", "recipients", "owner", "next_due_at", "sends_email"]

    def get_sends_email(self, schedule: ReportSchedule) -> bool:
        return bool(settings.SENDS_EMAIL)


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    member = serializers.CharField()
    status = serializers.CharField(help_text="`waiting`, `sent`, or `sending`, which stays if the outcome is unknown.")

    class Meta:
        model = Delivery
        fields = ["member", "status", "tried_at", "error"]


class ScheduledReportSerializer(serializers.ModelSerializer[ScheduledReport]):
    job = JobSerializer()
    deliveries = DeliverySerializer(many=True)

    class Meta:
        model = ScheduledReport
        fields = ["period_start", "job", "deliveries"]


@described(
    create="Schedule a report.",
    retrieve="One report schedule.",
    partial_update="Change a schedule. Only its `paper` and `recipients` can change.",
    destroy="Delete a schedule. The reports that it made are kept.",
)
class ReportScheduleViewSet(SiteView[ReportSchedule], viewsets.ModelViewSet[ReportSchedule]):
    """The site's report schedules."""

    queryset = ReportSchedule.objects.none()
    serializer_class = ReportScheduleSerializer
    http_method_names = ["get", "post", "patch", "delete"]

    def get_queryset(self) -> QuerySet[ReportSchedule]:
        return self.queryset if getattr(self, "swagger_fake_view", False) else schedules_of(self.actor.site)

    def perform_create(self, serializer: serializers.BaseSerializer[ReportSchedule]) -> None:
        serializer.instance = services.create_schedule(self.actor, **serializer.validated_data)

    def perform_update(self, serializer: serializers.BaseSerializer[ReportSchedule]) -> None:
        schedule = self.get_object()
        values = dict(serializer.validated_data)
        for name in ReportSchedule.FIXED_FIELDS:
            if name in values and values.pop(name) != getattr(schedule, name):
                raise serializers.ValidationError({name: "This cannot change. Add another schedule instead."})
        serializer.instance = services.update_schedule(self.actor, schedule, **values)

    def perform_destroy(self, instance: ReportSchedule) -> None:
        services.remove_schedule(self.actor, instance)

    @extend_schema(responses=ScheduledReportSerializer(many=True))
    @action(detail=True)
    def reports(self, request: Request, **route: Any) -> Response:
        """The reports that the schedule has made, the newest first, and who has been mailed each."""
        reports = self.get_object().reports.select_related("job__site", "job__user")
        return self.paged(reports.prefetch_related("deliveries__member__user"), ScheduledReportSerializer)
