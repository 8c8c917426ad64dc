import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from alarmreg.backup.save import back_up


class Command(BaseCommand):
    help = "Copy the database and the stored files into one archive. The site may go on running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a new file, such as backup.zip, or - for standard output")
        parser.add_argument("--skip-missing", action="store_true", help="go on if the storage has lost a file")

    def handle(self, *args: Any, file: str, skip_missing: bool, **options: Any) -> None:
        try:
            if file == "-":
                print(f"Backed up {back_up(sys.stdout.buffer, skip_missing=skip_missing)}", file=sys.stderr)
            else:
                self.write(Path(file), skip_missing)
        except OSError as error:
            raise CommandError(f"No backup was made in {file}: {error}") from error

    def write(self, path: Path, skip_missing: bool) -> None:
        """Write the backup to a temporary file, which gets its name only when it is whole."""
        if path.exists():
            raise CommandError(f"{path} exists. A backup replaces no file, so give it a new name.")
        with TemporaryDirectory(prefix=".partial-", dir=path.parent) as folder:
            partial = Path(folder, path.name)
            partial.touch(mode=0o600)
            with partial.open("wb") as target:
                manifest = back_up(target, skip_missing=skip_missing)
                target.flush()
                os.fsync(target.fileno())
            partial.rename(path)
        self.stdout.write(f"Backed up {manifest}")
