from collections import Counter

from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Console, Job, Site
from alarmreg.names import AlarmKey
from alarmreg.register.models import policy_of
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.services.workshops import start_workshop
from assessments.performance.measuring import evidence_of, rulings_in_force


def start(actor: Actor, *, name: str, filters: str = "", bad_actors_first: bool = False) -> Workshop:
    actor.require(Ability.EDIT)
    counts = annunciations_on(actor.site) if bad_actors_first else None
    return start_workshop(actor, name=name, filters=filters, annunciations=counts)


def annunciations_on(site: Site) -> Counter[AlarmKey]:
    """How often each alarm sounded in its console's window."""
    today, policy = site.today(), policy_of(site)
    rulings, counts = rulings_in_force(site, today), Counter[AlarmKey]()
    for console in site.consoles.all():
        evidence = evidence_of(console, policy, today, [each for each in rulings if each.console_id == console.pk])
        counts.update({key: conduct.annunciations for key, conduct in evidence.alarms.items()})
    return counts


def request_manual(actor: Actor, console: Console) -> Job:
    return jobs.submit(actor, "manual", title=f"Response manual of {console}", options={"console": console.pk})
