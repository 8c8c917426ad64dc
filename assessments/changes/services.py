"""The control engineer's ticks. They send no signal, since no verdict rests on them."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, log_all, write_transaction
from alarmreg.core.models import Console
from alarmreg.core.services.revisions import BATCH_SIZE
from alarmreg.dcs.models import Tick
from alarmreg.register.models import in_batches
from assessments.changes.lines import ChangeLine, tick_name, tick_value
from assessments.changes.selectors import change_list_of


def tick(actor: Actor, console: Console, keys: Sequence[str], *, note: str = "") -> int:
    """Close open lines as done, all or nothing. Any that is closed already stays as it is."""
    lines = _chosen_lines(actor, console, keys, "open")
    with write_transaction(actor, Ability.EDIT):
        ticks = []
        events = []
        for line in lines:
            values = {
                "revision_id": line.current.pk,
                "fact": tick_name(line.fact, line.mode),
                "value": tick_value(line.wanted),
            }
            ticks.append(Tick(site=actor.site, ticked_by=actor.user, note=note, **values))
            events.append(
                AuditEvent("ticked as done in the DCS", line.alarm, {line.full_parameter: (line.in_dcs, line.wanted)})
            )
        Tick.objects.bulk_create(ticks, batch_size=BATCH_SIZE)
        log_all(actor, events, reason=note)
    return len(lines)


def untick(actor: Actor, console: Console, keys: Sequence[str], *, note: str = "") -> int:
    """Take ticks back. The audit trail keeps both."""
    lines = _chosen_lines(actor, console, keys, "ticked")
    with write_transaction(actor, Ability.EDIT):
        for batch in in_batches(line.tick.pk for line in lines if line.tick):
            actor.site.ticks.filter(pk__in=batch).delete()
        events = []
        for line in lines:
            events.append(AuditEvent("took back the tick of", line.alarm, {line.full_parameter: (line.wanted, None)}))
        log_all(actor, events, reason=note)
    return len(lines)


def _chosen_lines(actor: Actor, console: Console, keys: Sequence[str], state: str) -> list[ChangeLine]:
    """The lines with these keys that are in this state."""
    # They are read outside the site's lock, which is safe because a tick names the value that it is for.
    actor.require(Ability.EDIT)
    if console.site_id != actor.site.pk:
        raise PermissionDenied("This console belongs to another site.")
    if not keys:
        raise InputError("Choose at least one line.")
    by_key = {line.key: line for line in change_list_of(console).lines}
    chosen = []
    for key in dict.fromkeys(keys):
        if key not in by_key:
            raise InputError(f"The change list has no line {key[:60]}. Its alarm may have been approved again since.")
        if by_key[key].state == state:
            chosen.append(by_key[key])
    return chosen
