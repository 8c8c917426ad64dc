"""The filter of a site's units."""

from alarmreg.core.filters import RecordFilterSet


class UnitFilter(RecordFilterSet):
    SEARCHED = ["name", "latest__description"]
