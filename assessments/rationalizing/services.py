from collections import Counter

from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Console, Job, Site
from alarmreg.names import AlarmKey
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.services.workshops import start_workshop
from assessments.performance.measuring import ConsoleJournal, Terms


def start(actor: Actor, *, name: str, filters: str = "", bad_actors_first: bool = False) -> Workshop:
    actor.require(Ability.EDIT)
    counts = annunciations_on(actor.site) if bad_actors_first else None
    return start_workshop(actor, name=name, filters=filters, annunciations=counts)


def annunciations_on(site: Site) -> Counter[AlarmKey]:
    """How often each alarm sounded in its console's window."""
    terms = Terms.of(site)
    counts = Counter[AlarmKey]()
    for console in site.consoles.all():
        evidence = ConsoleJournal.of(console, terms).own_evidence
        counts.update({key: conduct.annunciations for key, conduct in evidence.alarms.items()})
    return counts


def request_manual(actor: Actor, console: Console) -> Job:
    return jobs.submit(actor, "manual", title=f"Response manual of {console}", options={"console": console.pk})
