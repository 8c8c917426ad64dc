from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, StrictSerializer, UploadView, accepted
from alarmreg.core.downloads import XLSX
from alarmreg.imports import services
from alarmreg.imports.exports import register_download
from alarmreg.imports.mappings import mapping_of, save_mapping
from alarmreg.register.api import DryRunOptions
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm


class RegisterOptions(DryRunOptions):
    console = serializers.CharField(required=False, max_length=100, help_text="For rows that name none; made if new.")
    date_order = serializers.ChoiceField(["dmy", "mdy", "ymd"], required=False)


class RegisterImport(UploadView):
    ability = Ability.EDIT
    query_serializer = RegisterOptions

    @extend_schema(parameters=[RegisterOptions], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import all of a register or nothing. The job's result lists every error by line and column."""
        options = self.query
        return accepted(request, services.import_table(self.actor, "register", self.files(), **options))


class HeaderMappingSerializer(StrictSerializer):
    mapping = serializers.DictField(
        child=serializers.CharField(allow_blank=True, allow_null=True),
        help_text="Each header with its column; blank for an extra field, `ignore` to leave it out, null to forget it.",
    )


class RegisterMapping(SiteView[Alarm]):
    serializer_class = HeaderMappingSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The headers that the site has mapped. Every import of the register uses them."""
        return Response({"mapping": mapping_of(self.actor.site)})

    def patch(self, request: Request, **route: Any) -> Response:
        """Add to the mapping. A job's `result.columns` says how the headers of its file were read."""
        sent = self.validated(HeaderMappingSerializer, request.data)
        return Response({"mapping": save_mapping(self.actor, sent["mapping"])})


class RegisterExport(SiteView[Alarm]):
    queryset = Alarm.objects.all()
    filterset_class = AlarmFilter
    pagination_class = None

    @extend_schema(filters=True, responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, **route: Any) -> HttpResponse:
        """The register as a workbook that imports again with no change."""
        return register_download(self.actor.site, self.filter_queryset(self.get_queryset()))


urlpatterns = [
    path("imports/register/", RegisterImport.as_view(), name="import-register"),
    path("imports/register/mapping/", RegisterMapping.as_view(), name="register-mapping"),
    path("exports/register/", RegisterExport.as_view(), name="register-export"),
]
