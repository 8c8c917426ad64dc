"""The site's own names for the register's columns."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, writing
from alarmreg.core.models import Site
from alarmreg.core.schemas import changes_between
from alarmreg.imports.columns import EXTRA, LEFT_OUT, REGISTER, spelling
from alarmreg.imports.models import MappedHeader

LONGEST_HEADER = 200
TARGETS = {
    EXTRA: "Keep as an extra field",
    LEFT_OUT: "Leave out",
    **{name: REGISTER.label(name) for name in REGISTER.fields},
}


def mapping_of(site: Site) -> dict[str, str]:
    return dict(site.mapped_headers.values_list("header", "column"))


def save_mapping(actor: Actor, mapping: Mapping[str, str | None]) -> dict[str, str]:
    """Add these headers to the site's mapping, each with one of TARGETS. None forgets a header."""
    for header, column in mapping.items():
        if not 0 < len(header.strip()) <= LONGEST_HEADER or "\0" in header:
            raise ValidationError(f"A header is text of 1 to {LONGEST_HEADER} characters, unlike {header[:40]!r}.")
        if column is not None and column not in TARGETS:
            raise ValidationError(f"{header!r} is mapped to {column!r}, and the register has no such column.")
    with writing(actor, Ability.EDIT):
        old = mapping_of(actor.site)
        latest = {spelling(header): (header, column) for header, column in [*old.items(), *mapping.items()]}
        new = {header: column for header, column in latest.values() if column is not None}
        if new != old:
            actor.site.mapped_headers.all().delete()
            MappedHeader.objects.bulk_create(MappedHeader(site=actor.site, header=h, column=c) for h, c in new.items())
            log(actor, "mapped register headers of", actor.site, changes_between(_in_words(old), _in_words(new)))
        return new


def _in_words(mapping: Mapping[str, str]) -> dict[str, str]:
    return {header: TARGETS.get(column, column) for header, column in mapping.items()}
