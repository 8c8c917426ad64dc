from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, writing
from alarmreg.core.jobs import Result, handles
from alarmreg.core.models import Job
from alarmreg.core.services.sites import consoles_named
from alarmreg.core.signals import consoles_changed
from alarmreg.core.uploads import local_paths
from alarmreg.journal import store
from alarmreg.journal.merging import by_console
from alarmreg.journal.reading import ReadOptions, read_journals
from alarmreg.names import DEFAULT_CONSOLE


@handles("journal", Ability.INGEST)
def import_journal(actor: Actor, job: Job) -> Result:
    options = ReadOptions(
        layout=job.options["layout"], timezone=actor.site.time_zone, date_order=job.options["date_order"]
    )
    with local_paths(job) as paths:
        journals = by_console(read_journals(paths, options), default=job.options["console"] or DEFAULT_CONSOLE)
    files = {name: store.write(journal.events) for name, journal in journals.items()}
    with writing(actor, Ability.INGEST):
        consoles = consoles_named(actor, journals)
        for name, journal in journals.items():
            spans = [[span.start.isoformat(), span.end.isoformat()] for span in journal.coverage]
            consoles[name].parts.create(job=job, file=files[name], coverage=spans)
        log(actor, "imported", job)
        consoles_changed.send(Job, site=actor.site, consoles=list(consoles.values()), cause=f"{job} was imported")
    return {"headline": "Imported", "warnings": []}
