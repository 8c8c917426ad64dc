"""REST routes for each scenario's risk."""

from typing import Any

from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.base import SiteView
from alarmreg.core.web.openapi import described, documented_as
from alarmreg.safety.filters import ScenarioFilter
from alarmreg.safety.models import Scenario
from assessments.lopa.event_tree import build_event_tree
from assessments.lopa.risk import Risk
from assessments.lopa.selectors import risks_of


class ScenarioRisk(Risk):
    id: int
    name: str
    approved: bool
    sequences_per_year: tuple[float, ...]
    hazard_per_year: float | None


@documented_as(ScenarioRisk)
class RiskSerializer(serializers.Serializer[Any]):
    def to_representation(self, instance: tuple[Scenario, Risk]) -> dict[str, Any]:
        scenario, risk = instance
        tree = build_event_tree(risk)
        return ScenarioRisk(
            **dict(risk),
            id=scenario.pk,
            name=scenario.name,
            approved=scenario.approved_id is not None,
            sequences_per_year=tuple(sequence.per_year for sequence in tree.sequences) if tree else (),
            hazard_per_year=tree.hazard_per_year if tree else None,
        ).model_dump(mode="json")


class RiskFilter(ScenarioFilter):
    status = None  # a scenario's is that of its revision, and a risk's says whether it is tolerable


@described(retrieve="One scenario's frequency, as claimed and as supported today.")
class RiskViewSet(mixins.ListModelMixin, SiteView[Scenario], viewsets.ViewSet):
    """Each scenario's frequency as claimed and as supported today, under the scenario's id."""

    queryset = Scenario.objects.filter(retired=False).select_related("approved", "latest")
    serializer_class = RiskSerializer
    filterset_class = RiskFilter

    def paginate_queryset(self, queryset: Any) -> Any:
        return risks_of(self.actor.site, super().paginate_queryset(queryset) or [])

    def retrieve(self, request: Request, **route: Any) -> Response:
        return Response(RiskSerializer(risks_of(self.actor.site, [self.get_object()])[0]).data)


router = SimpleRouter(use_regex_path=False)
router.register("risks", RiskViewSet, basename="risk")

urlpatterns = router.urls
