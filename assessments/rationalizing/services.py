from collections import Counter

from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Console, Job, Site
from alarmreg.names import AlarmKey
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.queue import alarms_matching
from alarmreg.workshop.services.workshops import start_workshop
from assessments.kpis.windows import MeasurementRules
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import annunciated_alarms
from assessments.rationalizing.bad_actors import unregistered_bad_actors_remark


def start(actor: Actor, *, name: str, filters: str = "", bad_actors_first: bool = False) -> Workshop:
    actor.require(Ability.EDIT)
    if not bad_actors_first:
        return start_workshop(actor, name=name, filters=filters)
    queued = alarms_matching(actor.site, filters)
    consoles = actor.site.consoles.filter(pk__in=queued.order_by().values("latest__console"))
    remarks = []
    for console in consoles:
        if remark := unregistered_bad_actors_remark(ConsoleRange(console)):
            remarks.append(remark)
    return start_workshop(
        actor, name=name, filters=filters, annunciations=annunciations_on(actor.site), remarks=remarks
    )


def annunciations_on(site: Site) -> Counter[AlarmKey]:
    """How often each alarm annunciated in its console's window."""
    terms = MeasurementRules.of(site)
    counts = Counter[AlarmKey]()
    for console in site.consoles.all():
        console_range = ConsoleRange(console, terms=terms)
        if console_range.span:
            alarms = annunciated_alarms(console_range).select("tag", "condition", "annunciations")
            for tag, condition, annunciations in alarms.iter_rows():
                counts[AlarmKey(tag, condition)] += annunciations
    return counts


def request_manual(actor: Actor, console: Console) -> Job:
    return jobs.submit(actor, "manual", title=f"Response manual of {console}", options={"console": console.pk})
