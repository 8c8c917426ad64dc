"""REST routes for a claim's worksheets."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.api.base import SiteView, StrictSerializer
from alarmreg.safety.api import ClaimSerializer
from alarmreg.safety.models import Claim
from alarmreg.safety.worksheets import WORKSHEETS
from assessments.methods import services


class WorksheetChangeSerializer(StrictSerializer):
    revision = serializers.IntegerField(source="seen", help_text="The claim's latest revision, as you saw it.")
    reason = serializers.CharField(required=False, allow_blank=True, max_length=1000)


class WorksheetSerializer(WorksheetChangeSerializer):
    inputs = serializers.DictField(help_text="The method's inputs, without those that the claim gives.")
    reasons = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="By the input's dotted name, such as `diagnosis.stress`.",
    )


@extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=list(WORKSHEETS))])
class WorksheetView(SiteView[Claim]):
    queryset = Claim.objects.select_related("site", "latest")
    serializer_class = WorksheetSerializer

    def known_parameters(self) -> set[str]:
        return set(WorksheetChangeSerializer().fields) if self.request.method == "DELETE" else set()

    def get(self, request: Request, name: str, **route: Any) -> Response:
        """The worksheet as the claim's latest revision has it."""
        latest = self.get_object().latest
        if name not in latest.worksheets:
            raise exceptions.NotFound("The claim has no such worksheet.")
        return Response({"revision": latest.number, "inputs": {}, "reasons": {}, **latest.worksheets[name]})

    @extend_schema(responses=ClaimSerializer)
    def put(self, request: Request, name: str, **route: Any) -> Response:
        """Save it as a draft of the claim. The two time worksheets also set the claim's times."""
        claim = self.get_object()
        sent = self.validated(WorksheetSerializer, request.data)
        sheet = {"inputs": sent.pop("inputs"), "reasons": sent.pop("reasons", {})}
        return self.show(services.save_worksheet(self.actor, claim, name, sheet, **sent))

    @extend_schema(parameters=[WorksheetChangeSerializer], responses={200: ClaimSerializer})
    def delete(self, request: Request, name: str, **route: Any) -> Response:
        """Save a draft of the claim without it."""
        claim = self.get_object()
        sent = self.validated(WorksheetChangeSerializer, request.query_params.dict())
        return self.show(services.remove_worksheet(self.actor, claim, name, **sent))

    def show(self, claim: Claim) -> Response:
        return Response(ClaimSerializer(claim.latest, context=self.get_serializer_context()).data)


urlpatterns = [path("claims/<int:pk>/worksheets/<slug:name>/", WorksheetView.as_view(), name="worksheet")]
