"""REST routes to import and export the register, and to map the headers of any kind of table."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, StrictSerializer, UploadView, accepted_response
from alarmreg.core.models import Job
from alarmreg.core.web.downloads import XLSX
from alarmreg.imports import services
from alarmreg.imports.exports import register_download
from alarmreg.imports.mappings import MAX_ANSWER_LENGTH, answers_of, mapping_of, save_answers, save_mapping
from alarmreg.imports.schema import SCHEMAS
from alarmreg.register.api import DryRunOptions
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm
from alarmreg.tabular.questions import parse_answers


class AnswersField(serializers.ListField):
    """`?answer=KEY=CHOICE`, any number of times."""

    child = serializers.CharField(max_length=2 * MAX_ANSWER_LENGTH)

    def get_value(self, dictionary: Mapping[Any, Any]) -> Any:
        return self.context["request"].query_params.getlist("answer") or serializers.empty

    def to_internal_value(self, data: Any) -> Any:
        try:
            return parse_answers(super().to_internal_value(data))
        except InputError as error:
            raise serializers.ValidationError(str(error)) from error


class TableOptions(DryRunOptions):
    """What the import of every kind of table takes."""

    answer = AnswersField(
        source="answers",
        required=False,
        help_text="`KEY=CHOICE`, for each of a job's `result.questions`. It holds for this import only.",
    )


class RegisterOptions(TableOptions):
    console = serializers.CharField(required=False, max_length=100, help_text="For rows that name none; made if new.")
    date_order = serializers.ChoiceField(["dmy", "mdy", "ymd"], required=False)


class RegisterImport(UploadView):
    ability = Ability.EDIT
    query_serializer = RegisterOptions

    @extend_schema(parameters=[RegisterOptions], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import all of a register or nothing. The job's result lists every error by line and column."""
        options = self.query
        return accepted_response(request, services.import_table(self.actor, "register", self.files(), **options))


class HeaderMappingSerializer(StrictSerializer):
    mapping = serializers.DictField(
        child=serializers.CharField(allow_blank=True, allow_null=True),
        help_text="Each header with its column; blank for an extra field, `ignore` to leave it out, null to forget it.",
    )
    answers = serializers.DictField(
        child=serializers.CharField(allow_null=True),
        required=False,
        help_text="The key of each question with its answer, or null to forget it. Absent if there are none.",
    )


class TableMapping(SiteView[Alarm]):
    serializer_class = HeaderMappingSerializer
    kind = "register"

    def get(self, request: Request, **route: Any) -> Response:
        """The headers that the site has mapped and the answers that it has saved. Every import of this kind uses them."""
        saved = {"mapping": mapping_of(self.actor.site, self.kind)}
        if answers := answers_of(self.actor.site, self.kind):
            saved["answers"] = answers
        return Response(saved)

    def patch(self, request: Request, **route: Any) -> Response:
        """Add to them. The `result` of an import's job says what there is to map and to answer.

        - `reading` has each `header` with its `column` and `label`, and `samples` with a `cell` and its `meaning`.
        - `questions` has each `key`, `text`, `choices`, `answer`, `assumed`, `is_open` and `is_saved`, and the first
          `lines` that wait for it. An open question fails the job, whose `error` names the answers.
        - `errors` and `warnings` have each `file`, `line`, `column` and `message`. An error that an answer would clear
          names its `question`. A warning that stands for several has their `count`, and the `lines` or `others` of the
          first 200.
        """
        sent = self.validated(HeaderMappingSerializer, request.data, partial=True)
        with transaction.atomic():
            save_mapping(self.actor, sent.get("mapping", {}), self.kind)
            save_answers(self.actor, sent.get("answers", {}), self.kind)
        return self.get(request)


class ReadAgain(SiteView[Job]):
    ability = Ability.EDIT
    query_serializer = TableOptions

    @extend_schema(parameters=[TableOptions], request=None, responses={202: JobSerializer})
    def post(self, request: Request, pk: UUID, **route: Any) -> Response:
        """Import the kept files of a register, study, evidence or snapshot job again, by the present mapping and answers."""
        options = self.query
        job = get_object_or_404(self.actor.site.jobs, pk=pk)
        return accepted_response(request, services.read_again(self.actor, job, **options))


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
    path("imports/<uuid:pk>/read-again/", ReadAgain.as_view(), name="import-again"),
    path("exports/register/", RegisterExport.as_view(), name="register-export"),
]
for kind in SCHEMAS:
    urlpatterns.append(path(f"imports/{kind}/mapping/", TableMapping.as_view(kind=kind), name=f"{kind}-mapping"))
