from datetime import date
from typing import Any

from django.http import FileResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import ConsoleField, JobSerializer, SiteView, StrictSerializer, accepted_response
from alarmreg.core.models import Job
from alarmreg.core.web.downloads import XLSX
from alarmreg.safety.models import Claim
from assessments.reports import services
from assessments.reports.models import Kind, Paper, Report
from assessments.reports.schedules.api import ReportScheduleViewSet


class ReportRequestSerializer(StrictSerializer):
    kind = serializers.ChoiceField(
        Kind.choices, required=False, help_text="`dossier` is the claim report. By default, the audit."
    )
    console = ConsoleField(required=False, help_text="By name. By default, the whole site.")
    claim = serializers.IntegerField(
        required=False, min_value=1, max_value=2**63 - 1, help_text="Its id, for a claim report."
    )
    as_of = serializers.DateField(required=False, help_text="What was on record at this day's end. By default, today.")
    since = serializers.DateField(
        required=False, help_text="An audit lists changes from this day. By default, of 30 days."
    )
    month = serializers.RegexField(
        r"^\d{4}-\d\d$", required=False, help_text="Of a performance report, such as 2026-06. By default, the last."
    )
    paper = serializers.ChoiceField(Paper.choices, required=False)

    def validate_claim(self, pk: int) -> Claim:
        claim: Claim | None = self.context["view"].actor.site.claims.filter(pk=pk).first()
        if claim is None:
            raise serializers.ValidationError("The site has no such claim.")
        return claim

    def validate_month(self, month: str) -> date:
        return serializers.DateField(input_formats=["%Y-%m"]).to_internal_value(month)


class Reports(SiteView[Job], generics.ListAPIView[Job]):
    """The jobs that make the site's reports."""

    queryset = Job.objects.filter(kind="report").select_related("site", "user")
    serializer_class = JobSerializer

    @extend_schema(request=ReportRequestSerializer, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Make a report; with no body, today's audit of the site. The finished job's `result.url` downloads it.

        That address gives the PDF. With `workbook/` in place of `file/`, it gives the workbook.
        """
        return accepted_response(
            request, services.request_report(self.actor, **self.validated(ReportRequestSerializer, request.data))
        )


class ReportFile(SiteView[Report]):
    queryset = Report.objects.all()

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The report as a PDF."""
        return services.download(self.get_object())


class ReportWorkbook(SiteView[Report]):
    queryset = Report.objects.all()

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> FileResponse:
        """The report's tables, with every row and every digit."""
        return services.download_workbook(self.get_object())


router = SimpleRouter(use_regex_path=False)
router.register("report-schedules", ReportScheduleViewSet)

urlpatterns = [
    *router.urls,
    path("reports/", Reports.as_view(), name="reports"),
    path("reports/<uuid:pk>/file/", ReportFile.as_view(), name="report-file"),
    path("reports/<uuid:pk>/workbook/", ReportWorkbook.as_view(), name="report-workbook"),
]
