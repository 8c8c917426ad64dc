"""What a plan was made from, so that it can be made without the site's lock and checked under it."""

from collections import defaultdict
from itertools import chain

from alarmreg.core.audit import latest_entry
from alarmreg.core.models import Site
from alarmreg.core.services.revisions import BATCH_SIZE
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Scenario

RECORDS = ("alarm", "claim", "scenario")
SETTINGS = ("philosophy", "console", "component", "unit")  # any row may rest on these


class ConflictCheck:
    """Tells whether the records that a plan read have been written since.

    Make it before reading anything, and add each name that is looked up, whether or not a record has it.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self.sequence, _ = latest_entry(site)
        self.tags: set[str] = set()  # folded
        self.scenarios: set[str] = set()  # folded names, and ids in a study

    def have_moved(self) -> bool:
        """Whether any record or setting that the plan rests on has changed.

        Every write is in the audit trail, so this reads only what was written meanwhile. Call it inside `write_transaction`.
        """
        since = self.site.audit_entries.filter(sequence__gt=self.sequence, subject_type__in=[*RECORDS, *SETTINGS])
        ids = defaultdict(list)
        for kind, pk in since.values_list("subject_type", "subject_id")[:BATCH_SIZE]:
            ids[kind].append(pk)
        if ids.keys() & SETTINGS or sum(map(len, ids.values())) == BATCH_SIZE:
            return True
        claims = Claim.objects.filter(pk__in=ids["claim"])
        tags = chain(
            Alarm.objects.filter(pk__in=ids["alarm"]).values_list("tag_key"), claims.values_list("alarm__tag_key")
        )
        scenarios = chain(
            Scenario.objects.filter(pk__in=ids["scenario"]).values_list("key", "source_id"),
            claims.values_list("scenario__key"),
        )
        return not (self.tags.isdisjoint(chain(*tags)) and self.scenarios.isdisjoint(chain(*scenarios)))
