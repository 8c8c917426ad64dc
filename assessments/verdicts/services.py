"""A claim's remedies from the record, and opening one as a draft."""

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.models import Record, Site
from alarmreg.core.services import revisions
from alarmreg.safety.models import Claim
from assessments.verdicts.bad_actors import find_bad_actor_fix
from assessments.verdicts.judge import Judgement, Snapshot
from assessments.verdicts.remedies import LOAD_CHECKS, BadActorFix, Remedy, remedies
from assessments.verdicts.snapshot_builder import SnapshotBuilder

BadActorFixes = dict[tuple[object, ...], BadActorFix | None]


def remedies_of(
    site: Site, snapshot: Snapshot, judgement: Judgement, reliefs: BadActorFixes | None = None
) -> tuple[Remedy, ...]:
    """A claim's remedies, with the bad actors named. Claims that share `reliefs` search each console once."""
    if not has_bad_actors(judgement):
        return remedies_without_bad_actors(snapshot, judgement)
    reliefs = {} if reliefs is None else reliefs
    key = (snapshot.console.name, snapshot.as_of, snapshot.policy.model_dump_json())
    if key not in reliefs:
        reliefs[key] = find_bad_actor_fix(site, snapshot)
    return remedies(snapshot, reliefs[key])


def remedies_without_bad_actors(snapshot: Snapshot, judgement: Judgement) -> tuple[Remedy, ...]:
    """A claim's remedies without the names of the bad actors, which it can take seconds to find."""
    return () if judgement.outcome == "credited" else remedies(snapshot)


def has_bad_actors(judgement: Judgement) -> bool:
    """Whether the console's load is among the things to remedy."""
    return judgement.outcome != "credited" and any(judgement.check(name).status == "fail" for name in LOAD_CHECKS)


def open_remedy(actor: Actor, claim: Claim, remedy_id: str, *, seen: int) -> Remedy:
    """Save the remedy's values as drafts of the claim and its alarm. The remedy is worked out afresh."""
    with write_transaction(actor, Ability.EDIT):
        claim = revisions.reload_if_unchanged(actor, claim, seen)
        snapshot = SnapshotBuilder(actor.site).snapshot(claim)
        # No value of a draft depends on the bad actors, so the journal is not searched under the site's lock.
        offered = () if claim.retired else remedies(snapshot)
        remedy = next((each for each in offered if each.id == remedy_id), None)
        if remedy is None:
            raise ConflictError(f"{claim} has no such remedy now. Look at its verdict again.")
        if not remedy.is_draftable:
            raise InputError("This remedy is work for the team; it has no value to save.")
        claim_values = {}
        alarm_values = {}
        for step in remedy.steps:
            claim_values.update(step.claim)
            alarm_values.update(step.alarm)
        drafted_steps = " ".join(step.text for step in remedy.steps if step.is_draftable)
        reason = f"Remedy for {claim}: {drafted_steps}"
        for record, values in ((claim.alarm, alarm_values), (claim, claim_values)):
            if values:
                _refuse_if_drafted(record)
                revisions.revise(actor, record, values=values, seen=record.latest.number, reason=reason)
        return remedy


def _refuse_if_drafted(record: Record) -> None:
    """Refuse a record that has a draft. A remedy is for the revision of record, and may not hold on top of that."""
    if record.approved_id and record.has_draft:
        raise ConflictError(
            f"The {record.kind()} {record} has a draft already. Have it approved, or discard it, first."
        )
