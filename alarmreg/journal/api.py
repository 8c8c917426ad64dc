from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, UploadView, accepted_response
from alarmreg.core.models import Job
from alarmreg.core.web.openapi import described
from alarmreg.core.web.rest import TooLarge
from alarmreg.journal import layout_preview, services
from alarmreg.journal.filters import ImportFilter
from alarmreg.journal.models import JournalImport, SavedLayout
from alarmreg.journal.reading import Layout
from alarmreg.journal.serializers import (
    BulkWithdrawalSerializer,
    EventBatchSerializer,
    ImportOptionsSerializer,
    ImportWithdrawalSerializer,
    JournalImportSerializer,
    JournalMappingSerializer,
    LayoutTrialSerializer,
    RereadingSerializer,
    SavedLayoutSerializer,
    UploadOptionsSerializer,
)

MAX_BATCH_BYTES = 16 * 2**20


class JournalUpload(UploadView):
    ability = Ability.INGEST
    query_serializer = UploadOptionsSerializer

    @extend_schema(parameters=[UploadOptionsSerializer], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import journal files or a zip, all or none. Sending them again, or in any order, changes nothing.

        The finished job's `result` has these fields:

        - `headline` and `warnings` are sentences for a person.
        - `rows` is the sum of `used`, `ignored` and `rejected`. `files` gives each file's reasons and line numbers.
        - `events` came from the used rows. It is the sum of `imported` and `ahead`, which were dated in the future.
        - `new` counts the imported events that the store did not have.
        - `reading` has the columns of each different header, with samples and what they were read as.
        - `consoles` has each console's `events`, `new`, `activations` and covered time. With `feed`, each also has
          `stretches`, which run from row to row and are cut at every silence of over an hour.
        - `remedy` says what would settle a failed job: `mapping`, `date_order` or `console`. It is `wait` if the
          storage failed, and the job is then tried again for a week.
        """
        options = self.query
        return accepted_response(request, services.import_journal(self.actor, self.files(), **options))


class EventBatch(SiteView[Job]):
    ability = Ability.INGEST
    query_serializer = ImportOptionsSerializer
    serializer_class = EventBatchSerializer
    filter_backends = []

    @extend_schema(parameters=[ImportOptionsSerializer], responses={202: JobSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Import a batch of up to 50,000 events, in up to 16 MB. An empty one with `from` and `to` declares a quiet time.

        The options go in the body or in the address, and the body may be the list of events alone. If more than 5% of
        the events cannot be read, the answer is 400 at once. The job's `result` is like that of `imports/journal/`.
        """
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > MAX_BATCH_BYTES:
            raise TooLarge(f"A batch holds at most {MAX_BATCH_BYTES // 2**20} MB. Send it in parts, or as a file.")
        body: Any = request.data
        options = {
            **self.query,
            **self.validated(EventBatchSerializer, {"events": body} if isinstance(body, list) else body),
        }
        for name, value in self.query.items():
            if value != options[name]:
                raise InputError("The address and the body give different values for one option.")
        return accepted_response(request, services.import_batch(self.actor, options.pop("events"), **options))


class EarlierUpload(SiteView[Job]):
    """The base of the routes that work on the files of an earlier journal job."""

    ability = Ability.EDIT
    filter_backends = []

    def job(self) -> Job:
        return get_object_or_404(self.actor.site.jobs, kind="journal", pk=self.kwargs["job"])


class ImportAgain(EarlierUpload):
    query_serializer = ImportOptionsSerializer

    @extend_schema(parameters=[ImportOptionsSerializer], request=None, responses={202: JobSerializer})
    def post(self, request: Request, job: UUID, **route: Any) -> Response:
        """Import the kept files of a dry run or a refused upload, with any options changed. It takes a facilitator."""
        return accepted_response(request, services.import_again(self.actor, self.job(), **self.query))


class Mapping(EarlierUpload):
    serializer_class = JournalMappingSerializer

    def get(self, request: Request, **route: Any) -> Response:
        """The top of an uploaded file, a layout guessed for it, and the events that this gives. It takes a facilitator."""
        return self._preview_response(None)

    @extend_schema(request=LayoutTrialSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Try a layout on the top of an uploaded file. Nothing is saved. It takes a facilitator."""
        return self._preview_response(self.validated(LayoutTrialSerializer, request.data)["content"])

    def _preview_response(self, layout: Layout | None) -> Response:
        job = self.job()
        sample = layout_preview.sample_of(job)
        layout = layout or layout_preview.proposed_layout(sample, layout_preview.saved_layout_of_job(job, sample))
        try:
            preview = layout_preview.preview(job, sample, layout)
        except InputError as error:
            preview = layout_preview.LayoutPreview([], {}, [str(error)])
        content = layout.model_dump(mode="json", exclude={"name"}, exclude_defaults=True)
        shown = {"file": sample.name, "headers": sample.headers, "rows": sample.rows, "content": content}
        return Response(shown | asdict(preview))


@described(retrieve="One import, with the summary of its rows.")
class JournalImportViewSet(SiteView[JournalImport], viewsets.ReadOnlyModelViewSet[JournalImport]):
    """The uploads and batches that entered the store, newest first, each with the summary of its rows."""

    queryset = JournalImport.objects.select_related("job__user", "withdrawn_by").prefetch_related("shares__console")
    serializer_class = JournalImportSerializer
    filterset_class = ImportFilter

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        with timezone.override(self.actor.site.zone):  # for a `since` or `until` without an offset
            return super().filter_queryset(queryset)

    @extend_schema(request=ImportWithdrawalSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Withdraw the import, with a `reason`. The store is then as if it had never come. It takes an approver."""
        self.actor.require(Ability.APPROVE)
        entry = services.withdraw(
            self.actor, self.get_object(), **self.validated(ImportWithdrawalSerializer, request.data)
        )
        return Response(self.get_serializer(entry).data)

    @extend_schema(request=BulkWithdrawalSerializer, responses={204: None}, filters=True)
    @action(detail=False, methods=["post"], url_path="withdraw-all")
    def withdraw_all(self, request: Request, **route: Any) -> Response:
        """Withdraw every import that the filters match, if they are as many as `seen`. It takes an approver."""
        self.actor.require(Ability.APPROVE)
        imports = self.filter_queryset(self.get_queryset())
        services.withdraw_all(self.actor, imports, **self.validated(BulkWithdrawalSerializer, request.data))
        return Response(status=204)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"], url_path="read-again")
    def read_again(self, request: Request, **route: Any) -> Response:
        """Read the import's files with today's layouts, and put the result in its place. It takes an approver."""
        self.actor.require(Ability.APPROVE)
        (job,) = services.read_again(self.actor, self.get_queryset().filter(pk=self.get_object().pk))
        return accepted_response(request, job)

    @extend_schema(request=None, responses={202: RereadingSerializer}, filters=True)
    @action(detail=False, methods=["post"], url_path="read-all-again")
    def read_all_again(self, request: Request, **route: Any) -> Response:
        """Read again every import of files that is in force and that the filters match. It takes an approver."""
        self.actor.require(Ability.APPROVE)
        submitted = services.read_again(self.actor, self.filter_queryset(self.get_queryset()))
        return Response(RereadingSerializer({"jobs": submitted}, context={"request": request}).data, status=202)


@described(retrieve="One saved journal layout.", destroy="Delete a saved journal layout. It takes a facilitator.")
class SavedLayoutViewSet(mixins.DestroyModelMixin, SiteView[SavedLayout], viewsets.ReadOnlyModelViewSet[SavedLayout]):
    """The site's own journal layouts."""

    queryset = SavedLayout.objects.select_related("saved_by").order_by("name")
    serializer_class = SavedLayoutSerializer
    lookup_field = "name"
    lookup_value_converter = "slug"

    def create(self, request: Request, **route: Any) -> Response:
        """Save a journal layout. It replaces any of the same name. It takes a facilitator."""
        self.actor.require(Ability.EDIT)
        values = self.validated(SavedLayoutSerializer, request.data)
        saved = services.save_layout(self.actor, values["content"].model_copy(update={"name": values["name"]}))
        return Response(self.get_serializer(saved).data, status=201)

    def perform_destroy(self, instance: SavedLayout) -> None:
        services.remove_layout(self.actor, instance)


router = SimpleRouter(use_regex_path=False)
router.register("journal-imports", JournalImportViewSet, "journal-import")
router.register("journal-layouts", SavedLayoutViewSet, "journal-layout")

urlpatterns = [
    path("imports/journal/", JournalUpload.as_view(), name="import-journal"),
    path("imports/journal/<uuid:job>/again/", ImportAgain.as_view(), name="journal-again"),
    path("imports/journal/<uuid:job>/mapping/", Mapping.as_view(), name="journal-mapping"),
    path("events/", EventBatch.as_view(), name="events"),
    *router.urls,
]
