"""The register as a table: the columns to choose from, and one page of rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import models
from django.db.models import QuerySet
from django.utils import timezone

from alarmreg.common.formatting import as_text
from alarmreg.core.web.pages import PAGE_SIZE
from alarmreg.register.models import Alarm, AlarmRevision

EXTRA = "extra."
DEFAULT_COLUMNS = ("description", "console", "priority", "setpoint", "units", "status")


class Column(NamedTuple):
    """A column of the register's table."""

    name: str
    label: str
    order: str = ""  # what sorts by it, if anything does
    is_number: bool = False

    def text(self, revision: AlarmRevision) -> str:
        if self.name.startswith(EXTRA):
            return str(revision.extra.get(self.label, ""))
        if self.name == "created_at":
            return f"{timezone.localdate(revision.created_at)}"
        return as_text(getattr(revision, self.name))


def _column(name: str, field: "models.Field[Any, Any]") -> Column:
    if isinstance(field, models.JSONField):
        order = ""
    elif field.is_relation:
        order = f"latest__{name}__key"
    else:
        order = f"latest__{name}"
    return Column(name, str(field.verbose_name), order, isinstance(field, models.FloatField))


def _standard_columns() -> list[Column]:
    """The description, the other fields of a revision, and then who wrote it and when."""
    columns = [Column("description", "description", "latest__description")]
    for name, field in AlarmRevision.content_fields().items():
        if name != "extra":
            columns.append(_column(name, field))
    return [
        *columns,
        Column("status", "status", "latest__status"),
        Column("author", "written by", "latest__author__username"),
        Column("created_at", "written on", "latest__created_at"),
        Column("reference", "change reference", "latest__reference"),
    ]


COLUMNS = {column.name: column for column in _standard_columns()}
IDENTITY = [Column("tag", "tag", "tag_key"), Column("condition", "condition", "condition_key")]


def columns_named(names: Iterable[str]) -> list[Column]:
    """The columns of these names, or the default ones if no name is known."""
    columns = []
    for name in dict.fromkeys(names):
        if name in COLUMNS:
            columns.append(COLUMNS[name])
        elif name.startswith(EXTRA):
            columns.append(Column(name, name.removeprefix(EXTRA)))
    return columns or [COLUMNS[name] for name in DEFAULT_COLUMNS]


def available_columns(alarms: Sequence[Alarm], chosen: Sequence[Column], *, has_units: bool = False) -> list[Column]:
    """The standard columns, the chosen ones, and one for each extra field of these alarms.

    Those of a suppression design are left out unless the site has a process unit, or one of the alarms has a design.
    """
    names = [*COLUMNS]
    if not has_units and not any(alarm.latest.has_design for alarm in alarms):
        names = [name for name in names if name not in AlarmRevision.SUPPRESSION_DESIGN]
    names += [column.name for column in chosen]
    for alarm in alarms:
        for name in alarm.latest.extra:
            names.append(f"{EXTRA}{name}")
    return columns_named(names)


@dataclass(frozen=True)
class AlarmPage:
    """A page of alarms. It does not count the rest, which would take the longer the larger the register is."""

    number: int
    alarms: list[Alarm]
    has_next: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_SIZE + 1

    @property
    def last(self) -> int:
        return self.first + len(self.alarms) - 1


def alarm_page(alarms: QuerySet[Alarm], number: int) -> AlarmPage:
    # Ids first: skipping rows in an index is cheap, and skipping joined rows is not.
    ids = list(alarms.values_list("pk", flat=True)[(number - 1) * PAGE_SIZE : number * PAGE_SIZE + 1])
    found = Alarm.objects.select_related("latest__console", "latest__author").in_bulk(ids[:PAGE_SIZE])
    return AlarmPage(number, [found[pk] for pk in ids[:PAGE_SIZE]], len(ids) > PAGE_SIZE)
