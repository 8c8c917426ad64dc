"""Writes to sites and consoles."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Console, Role, Site
from alarmreg.core.signals import consoles_changed, site_changed, site_created
from alarmreg.names import fold


@transaction.atomic
def create_site(user: User, **values: object) -> Site:
    if not user.is_superuser:
        raise PermissionDenied("Only an administrator of the whole installation may add a site.")
    site = Site()
    changes = assign_fields(site, values)
    site.save()
    actor = Actor(site, user, Role.ADMIN)
    log(actor, "created", site, changes)
    site_created.send(Site, actor=actor)
    return site


def update_site(actor: Actor, **values: object) -> Site:
    with write_transaction(actor, Ability.ADMINISTER):
        site = Site.objects.get(pk=actor.site.pk)
        changes = assign_fields(site, values)
        if "slug" in changes:
            raise ValidationError({"slug": "The short name cannot change: export jobs and links rely on it."})
        if changes:
            site.save()
            log(actor, "changed", site, changes)
        if "time_zone" in changes:
            site_changed.send(Site, site=site, cause="The site's time zone changed")
        return site


def save_console(actor: Actor, console: Console | None = None, **values: str) -> Console:
    with write_transaction(actor, Ability.EDIT):
        return _save_console(actor, console or Console(site=actor.site), values)


def consoles_named(actor: Actor, names: Iterable[str]) -> dict[str, Console]:
    """The console that has or had each name, made if there is none. Call it inside `write_transaction`."""
    known = actor.site.console_names()
    found = {}
    for name in names:
        if fold(name) not in known:
            known[fold(name)] = _save_console(actor, Console(site=actor.site), {"name": name.strip()})
        found[name] = known[fold(name)]
    return found


def _save_console(actor: Actor, console: Console, values: dict[str, str]) -> Console:
    is_new = console.pk is None
    console.key = fold(values.get("name", console.name))
    if actor.site.consoles.filter(key=console.key).exclude(pk=console.pk).exists():
        raise ValidationError({"name": "The site already has a console of this name."})
    if changes := assign_fields(console, values):
        console.save()
        log(actor, "created" if is_new else "changed", console, changes)
    actor.site.former_console_names.filter(key=console.key).delete()
    if "name" in changes and not is_new:
        _keep_former_name(console, str(changes["name"][0]))
        consoles_changed.send(Console, site=actor.site, consoles=[console], cause=f"{console} was renamed")
    return console


def _keep_former_name(console: Console, name: str) -> None:
    if fold(name) != console.key:
        console.site.former_console_names.update_or_create(key=fold(name), defaults={"console": console, "name": name})
