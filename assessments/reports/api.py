from typing import Any

from django.http import FileResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import JobSerializer, SiteView, accepted
from alarmreg.core.models import Job
from assessments.reports import services
from assessments.reports.models import Report


class Reports(SiteView[Job], generics.ListAPIView[Job]):
    queryset = Job.objects.filter(kind="report").select_related("site", "user")
    serializer_class = JobSerializer

    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Make the audit report. When the job is done, its `result.url` downloads it."""
        return accepted(request, services.request_report(self.actor))


class ReportFile(SiteView[Report]):
    queryset = Report.objects.all()

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> FileResponse:
        return services.download(self.get_object())


urlpatterns = [
    path("reports/", Reports.as_view(), name="reports"),
    path("reports/<uuid:pk>/file/", ReportFile.as_view(), name="report-file"),
]
