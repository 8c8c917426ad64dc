"""Each kind of import writes once, however often its job runs."""

import pytest
from django.apps import apps

from alarmreg.core import jobs
from alarmreg.core.models import Job
from alarmreg.dcs.services import import_snapshot
from alarmreg.evidence.services import import_evidence
from alarmreg.imports.services import import_table
from alarmreg.journal.services import import_journal
from tests.factories import files, make_alarm

IMPORTS = {
    "register": lambda actor: import_table(actor, "register", files("tag,condition,setpoint\nPAH-7,HI,5")),
    "scenarios": lambda actor: import_table(actor, "scenarios", files("scenario,cause,IPL,PFD\nS-1,Leak,LAH-1,0.1")),
    "dcs-config": lambda actor: import_snapshot(actor, files("tag,condition,setpoint\nLAH-1,HI,80")),
    "evidence": lambda actor: import_evidence(actor, files("tag,kind,date,result\nLAH-1,test,2025-01-06,pass")),
    "journal": lambda actor: import_journal(actor, files("time,tag,condition,event\n2025-03-01T00:30Z,LAH-1,HI,alarm")),
}


@pytest.fixture(params=IMPORTS)
def job(request, facilitator, console):
    make_alarm(facilitator, console)
    return IMPORTS[request.param](facilitator)


def row_counts():
    return {model.__name__: model.objects.count() for model in apps.get_models()}


def test_an_attempt_that_is_overtaken_writes_nothing(job, facilitator):
    before = row_counts()
    first = jobs.run(job.pk)
    after = row_counts()
    assert first.status == "done"
    assert after != before

    with pytest.raises(jobs.AlreadyDoneError):
        jobs.KINDS[job.kind].handler(facilitator, job)

    assert row_counts() == after
    assert Job.objects.get(pk=job.pk).result == first.result


def test_an_attempt_that_dies_before_it_is_marked_done_leaves_nothing_for_the_next(job, monkeypatch):
    def die(*_):
        raise SystemExit

    before = row_counts()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "mark_done", die)
        with pytest.raises(SystemExit):
            jobs.run(job.pk)
    assert row_counts() == before

    jobs.requeue(jobs.unfinished())
    assert jobs.run(job.pk).status == "done"
    assert row_counts() != before
