"""The REST view of alarms, claims and scenarios: the same routes for each."""

from collections.abc import Callable
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictMixin, StrictSerializer
from alarmreg.core.models import Record, Revision, Status
from alarmreg.core.services import approval, revisions
from alarmreg.core.web.openapi import ListSchema


class RevisionSerializer(StrictMixin, serializers.ModelSerializer[Any]):
    """A record as one of its revisions shows it. Subclasses add the fields that identify it."""

    IDENTITY: ClassVar[tuple[str, ...]] = ()

    id = serializers.IntegerField(source="record_id", read_only=True)
    revision = serializers.IntegerField(
        source="number", required=False, help_text="To change a record, send the revision that you saw."
    )
    approved_revision = serializers.IntegerField(source="record.approved.number", read_only=True, allow_null=True)
    status = serializers.ChoiceField(Status.choices, read_only=True)
    author = serializers.CharField(read_only=True)
    decided_by = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        read_only_fields = ["retires", "baseline", "created_at", "decided_at", "comment", "reference"]
        validators: list[Any] = []

    def get_field_names(self, declared_fields: Any, info: Any) -> list[str]:
        model: type[Revision] = self.Meta.model
        about = ["revision", "approved_revision", "status", "author", "reason", "decided_by"]
        return ["id", *self.IDENTITY, *model.content_fields(), *about, *self.Meta.read_only_fields]


class DecisionSerializer(StrictSerializer):
    revision = serializers.IntegerField(source="seen", help_text="The revision that you saw.")
    comment = serializers.CharField(required=False, allow_blank=True, max_length=1000)
    reference = serializers.CharField(required=False, allow_blank=True, max_length=100)


def decision(name: str, summary: str) -> Any:
    """A REST action that applies one of the approval steps to a record."""

    def decide(self: "RecordViewSet", request: Request, **route: Any) -> Response:
        values = self.validated(DecisionSerializer, request.data)
        return self.show(approval.apply_action(self.actor, self.get_object(), name, **values))

    decide.__name__ = name
    decide.__doc__ = summary
    return extend_schema(request=DecisionSerializer)(action(detail=True, methods=["post"])(decide))


class RecordViewSet(mixins.ListModelMixin, SiteView[Any], viewsets.ViewSet):
    """Lists and reads show the latest revision. A write saves a draft."""

    serializer_class: type[RevisionSerializer]
    create_record: Callable[..., Record]

    def paginate_queryset(self, queryset: Any) -> Any:
        records = super().paginate_queryset(queryset) or ()
        return [self.latest(record) for record in records]

    def retrieve(self, request: Request, **route: Any) -> Response:
        """One record, at its latest revision."""
        return self.show(self.get_object())

    def create(self, request: Request, **route: Any) -> Response:
        """Add a record, as a draft."""
        values = self.validated(self.serializer_class, request.data)
        identity = values.pop("record")
        reason = values.pop("reason", "")
        values.pop("number", None)
        return self.show(self.create_record(self.actor, **identity, values=values, reason=reason), status=201)

    def partial_update(self, request: Request, **route: Any) -> Response:
        """Save a change as a draft. Send the `revision` that you saw. If there is a newer one, the answer is 409."""
        record = self.get_object()
        values = self.validated(self.serializer_class, request.data, partial=True)
        if "number" not in values:
            raise serializers.ValidationError({"revision": "Send the revision that you saw."})
        for name, value in values.pop("record", {}).items():
            if str(value) != str(getattr(record, name)):
                raise serializers.ValidationError({name: "This cannot change. Retire the record and add another."})
        seen = values.pop("number")
        reason = values.pop("reason", "")
        return self.show(revisions.revise(self.actor, record, values=values, seen=seen, reason=reason))

    @action(detail=True, filter_backends=[], schema=ListSchema())
    def revisions(self, request: Request, **route: Any) -> Response:
        """Every revision, newest first."""
        return self.paged(self.get_object().revisions.select_related("author", "decided_by"), self.serializer_class)

    submit = decision("submit", "Submit the draft for approval.")
    approve = decision("approve", "Make the draft the revision of record.")
    reject = decision("reject", "Turn the draft down, with a comment.")
    discard = decision("discard", "Drop the draft and go back to the approved revision.")
    retire = decision("retire", "Propose taking the record out of use, with a comment. It needs approval.")

    def show(self, record: Record, status: int = 200) -> Response:
        return Response(self.get_serializer(self.latest(record)).data, status=status)

    @staticmethod
    def latest(record: Record) -> Any:
        record.latest.record = record  # saves a query for each row
        return record.latest
