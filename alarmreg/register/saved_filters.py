"""Filters of the register that a site keeps by name."""

from django.core.exceptions import ValidationError
from django.http import QueryDict

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import SavedFilter


def save_filter(actor: Actor, *, name: str, query: str) -> SavedFilter:
    """Save a filter of the register under a name.

    `query` is what follows the `?` in the list's address. A filter of the same name is replaced.
    """
    parameters = QueryDict(query.removeprefix("?"), mutable=True)
    for key, value in list(parameters.items()):
        if key == "page" or not value:
            del parameters[key]
    try:
        AlarmFilter(parameters, actor.site.alarms.all()).checked()
    except InputError as error:
        raise ValidationError({"query": str(error)}) from error
    with write_transaction(actor, Ability.EDIT):
        saved = actor.site.saved_filters.filter(name__iexact=name.strip()).first() or SavedFilter(site=actor.site)
        if changes := assign_fields(saved, {"name": name.strip(), "query": parameters.urlencode()}):
            saved.save()
            log(actor, "saved", saved, changes)
        return saved


def remove_filter(actor: Actor, saved: SavedFilter) -> None:
    with write_transaction(actor, Ability.EDIT):
        log(actor, "removed", saved)
        actor.site.saved_filters.filter(pk=saved.pk).delete()
