"""The routes below a workshop, the templates and the guides. Workshops themselves start in `assessments`."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import SiteView
from alarmreg.core.services.revisions import reload_if_unchanged
from alarmreg.core.web.openapi import described
from alarmreg.register.models import Alarm, policy_of
from alarmreg.workshop import patterns, response_manual, similar
from alarmreg.workshop import serializers as workshop_serializers
from alarmreg.workshop.models import ActionItem, AlarmTemplate, Attendee, Item, Workshop
from alarmreg.workshop.queue import ItemFilter
from alarmreg.workshop.response_rows import COLUMNS
from alarmreg.workshop.services import minutes, templates, workshops

M = TypeVar("M", bound=Model)


class InWorkshop(mixins.ListModelMixin, SiteView[M], viewsets.ViewSet):
    # The base of the views whose rows belong to one workshop.

    site_field = "workshop__site"

    @cached_property
    def workshop(self) -> Workshop:
        return get_object_or_404(self.actor.site.workshops, pk=self.kwargs["workshop"])

    def get_queryset(self) -> QuerySet[M]:
        rows = super().get_queryset()
        return rows if getattr(self, "swagger_fake_view", False) else rows.filter(workshop=self.workshop)


class DryRun(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Give the previews, and save nothing.")


class Typed(serializers.Serializer[Any]):
    column = serializers.ChoiceField(COLUMNS)
    q = serializers.CharField(default="", allow_blank=True, max_length=500, help_text="What is typed so far.")


class SuggestionsSerializer(serializers.Serializer[Any]):
    suggestions = workshop_serializers.lines()


@described(retrieve="The alarm at one position of the workshop's queue.")
class ItemViewSet(mixins.RetrieveModelMixin, InWorkshop[Item]):
    """A workshop's queue."""

    queryset = Item.objects.select_related("workshop", "alarm__site", "alarm__latest")
    serializer_class = workshop_serializers.ItemSerializer
    lookup_field = "position"
    filterset_class = ItemFilter

    @extend_schema(request=workshop_serializers.RationalizationSerializer)
    @action(detail=True, methods=["post"])
    def rationalize(self, request: Request, **route: Any) -> Response:
        """Save a draft, and mark the alarm done, parked or waiting. Done with a no in the test proposes retiring it."""
        values = self.validated(workshop_serializers.RationalizationSerializer, request.data)
        seen = values.pop("seen")
        state = values.pop("state")
        item = workshops.rationalize(self.actor, self.get_object(), values=values, seen=seen, state=state)
        return Response(self.get_serializer(item).data)

    @extend_schema(parameters=[Typed], responses=SuggestionsSerializer)
    @action(detail=True, query_serializer=Typed, filter_backends=[])
    def suggestions(self, request: Request, **route: Any) -> Response:
        """Text that other alarms already use, that of like alarms first."""
        found = similar.suggestions(self.get_object().alarm, self.query["column"], self.query["q"])
        return Response({"suggestions": found})

    @extend_schema(responses=workshop_serializers.SeenAlarmSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def like(self, request: Request, **route: Any) -> Response:
        """Alarms like this one, the closest first."""
        ids: Any = similar.similar_alarm_ids(self.get_object().alarm)
        page = similar.alarms_by_ids(self.paginate_queryset(ids) or [])
        return self.get_paginated_response(workshop_serializers.SeenAlarmSerializer(page, many=True).data)

    @extend_schema(
        parameters=[DryRun],
        request=workshop_serializers.CopySerializer,
        responses=workshop_serializers.CopiedSerializer,
    )
    @action(detail=True, methods=["post"], query_serializer=DryRun)
    def copy(self, request: Request, **route: Any) -> Response:
        """Copy this alarm's rationalization to others, all or nothing."""
        item = self.get_object()
        sent = self.validated(workshop_serializers.CopySerializer, request.data)
        source = reload_if_unchanged(self.actor, item.alarm, sent["seen"])
        pattern = patterns.pattern_of(source, sent["parts"], renumber=sent["renumber"])
        return self.carry_over(pattern, sent["targets"], lambda: workshops.copy_alarm(self.actor, item, **sent))

    @extend_schema(
        parameters=[DryRun],
        request=workshop_serializers.TemplateUseSerializer,
        responses=workshop_serializers.CopiedSerializer,
    )
    @action(detail=False, methods=["post"], url_path="apply-template", query_serializer=DryRun)
    def apply_template(self, request: Request, **route: Any) -> Response:
        """Apply a template to some alarms, all or nothing."""
        workshop = self.workshop
        sent = self.validated(workshop_serializers.TemplateUseSerializer, request.data)
        template = get_object_or_404(self.actor.site.alarm_templates, pk=sent["template"])
        targets = sent["targets"]
        return self.carry_over(
            template.values, targets, lambda: templates.apply_template(self.actor, workshop, template, targets=targets)
        )

    def carry_over(
        self, pattern: patterns.Pattern, targets: Sequence[tuple[Alarm, int]], write: Callable[[], Sequence[Alarm]]
    ) -> Response:
        policy = policy_of(self.actor.site)
        previews = [patterns.preview(pattern, alarm, policy) for alarm, _ in targets]
        written = [] if self.query["dry_run"] else write()
        return Response(workshop_serializers.CopiedSerializer({"previews": previews, "written": written}).data)


@described(create="Record that someone attended on a day.", destroy="Remove a record of attendance.")
class AttendeeViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, InWorkshop[Attendee]):
    """Who attended the workshop, day by day."""

    queryset = Attendee.objects.all()
    serializer_class = workshop_serializers.AttendeeSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = minutes.record_attendee(self.actor, self.workshop, **serializer.validated_data)

    def perform_destroy(self, instance: Attendee) -> None:
        minutes.remove_attendee(self.actor, instance)

    @extend_schema(request=None, responses=workshop_serializers.AttendeeSerializer(many=True))
    @action(detail=False, methods=["post"], pagination_class=None)
    def repeat(self, request: Request, **route: Any) -> Response:
        """Record for today all who came on the last day before it."""
        return Response(self.get_serializer(minutes.repeat_attendance(self.actor, self.workshop), many=True).data)


@described(create="Raise an action item.", partial_update="Change an action item.")
class ActionItemViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, InWorkshop[ActionItem]):
    """The workshop's action items."""

    queryset = ActionItem.objects.all()
    serializer_class = workshop_serializers.ActionItemSerializer
    http_method_names = ["get", "post", "patch"]

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = ActionItem(workshop=self.workshop)
        self.perform_update(serializer)

    def perform_update(self, serializer: serializers.BaseSerializer[Any]) -> None:
        assert serializer.instance
        minutes.save_action_item(self.actor, serializer.instance, **serializer.validated_data)


@described(create="Save a rationalization as a template.", destroy="Delete a template.")
class AlarmTemplateViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, SiteView[AlarmTemplate], viewsets.ViewSet
):
    """The site's templates, which are rationalizations to use again."""

    queryset = AlarmTemplate.objects.all()
    serializer_class = workshop_serializers.AlarmTemplateSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Any]) -> None:
        serializer.instance = templates.save_template(self.actor, **serializer.validated_data)

    def perform_destroy(self, instance: AlarmTemplate) -> None:
        templates.remove_template(self.actor, instance)


class AlarmName(serializers.Serializer[Any]):
    tag = serializers.CharField(max_length=100)
    condition = serializers.CharField(default="", allow_blank=True, max_length=60)


class GuideView(SiteView[Alarm]):
    query_serializer = AlarmName
    pagination_class = None

    @extend_schema(parameters=[AlarmName], responses=workshop_serializers.GuideSerializer)
    def get(self, request: Request, **route: Any) -> Response:
        """An alarm's trouble-shooting guide. Without one, the answer is 404 with the cause."""
        found = response_manual.find_guide(self.actor.site, **self.query)
        if found.guide is None:
            raise exceptions.NotFound(found.why_not)
        return Response(workshop_serializers.GuideSerializer(found.guide).data)


router = SimpleRouter(use_regex_path=False)
router.register("workshops/<int:workshop>/items", ItemViewSet)
router.register("workshops/<int:workshop>/attendees", AttendeeViewSet)
router.register("workshops/<int:workshop>/action-items", ActionItemViewSet)
router.register("alarm-templates", AlarmTemplateViewSet)

urlpatterns = [*router.urls, path("guide/", GuideView.as_view(), name="guide")]
