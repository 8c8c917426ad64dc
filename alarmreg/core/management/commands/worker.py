import warnings
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management.base import BaseCommand, CommandParser

from alarmreg.celery import app
from alarmreg.processes import exit_with_parent

QUEUES = ["jobs", "verdicts"]


class Command(BaseCommand):
    help = "Run a Celery worker."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queue", choices=QUEUES, action="append", help="default: both")
        parser.add_argument("--threads", type=int, default=2)

    def handle(self, *args: Any, queue: list[str] | None, threads: int, **options: Any) -> None:
        exit_with_parent()
        warnings.simplefilter("ignore", SecurityWarning)  # its advice, for root, is a flag that this command lacks
        queues = ",".join(queue or QUEUES)
        # Threads, because Polars must not be forked and Windows cannot fork.
        pool = ["--pool=threads", f"--concurrency={threads}", "--without-mingle", "--without-gossip"]
        app.worker_main(["--quiet", "worker", f"--queues={queues}", f"--hostname={queues}@%h", *pool])
