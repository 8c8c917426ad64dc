"""What the REST views of a site are built from."""

import shutil
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from tempfile import TemporaryFile
from typing import Any, ClassVar, TypeVar, cast

from django.contrib.auth.models import User
from django.core.files import File
from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import parse_header_parameters
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor, actor_on
from alarmreg.core.models import Job, Token
from alarmreg.core.web.input_limits import UNSTORABLE_CHARACTERS
from alarmreg.names import fold

M = TypeVar("M", bound=Model)


def caller(request: Request) -> tuple[User, Token | None]:
    return cast(User, request.user), cast(Token | None, request.auth)


class StrictView(generics.GenericAPIView[M]):
    """A view that refuses a parameter that it does not know."""

    query_serializer: ClassVar[type[serializers.Serializer[Any]] | None] = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.admit()
        known = self.known_parameters()
        if unknown := request.query_params.keys() - known:
            message = f"There is no such parameter. This route knows: {', '.join(sorted(known)) or 'none'}."
            raise serializers.ValidationError(dict.fromkeys(unknown, message))

    def admit(self) -> None:
        """Refuse a caller who may not use the view, before anything is said of the parameters."""

    def known_parameters(self) -> set[str]:
        filters = getattr(getattr(self, "filterset_class", None), "base_filters", ())
        paging = ("page", "page_size") if self.pagination_class and self.request.method == "GET" else ()
        return {*filters, *paging, *(self.query_serializer().fields if self.query_serializer else ())}


class SiteView(StrictView[M]):
    """A view below `sites/{site}/`. It shows only that site's rows."""

    ability: ClassVar[Ability] = Ability.READ  # to be let in at all; each service checks its own
    site_field: ClassVar[str] = "site"
    lookup_value_converter = "int"

    @cached_property
    def actor(self) -> Actor:
        return actor_on(self.kwargs["site"], *caller(self.request))

    @cached_property
    def query(self) -> dict[str, Any]:
        """The parameters in the address, read by `query_serializer`."""
        assert self.query_serializer
        return dict(self.validated(self.query_serializer, self.request.query_params.dict()))

    def admit(self) -> None:
        self.actor.require(self.ability)

    def get_queryset(self) -> QuerySet[M]:
        rows = super().get_queryset()
        return (
            rows.none()
            if getattr(self, "swagger_fake_view", False)
            else rows.filter(**{self.site_field: self.actor.site})
        )

    def paged(self, rows: Any, serializer_class: type[serializers.BaseSerializer[Any]]) -> Response:
        """A list of something other than the view's own rows."""
        page = generics.GenericAPIView.paginate_queryset(self, rows)
        return self.get_paginated_response(
            serializer_class(page, many=True, context=self.get_serializer_context()).data
        )

    def validated(self, serializer_class: type[serializers.BaseSerializer[Any]], data: Any, **options: Any) -> Any:
        serializer = serializer_class(data=data, context=self.get_serializer_context(), **options)
        with in_site_zone(self):
            serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def filter_queryset(self, queryset: QuerySet[M, Any]) -> QuerySet[M, Any]:
        with in_site_zone(self):
            return super().filter_queryset(queryset)


def in_site_zone(view: object) -> AbstractContextManager[None]:
    """Read a time without an offset in the site's zone. Answers still give times in UTC."""
    return timezone.override(view.actor.site.zone) if isinstance(view, SiteView) else nullcontext()


class StrictMixin:
    """A mistyped field is refused, not ignored. Read-only fields may be sent back as they came."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):  # type: ignore[attr-defined]
            raise serializers.ValidationError(dict.fromkeys(unknown, "There is no such field."))
        with in_site_zone(self.context.get("view")):  # type: ignore[attr-defined]
            return super().to_internal_value(data)  # type: ignore[misc]


class StrictSerializer(StrictMixin, serializers.Serializer[Any]):
    pass


class ConsoleField(serializers.CharField):
    """A console of the site, by its name or a former one."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        console = name and self.context["view"].actor.site.console_names().get(fold(name))
        if name and not console:
            raise serializers.ValidationError(f"The site has no console {name!r}.")
        return console or None


class JobSerializer(serializers.ModelSerializer[Job]):
    site = serializers.CharField(source="site.slug")
    user = serializers.CharField()

    class Meta:
        model = Job
        fields = "id site user kind title status progress step result error created_at finished_at".split()  # noqa: SIM905

    def to_representation(self, instance: Job) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if instance.result and "url" in instance.result:  # the worker does not know by what name the site is reached
            shown["result"] = {
                **instance.result,
                "url": self.context["request"].build_absolute_uri(instance.result["url"]),
            }
        return shown


def accepted_response(request: Request, job: Job) -> Response:
    address = request.build_absolute_uri(reverse("api:job", args=[job.pk]))
    return Response(JobSerializer(job, context={"request": request}).data, status=202, headers={"Location": address})


class FilesSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="One or more files. The raw body, of any type, does as well.")


class UploadView(SiteView[Job]):
    """Takes files as the multipart field `file`, or one file as the raw body."""

    parser_classes = [MultiPartParser]
    serializer_class = FilesSerializer
    filter_backends = []

    def files(self) -> "list[File[Any]]":
        request = self.request
        if request.content_type.startswith("multipart/form-data"):
            if unknown := set(request.data) - {"file"}:
                raise InputError(f"Send only the field `file`, not `{min(unknown)}`. Options go in the address.")
            return list(request.FILES.getlist("file"))
        body = TemporaryFile()  # noqa: SIM115 - it goes when the request does
        if request.stream:
            shutil.copyfileobj(request.stream, body)
        body.seek(0)
        return [File(body, name=_file_name(request.headers.get("Content-Disposition", "")))]


def _file_name(disposition: str) -> str:
    try:
        name = parse_header_parameters(disposition)[1].get("filename", "")
    except (LookupError, ValueError):  # an encoding that does not exist
        name = ""
    return UNSTORABLE_CHARACTERS.sub("", name) or "upload"
