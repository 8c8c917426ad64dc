from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.attachments import services
from alarmreg.attachments.models import SUBJECT_FIELDS, SUBJECT_MODELS, Attachment, Subject, subject_field
from alarmreg.attachments.selectors import attached_to, subject_or_404
from alarmreg.core.access import Ability
from alarmreg.core.api.base import SiteView, StrictMixin
from alarmreg.core.web.openapi import described
from alarmreg.core.web.rest import LimitedJsonParser
from alarmreg.safety.api import WithdrawalReasonSerializer


class AttachmentSerializer(StrictMixin, serializers.ModelSerializer[Attachment]):
    file = serializers.FileField(write_only=True, required=False, help_text="Send either this or `link`.")
    url = serializers.SerializerMethodField(help_text="Downloads the file, with the same token. A link has none.")
    attached_by = serializers.CharField(read_only=True)
    withdrawn_by = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Attachment
        exclude = ["site"]
        read_only_fields = SUBJECT_FIELDS

    def get_url(self, attachment: Attachment) -> str | None:
        # Never the link itself, or a program would send its token to another host.
        if attachment.link:
            return None
        address = reverse("api:attachment-file", args=[self.context["view"].actor.site.slug, attachment.pk])
        return str(self.context["request"].build_absolute_uri(address))


class AttachmentView(SiteView[Attachment]):
    queryset = Attachment.objects.select_related("attached_by", "withdrawn_by")
    serializer_class = AttachmentSerializer


@described(post="Attach a multipart `file`, or a `link`, to the record. Posting the same again doubles nothing.")
class RecordAttachments(AttachmentView, generics.ListCreateAPIView[Attachment]):
    """One record's attachments."""

    parser_classes = [MultiPartParser, LimitedJsonParser]

    @cached_property
    def subject(self) -> Subject:
        return subject_or_404(self.actor.site, self.kwargs["model"], self.kwargs["pk"])

    def filter_queryset(self, queryset: QuerySet[Attachment, Any]) -> QuerySet[Attachment, Any]:
        return queryset.filter(attached_to(self.subject))

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.actor.require(Ability.EDIT)
        subject = self.subject
        if len(request.FILES.getlist("file")) > 1:
            raise serializers.ValidationError({"file": "Send one file at a time."})
        attachment = services.attach(self.actor, subject, **self.validated(AttachmentSerializer, request.data))
        return Response(self.get_serializer(attachment).data, status=201)


@described(retrieve="One attachment's details. Its `url` downloads the file.")
class AttachmentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AttachmentView, viewsets.ViewSet):
    """All of the site's attachments, withdrawn ones too."""

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, **route: Any) -> HttpResponse:
        """The file, byte for byte as it was attached. If the storage has lost or changed it, the answer is 409."""
        attachment = self.get_object()
        if attachment.link:
            raise NotFound("This attachment is a link, and has no file.")
        return services.download(attachment)

    @extend_schema(request=WithdrawalReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **route: Any) -> Response:
        """For an attachment made in error. It takes an approver, and the attachment stays on record."""
        services.withdraw(self.actor, self.get_object(), **self.validated(WithdrawalReasonSerializer, request.data))
        return Response(self.get_serializer(self.get_object()).data)


router = SimpleRouter(use_regex_path=False)
router.register("attachments", AttachmentViewSet)

urlpatterns = [*router.urls]
for word, model in SUBJECT_MODELS.items():
    name = f"{subject_field(model)}-attachments"
    urlpatterns.append(path(f"{word}/<int:pk>/attachments/", RecordAttachments.as_view(), {"model": model}, name=name))
