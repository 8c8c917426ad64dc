import warnings
from typing import Any

from celery import bootsteps
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from alarmreg.celery import app
from alarmreg.core import jobs
from alarmreg.runtime import healthcheck
from alarmreg.runtime.processes import exit_with_parent, tune_gc

QUEUES = ["jobs", "verdicts"]


class Timers(bootsteps.StartStopStep):
    """The worker's timers, which run while it is connected to the broker."""

    def start(self, consumer: Any) -> None:
        self.timers = [
            consumer.timer.call_repeatedly(2, healthcheck.touch),
            # A thread's "I am free" waits for Celery's loop to wake, which by itself it does once a second.
            consumer.timer.call_repeatedly(0.05, lambda: None),
        ]

    def stop(self, consumer: Any) -> None:
        for timer in getattr(self, "timers", ()):
            timer.cancel()


class Command(BaseCommand):
    help = "Run a worker. Any number can serve the queue `jobs`, and up to one for each core the queue `verdicts`."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--queue",
            choices=QUEUES,
            action="append",
            help="`jobs` has imports, reports, compaction and e-mail. `verdicts` judges claims, the latest change first (default: both)",
        )
        parser.add_argument(
            "--threads", type=int, default=2, help="how many tasks it runs at once (default %(default)s)"
        )

    def handle(self, *args: Any, queue: list[str] | None, threads: int, **options: Any) -> None:
        exit_with_parent()
        warnings.simplefilter("ignore", SecurityWarning)  # its advice, for root, is a flag that this command lacks
        queues = queue or QUEUES
        if settings.IS_ONE_MACHINE and "jobs" in queues:
            jobs.requeue(jobs.unfinished())  # there is no other worker that could be doing them
        tune_gc()
        app.steps["consumer"].add(Timers)
        # Threads, because Polars must not be forked and Windows cannot fork.
        pool = ["--pool=threads", f"--concurrency={threads}"]
        alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
        names = ",".join(queues)
        app.worker_main(["--quiet", "worker", f"--queues={names}", f"--hostname={names}@%h", *pool, *alone])
