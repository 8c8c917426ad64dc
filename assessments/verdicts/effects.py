"""What a change would do to the verdicts, before anybody approves it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from alarmreg.core.models import Record, Revision, Site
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
        compared = ("outcome", "supported_pfd", "takes_nothing")
        return any(getattr(self.before, name) != getattr(self.after, name) for name in compared)


def on_consoles(consoles: object) -> Q:
    return Q(alarm__approved__console__in=consoles) | Q(alarm__latest__console__in=consoles)


def depending_on(records: Sequence[Record]) -> Q:
    """The claims whose own inputs these records are. Their rivals in a scenario depend on them in turn."""
    ids = {model: [record.pk for record in records if isinstance(record, model)] for model in (Alarm, Claim, Scenario)}
    # An alarm counts towards how far its console is rationalized, and towards the console that it has left.
    consoles = AlarmRevision.objects.filter(record__in=ids[Alarm]).values("console")
    return on_consoles(consoles) | Q(pk__in=ids[Claim]) | Q(scenario__in=ids[Scenario])


def effects_of(
    site: Site, proposed: Sequence[tuple[Record, Revision]] = (), policy: Policy | None = None
) -> list[VerdictEffect]:
    """Each verdict that would change, and those of the proposed claims whether they change or not."""
    records = [record for record, _ in proposed]
    claims = {record.pk for record in records if isinstance(record, Claim)}
    touched = site.claims.all() if policy or len(records) > MANY_CLAIMS else site.claims.filter(depending_on(records))
    scenarios = set(touched.values_list("scenario", flat=True))
    now = SnapshotBuilder(site)
    then = SnapshotBuilder(site, proposed=proposed, policy=policy)
    now.load(scenarios)
    effects = [
        VerdictEffect(
            claim, judge(now.snapshot(claim)), None if then.revisions.of(claim).retires else judge(then.snapshot(claim))
        )
        for claim in then.load(scenarios).values()
    ]
    return sorted((e for e in effects if e.is_change or e.claim.pk in claims), key=lambda effect: str(effect.claim))


def preview(claim: Claim, revision: Revision, along: Sequence[tuple[Record, Revision]] = ()) -> Judgement:
    """The verdict that a claim would have with this revision approved, and those `along` with it. None need be saved."""
    return judge(SnapshotBuilder(claim.site, proposed=[(claim, revision), *along]).snapshot(claim))
