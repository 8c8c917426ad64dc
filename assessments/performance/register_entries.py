"""What the register says of the alarms that a journal names."""

from typing import NamedTuple

from django.db.models.functions import Coalesce

from alarmreg.core.models import Console, Site
from alarmreg.names import AlarmKey
from alarmreg.register.models import AlarmRevision
from alarmreg.register.policy import Policy
from assessments.kpis.analysis import Allowance


class RegisterEntry(NamedTuple):
    """An alarm, as its revision of record has it."""

    pk: int
    retired: bool
    console_id: int
    console: str
    description: str
    classes: list[str]


def register_entries(site: Site, policy: Policy, console: Console, **filters: object) -> dict[AlarmKey, RegisterEntry]:
    """The site's alarms that pass the `filters`, under the names that the analysis gives them.

    Of two that aliases give one name, the one in use on `console` is taken.
    """
    of_record = site.alarms.filter(**filters).order_by().values(revision=Coalesce("approved", "latest"))
    columns = ("record", "record__retired", "console", "console__name", "description", "classes")
    rows = AlarmRevision.objects.filter(pk__in=of_record).values_list("record__tag", "record__condition", *columns)
    entries = []
    for tag, condition, *fields in rows.order_by():
        entries.append((policy.key(tag, condition), RegisterEntry(*fields)))

    def preference(named_entry: tuple[AlarmKey, RegisterEntry]) -> tuple[bool, bool]:
        _, entry = named_entry
        return not entry.retired, entry.console_id == console.pk

    return dict(sorted(entries, key=preference))


def allowance(entry: RegisterEntry, policy: Policy) -> Allowance:
    """How long the alarm may be unavailable.

    A class says only whether it may be shelved, so suppression and time out of service that no design or permit
    covers are held to that too.
    """
    may_be_shelved = all(known.may_be_shelved for known in policy.classes_named(entry.classes))
    limit_h = policy.thresholds.shelve_limit_h if may_be_shelved else 0
    return Allowance(shelved=limit_h, suppressed=limit_h, out_of_service=limit_h)
