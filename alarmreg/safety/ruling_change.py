"""A new ruling: how it is validated, shown to a second approver, and saved."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Self

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Actor
from alarmreg.core.audit import assign_fields, log
from alarmreg.core.models import Console, Site
from alarmreg.core.signals import consoles_changed, records_changed
from alarmreg.proposals.changes import ProposedChange
from alarmreg.proposals.models import ChangedValue, Proposal
from alarmreg.register.models import Alarm
from alarmreg.register.tag_matching import sources_of_tags
from alarmreg.safety.models import Ruling


class RulingChange(ProposedChange[Ruling]):
    kind = Proposal.Kind.RULING

    def __init__(self, site: Site, author: User, values: Mapping[str, Any]) -> None:
        for name in ("console", "alarm", "unit"):
            if values.get(name) and values[name].site_id != site.pk:
                raise ValidationError({name: f"This {name} belongs to another site."})
        ruling = Ruling(site=site, approver=author)
        self.changes = assign_fields(ruling, values)
        if ruling.alarm and not _is_on_console(ruling.console, ruling.alarm):
            raise ValidationError({"alarm": f"{ruling.alarm} is neither on {ruling.console} nor in its journal."})
        self.ruling = ruling
        super().__init__(site, author, ruling.reason)

    @classmethod
    def from_proposal(cls, proposal: Proposal) -> Self:
        site = proposal.site
        content = proposal.content
        values = {
            "kind": content["kind"],
            "console": site.consoles.get(pk=content["console"]),
            "alarm": site.alarms.get(pk=content["alarm"]) if content["alarm"] else None,
            "unit": site.units.get(pk=content["unit"]) if content.get("unit") else None,
            "mode": content.get("mode", ""),
            "start": datetime.fromisoformat(content["start"]),
            "end": datetime.fromisoformat(content["end"]) if content["end"] else None,
            "reason": proposal.reason,
        }
        change = cls(site, proposal.author, values)
        if change.basis() != proposal.basis:
            raise ConflictError(f"Another revision of {values['alarm']} has been approved since this was proposed.")
        return change

    def subject(self) -> str:
        ruling = self.ruling
        return f"{ruling.kind} ruling for {ruling.unit or ruling.alarm or ruling.console}"

    def content(self) -> dict[str, Any]:
        ruling = self.ruling
        return {
            "kind": ruling.kind,
            "console": ruling.console_id,
            "alarm": ruling.alarm_id,
            "unit": ruling.unit_id,
            "mode": ruling.mode,
            "start": ruling.start.astimezone(UTC).isoformat(),
            "end": ruling.end.astimezone(UTC).isoformat() if ruling.end else None,
        }

    def basis(self) -> dict[str, Any]:
        """The revision that a ruling on settings speaks of. Other rulings hold whatever is approved."""
        if self.ruling.kind == Ruling.Kind.SETTINGS and self.ruling.alarm:
            return {"approved_revision": self.ruling.alarm.approved_id}
        return {}

    def changed_values(self) -> list[ChangedValue]:
        ruling = self.ruling
        shown = {
            "Ruling": ruling.get_kind_display(),
            "Console": ruling.console,
            "Alarm": ruling.alarm,
            "Unit": ruling.unit,
            "Mode": ruling.mode,
            "From": self._local_time(ruling.start),
            "Until": ruling.end and self._local_time(ruling.end),
        }
        rows = []
        for label, value in shown.items():
            if value:
                rows.append(ChangedValue(label, "", str(value)))
        return rows

    def save(self, actor: Actor) -> Ruling:
        ruling = self.ruling
        ruling.second_approver = self.second_approver(actor)
        ruling.save()
        log(actor, "ruled", ruling, self.with_author(actor, self.changes), reason=ruling.reason)
        send_ruling_changed(ruling, f"{self.names(actor)} recorded the {ruling}")
        return ruling

    def _local_time(self, time: datetime) -> str:
        return f"{time.astimezone(self.site.zone):%Y-%m-%d %H:%M} {self.site.time_zone}"


def send_ruling_changed(ruling: Ruling, cause: str) -> None:
    """Have the claims that it bears on judged again."""
    if ruling.unit:
        records_changed.send(type(ruling.unit), site=ruling.site, records=[ruling.unit], cause=cause)
        return
    consoles = {ruling.console}
    if ruling.alarm:
        consoles.add(ruling.alarm.of_record.console)
    consoles_changed.send(Ruling, site=ruling.site, consoles=list(consoles), cause=cause)


def _is_on_console(console: Console, alarm: Alarm) -> bool:
    """Whether the register has ever put the alarm on this console, or the console has reported it."""
    if alarm.revisions.filter(console=console).exists():
        return True
    sightings = sources_of_tags(console.site, [alarm.tag_key])[alarm.tag_key]
    return any(sighting.console_id == console.pk for sighting in sightings)
