"""What a change would do to the verdicts, before anybody approves it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from alarmreg.core.models import Record, Revision, Site
from alarmreg.modes.models import Unit
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim, Scenario
from assessments.verdicts.judge import Judgement, judge
from assessments.verdicts.snapshot_builder import SnapshotBuilder

MANY_CLAIMS = 500  # past this it is quicker to judge every claim than to ask which


@dataclass(frozen=True)
class VerdictEffect:
    claim: Claim
    before: Judgement
    after: Judgement | None  # None if the claim would be retired

    @property
    def is_change(self) -> bool:
        if self.after is None:
            return True
        return (
            self.before.outcome != self.after.outcome
            or self.before.supported_pfd != self.after.supported_pfd
            or self.before.takes_nothing != self.after.takes_nothing
        )


def on_consoles(consoles: object) -> Q:
    return Q(alarm__approved__console__in=consoles) | Q(alarm__latest__console__in=consoles)


def following_units(names: Sequence[str]) -> Q:
    """The claims whose alarm follows the mode of one of these units."""
    if not names:
        return Q()
    return Q(alarm__approved__mode_unit__in=names) | Q(alarm__latest__mode_unit__in=names)


def _ids_of(model: type[Record], records: Sequence[Record]) -> list[int]:
    return [record.pk for record in records if isinstance(record, model)]


def depending_on(records: Sequence[Record]) -> Q:
    """The claims whose own inputs these records are. Their rivals in a scenario depend on them in turn."""
    claims = Q(pk__in=_ids_of(Claim, records))
    if scenarios := _ids_of(Scenario, records):
        claims |= Q(scenario__in=scenarios)
    if alarms := [record for record in records if isinstance(record, Alarm)]:
        # An alarm counts towards how far its console is rationalized, and towards the console that it has left.
        claims |= on_consoles(AlarmRevision.objects.filter(record__in=_ids_of(Alarm, records)).values("console"))
        # Its operating limits hold for its whole tag, on whichever console the tag's other alarms are.
        claims |= Q(alarm__tag_key__in={alarm.tag_key for alarm in alarms})
    units = [record.name for record in records if isinstance(record, Unit)]
    return claims | following_units(units)


def effects_of(
    site: Site, proposed: Sequence[tuple[Record, Revision]] = (), policy: Policy | None = None
) -> list[VerdictEffect]:
    """Each verdict that would change, and those of the proposed claims whether they change or not."""
    records = [record for record, _ in proposed]
    proposed_claims = set(_ids_of(Claim, records))
    touched = site.claims.all()
    if not policy and len(records) <= MANY_CLAIMS:
        touched = touched.filter(depending_on(records))
    scenarios = set(touched.values_list("scenario", flat=True))
    current = SnapshotBuilder(site)
    changed = SnapshotBuilder(site, proposed=proposed, policy=policy)
    current.load(scenarios)
    effects = []
    for claim in changed.load(scenarios).values():
        before = judge(current.snapshot(claim))
        after = None if changed.revisions.of(claim).retires else judge(changed.snapshot(claim))
        effect = VerdictEffect(claim, before, after)
        if effect.is_change or claim.pk in proposed_claims:
            effects.append(effect)
    return sorted(effects, key=lambda effect: str(effect.claim))


def preview(claim: Claim, revision: Revision, along: Sequence[tuple[Record, Revision]] = ()) -> Judgement:
    """The verdict that a claim would have with this revision approved, and those `along` with it. None need be saved."""
    return judge(SnapshotBuilder(claim.site, proposed=[(claim, revision), *along]).snapshot(claim))
