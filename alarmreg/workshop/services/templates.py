"""A site's saved rationalizations."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.register.models import Alarm
from alarmreg.workshop.models import AlarmTemplate, Workshop
from alarmreg.workshop.patterns import FIELDS, Pattern
from alarmreg.workshop.services.workshops import apply_pattern


def save_template(actor: Actor, *, name: str, values: Pattern) -> AlarmTemplate:
    if unknown := values.keys() - set(FIELDS):
        raise ValidationError({"values": f"A template cannot hold {min(unknown)!r}."})
    with write_transaction(actor, Ability.EDIT):
        if actor.site.alarm_templates.filter(name__iexact=name).exists():
            raise ValidationError(
                {"name": f"There is already a template {name!r}. Remove it first, or use another name."}
            )
        template = AlarmTemplate(site=actor.site, name=name, values=dict(values))
        template.full_clean()
        template.save()
        log(actor, "saved", template, {field: (None, value) for field, value in values.items()})
        return template


def remove_template(actor: Actor, template: AlarmTemplate) -> None:
    if template.site_id != actor.site.pk:
        raise PermissionDenied("This template belongs to another site.")
    with write_transaction(actor, Ability.EDIT):
        log(actor, "removed", template)
        template.delete()


def apply_template(
    actor: Actor, workshop: Workshop, template: AlarmTemplate, *, targets: Sequence[tuple[Alarm, int]]
) -> list[Alarm]:
    with write_transaction(actor, Ability.EDIT):
        if not actor.site.alarm_templates.filter(pk=template.pk).exists():
            raise ConflictError(f"The site no longer has the template {template}.")
        return apply_pattern(actor, workshop, template.values, targets=targets, source=f"from the template {template}")
