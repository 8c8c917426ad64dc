import shutil
import sys
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from alarmreg.backup.restore import restore


class Command(BaseCommand):
    help = "Restore a backup into an installation that has no data yet, on either kind of database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a file made by `alarmreg backup`, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            with TemporaryFile() if file == "-" else Path(file).open("rb") as source:
                if file == "-":  # a zip is read from its end
                    shutil.copyfileobj(sys.stdin.buffer, source)
                self.stdout.write(f"Restored {restore(source)}")
        except OSError as error:
            raise CommandError(f"Nothing was restored from {file}: {error}") from error
