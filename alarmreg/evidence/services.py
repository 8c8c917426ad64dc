from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone

from alarmreg.core import jobs, uploads
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import Deed, log, log_all, writing
from alarmreg.core.models import Job
from alarmreg.core.signals import records_changed
from alarmreg.display import counted
from alarmreg.errors import InputError
from alarmreg.evidence.models import Evidence
from alarmreg.register.models import Alarm


def new_evidence(actor: Actor, *, alarm: Alarm, **values: Any) -> Evidence:
    """A record that is checked but not saved."""
    if alarm.site_id != actor.site.pk:
        raise ValidationError({"alarm": "This alarm belongs to another site."})
    evidence = Evidence(site=actor.site, alarm=alarm, recorded_by=actor.user, **values)
    evidence.full_clean(exclude={"site", "alarm", "recorded_by"}, validate_unique=False)
    return evidence


def record(actor: Actor, records: Sequence[Evidence], *, is_table: bool = False) -> list[Evidence]:
    """Save those that are not on record yet, so that a retry or a second import doubles nothing.

    The order within a day is not known, so a failure goes in after any pass. One entered by hand is saved again
    if a pass has followed it; a table only lists the past.
    """
    with writing(actor, Ability.EDIT):
        days = {each.done_on for each in records}
        earlier = list(actor.site.evidence.filter(done_on__in=days, withdrawn_at=None).order_by("pk"))
        last = {each.occasion: each for each in earlier}
        stored = {each.identity: each for each in earlier if each.passed or is_table or not last[each.occasion].passed}
        news = [
            each
            for each in sorted(records, key=lambda each: not each.passed)
            if stored.setdefault(each.identity, each) is each
        ]
        Evidence.objects.bulk_create(news, batch_size=2000)
        log_all(
            actor,
            [
                Deed("recorded", each, {"passed": (None, each.passed), "reference": (None, each.reference)})
                for each in news
            ],
        )
        if news:
            what = (
                f"the {'passed' if news[0].passed else 'failed'} {news[0]}"
                if len(news) == 1
                else counted(len(news), "record")
            )
            _announce(actor, news, f"{actor.user} entered {what}")
        return [stored[each.identity] for each in records]


def withdraw(actor: Actor, evidence: Evidence, *, reason: str) -> None:
    """For a record made in error. It takes an approver, since withdrawing a failure wins back a credit."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why the record is withdrawn."})
    with writing(actor, Ability.APPROVE):
        if not actor.site.evidence.filter(pk=evidence.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            raise InputError(f"The {evidence} is already withdrawn.")
        log(actor, "withdrew", evidence, reason=reason)
        _announce(actor, [evidence], f"{actor.user} withdrew the {evidence}")


def _announce(actor: Actor, records: Sequence[Evidence], cause: str) -> None:
    records_changed.send(Alarm, site=actor.site, records=list({each.alarm for each in records}), cause=cause)


def import_evidence(actor: Actor, files: "Iterable[File[Any]]", *, date_order: str = "", dry_run: bool = False) -> Job:
    actor.require(Ability.EDIT)
    kept, options = uploads.keep(files), {"date_order": date_order, "dry_run": dry_run}
    return jobs.submit(actor, "evidence", title=f"Evidence: {uploads.titled(kept)}", options=options, uploads=kept)
