"""The filters that the page of permits and their REST list share."""

import django_filters
from django.db.models import QuerySet

from alarmreg.core.filters import SearchFilterSet
from alarmreg.permits.models import Permit, State
from alarmreg.register.filters import FoldedFilter
from assessments.bypasses.statuses import PermitStatuses


class PermitFilter(SearchFilterSet):
    SEARCHED = ["alarm__tag", "alarm__condition", "reason", "compensating_measures", "reference"]

    state = django_filters.ChoiceFilter(choices=State.choices, method="by_state", label="State")
    tag = FoldedFilter("alarm__tag_key", label="Tag")

    def by_state(self, permits: QuerySet[Permit], name: str, state: str) -> QuerySet[Permit]:
        first = permits.first()
        statuses = PermitStatuses(first.site).of_all(permits) if first else []
        return permits.filter(pk__in=[status.permit.pk for status in statuses if status.state == state])
