from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, UploadView, accepted_response
from alarmreg.core.web.downloads import XLSX
from alarmreg.imports.api import TableOptions
from alarmreg.imports.services import import_table
from alarmreg.safety.models import Scenario
from alarmreg.studies.views import scenarios_download


class ScenarioImport(UploadView):
    ability = Ability.EDIT
    query_serializer = TableOptions

    @extend_schema(parameters=[TableOptions], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import all of a workbook or an Open-PHA study, or nothing. The job's result lists every error."""
        options = self.query
        return accepted_response(request, import_table(self.actor, "scenarios", self.files(), **options))


class ScenarioExport(SiteView[Scenario]):
    pagination_class = None

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The scenarios and their layers, as a workbook that imports again with no change."""
        return scenarios_download(self.actor.site)


urlpatterns = [
    path("imports/scenarios/", ScenarioImport.as_view(), name="import-scenarios"),
    path("exports/scenarios/", ScenarioExport.as_view(), name="scenario-export"),
]
