"""Units by REST."""

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from alarmreg.core.api.fields import entries_field, names_field
from alarmreg.core.api.records import RecordViewSet, RevisionSerializer
from alarmreg.modes import services
from alarmreg.modes.filters import UnitFilter
from alarmreg.modes.models import Unit, UnitRevision
from alarmreg.modes.rules import ModeRule


class UnitSerializer(RevisionSerializer):
    IDENTITY = ("name",)

    name = serializers.CharField(source="record.name", max_length=100)
    modes = names_field()
    rules = entries_field(ModeRule)

    class Meta(RevisionSerializer.Meta):
        model = UnitRevision


class UnitViewSet(RecordViewSet):
    """Process units, with their operating modes and the rules that derive the mode from the journal."""

    queryset = Unit.objects.select_related("approved", "latest__author", "latest__decided_by")
    serializer_class = UnitSerializer
    filterset_class = UnitFilter
    create_record = staticmethod(services.create_unit)


router = SimpleRouter(use_regex_path=False)
router.register("units", UnitViewSet)

urlpatterns = router.urls
