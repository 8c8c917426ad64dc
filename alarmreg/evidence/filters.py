import django_filters

from alarmreg.core.filters import SearchFilterSet
from alarmreg.evidence.models import Evidence
from alarmreg.register.filters import FoldedFilter


class EvidenceFilter(SearchFilterSet):
    SEARCHED = ["alarm__tag", "reference", "notes"]

    tag = FoldedFilter("alarm__tag_key", label="Tag")
    kind = django_filters.ChoiceFilter(choices=Evidence.Kind.choices)
