import shutil
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from assessments.help import pages


class Command(BaseCommand):
    help = "Write the manual as Markdown files, with the tables that are generated from the code."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new folder")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            shutil.copytree(settings.MANUAL_FOLDER, folder)
        except OSError as error:
            raise CommandError(f"The folder {folder} cannot be made: {error.strerror}.") from None
        for name in pages.page_names():
            (folder / f"{name}.md").write_text(pages.full_text(name), encoding="utf-8")
        self.stdout.write(f"The manual begins at {folder / 'index.md'}.")
