"""Real processes, killed and starved. They share one installation of each kind, which is slow to start."""

import subprocess
from contextlib import ExitStack, closing
from functools import cache

import psycopg
import pytest

from tests.live import PROGRAM, environment, eventually
from tests.system.operation.faults import Site, journal
from tests.system.operation.installations import Company, Laptop, looking_inside

pytestmark = pytest.mark.live

company_only = pytest.mark.parametrize("running", [Company], indirect=True)
laptop_only = pytest.mark.parametrize("running", [Laptop], indirect=True)
both = pytest.mark.parametrize("running", [Company, Laptop], indirect=True)


@pytest.fixture(scope="module")
def started(tmp_path_factory, empty_home):
    """Starts each kind of installation when it is first asked for."""
    with ExitStack() as stack:

        @cache
        def start(kind):
            home = empty_home() if kind is Laptop else tmp_path_factory.mktemp("home")
            installation = stack.enter_context(kind(home))
            installation.start()
            return installation, stack.enter_context(looking_inside(installation.env))

        yield start


@pytest.fixture
def running(request, started):
    with closing(Site(*started(request.param))) as site:
        yield site


@company_only
def test_the_compose_files_commands_make_a_healthy_site(running):
    company = running.installation
    for name in company.services:
        eventually(lambda name=name: company.is_healthy(name), f"{name} to be healthy")
    running.check([running.upload(journal("PAH-9"))], {"PAH-9": 5})
    assert running.outcomes() == ["reduced", "reduced"]  # the console now has an alarm that nobody has rationalized


@pytest.mark.parametrize(
    ("running", "point"),
    [(Company, "before-commit"), (Company, "after-commit"), (Laptop, "before-commit")],
    indirect=["running"],
)
def test_an_import_whose_worker_is_killed_counts_once(running, point):
    running.hold(point)
    job = running.upload(journal("LAH-1"))
    running.kill_at(point)
    running.check([job], {"LAH-1": 5})


@laptop_only
def test_a_register_whose_worker_is_killed_once_it_is_saved_gets_no_second_revision(running):
    running.hold("after-commit")
    job = running.upload("tag,condition,priority\nPAH-7,HI,Low", "register")
    running.kill_at("after-commit")
    running.check()
    assert running.status(job) == "done"
    assert [alarm["revision"] for alarm in running.ask("GET", "alarms/?q=PAH-7").json()["results"]] == [1]


@both
def test_a_recomputation_whose_worker_is_killed_is_done_again(running):
    running.hold("judged")
    running.set_safety_time(12)
    running.held("judged")
    assert running.verdicts()[0]["stale"]
    running.kill_at("judged")
    running.check()
    assert running.outcomes() == ["not_credited", "credited"]


@both
def test_an_edit_overtakes_a_recomputation_that_then_changes_nothing(running):
    running.hold("judged")
    running.set_safety_time(40)
    slow = running.held("judged")
    running.set_safety_time(12)
    eventually(lambda: running.outcomes()[0] == "not_credited", "the newer verdict")
    slow.unlink()
    running.check([running.upload(journal("LAH-2"))], {"LAH-2": 5})
    assert running.outcomes()[0] == "not_credited"


@both
def test_a_task_that_is_delivered_again_and_again_runs_once(running):
    running.hold("before-files")
    job = running.upload(journal("LAH-1"))
    first = running.held("before-files")
    running.inside("deliver", job)
    other = running.upload(journal("LAH-2"))  # it comes after the second delivery, on the one thread that is free
    eventually(lambda: running.status(other) == "done", "the later import")
    first.unlink()
    running.settle()
    running.inside("deliver", job)
    running.check([job, other], {"LAH-1": 5, "LAH-2": 5})
    assert running.inside("attempts", job) == 1


@both
def test_two_overlapping_imports_for_one_console_at_once_count_each_event_once(running):
    shared, jobs, held = journal("LAH-1"), [], []
    for point, own in (("before-files", journal("LAH-2", 3)), ("before-files-too", journal("PAH-3", 4))):
        running.hold(point)
        jobs.append(running.upload(f"{shared}\n{own.partition(chr(10))[2]}"))
        held.append(running.held(point))
    for file in held:
        file.unlink()
    running.check(jobs, {"LAH-1": 5, "LAH-2": 3, "PAH-3": 4})


@company_only
def test_an_upload_that_cannot_be_stored_is_refused_and_not_accepted(running):
    with running.failing("saving-uploads"):
        response = running.send(journal("LAH-1"))
    assert (response.status_code, response.json()["error"]["code"]) == (503, "unavailable")
    running.check()


@company_only
def test_an_accepted_upload_is_imported_once_the_storage_works_again(running):
    with running.failing("saving-events"):
        job = running.upload(journal("LAH-1"))
        eventually(lambda: running.status(job) == "failed", "the failure to show")
        assert running.inside("events", running.slug) == {}
    eventually(lambda: running.status(job) == "done", "another try")
    running.check([job], {"LAH-1": 5})


@laptop_only
def test_a_claim_that_raises_an_error_shows_it_holds_up_no_other_and_recovers(running):
    with running.failing(f"judging-{running.slug}-1"):
        running.upload(journal("LAH-2", 1))
        eventually(lambda: running.outcomes()[0] == "incomplete", "the error")
        broken, sound = running.verdicts()
        assert "OSError" in broken["error"]
        assert (sound["outcome"], sound["stale"]) == ("credited", False)
    eventually(lambda: running.outcomes() == ["credited", "credited"], "another try")
    running.check(events={"LAH-2": 1})


@company_only
def test_emptying_redis_loses_no_job(running):
    company = running.installation
    company.kill("jobs")
    job = running.upload(journal("LAH-1"))
    flush = company.local(["redis-cli", "-e", "-p", "6379", "flushall"])
    subprocess.run(flush, env=company.environment_of("redis"), check=True)
    company.revive()
    running.check([job], {"LAH-1": 5})


@company_only
def test_while_redis_is_down_writes_are_accepted_and_afterwards_nothing_needs_a_restart(running):
    company = running.installation
    company.kill("redis")
    job = running.upload(journal("LAH-2"))
    running.set_safety_time(12)
    assert (running.status(job), running.verdicts()[0]["stale"]) == ("queued", True)
    company.launch("redis")
    running.check([job], {"LAH-2": 5})
    assert running.outcomes()[0] == "not_credited"


@company_only
def test_an_import_that_loses_its_database_connection_counts_once(running):
    running.hold("before-commit")
    job = running.upload(journal("LAH-1"))
    held = running.held("before-commit")
    with psycopg.connect(running.installation.database) as connection:
        own = "datname = current_database() AND state = 'idle in transaction' AND backend_xid IS NOT NULL"
        assert connection.execute(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {own}").fetchall()
    held.unlink()
    running.check([job], {"LAH-1": 5})


@company_only
def test_killing_the_web_server_after_its_202_loses_nothing(running):
    job = running.upload(journal("LAH-1"))
    running.installation.kill("web")
    running.installation.start()
    running.check([job], {"LAH-1": 5})


@both
def test_a_backup_holds_one_moment_while_an_import_an_edit_and_a_compaction_go_on(running, tmp_path):
    running.check([running.upload(journal("LAH-1"))], {"LAH-1": 5})
    running.hold("backing-up")
    with subprocess.Popen([PROGRAM, "backup", tmp_path / "backup.zip"], env=running.installation.env) as backup:
        begun = running.held("backing-up")
        try:
            running.set_safety_time(12)
            running.check([running.upload(journal("LAH-2"))], {"LAH-1": 5, "LAH-2": 5})
            assert running.inside("compact_all", running.slug)
        finally:
            begun.unlink()
    assert backup.returncode == 0
    with looking_inside(environment(tmp_path / "restored")) as restored:
        restored("command", "restore", tmp_path / "backup.zip")
        assert restored("events", running.slug) == {"LAH-1": 5}
        stored, fresh = restored("stored_and_fresh", running.slug)
        assert stored == fresh
        assert stored[0].outcome == "credited"


@laptop_only
def test_after_a_crash_serve_resumes_its_work_without_waiting_for_it_to_be_presumed_lost(running):
    for point in ("before-files", "judged"):
        running.hold(point)
    running.set_safety_time(12)
    job = running.upload(journal("LAH-2"))
    for point in ("before-files", "judged"):
        running.held(point)
    running.installation.kill_all()
    running.installation.start(ALARMREG_PRESUMED_LOST_S="3600")
    running.check([job], {"LAH-2": 5})
    assert running.outcomes()[0] == "not_credited"
