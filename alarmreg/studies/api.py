from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from alarmreg.core.api.base import SiteView
from alarmreg.core.downloads import XLSX
from alarmreg.safety.models import Scenario
from alarmreg.studies.views import scenarios_download


class ScenarioExport(SiteView[Scenario]):
    pagination_class = None

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The scenarios and their layers, as a workbook that imports again with no change."""
        return scenarios_download(self.actor.site)


urlpatterns = [path("exports/scenarios/", ScenarioExport.as_view(), name="scenario-export")]
