"""A folder of journal files, which may grow, be renamed, be replaced or be half written. Nothing in it is changed."""

import os
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from alarmreg.collector.config import FolderConfig
from alarmreg.collector.errors import SourceError
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources.base import WRITING_DELAY, Reading
from alarmreg.collector.sources.file_reader import PIECE_BYTES, FileReader, FolderPosition
from alarmreg.collector.sources.local_reading import describe_reading, read_piece
from alarmreg.collector.sources.text_file import TextFile, is_packed
from alarmreg.common.errors import InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.tabular.archives import CLUTTER

UNFINISHED_ENDINGS = (".tmp", ".part", ".partial", ".filepart", ".crdownload", ".lock")


class FolderSource:
    def __init__(self, config: FolderConfig) -> None:
        self.config = config

    def read(self, reading: Reading) -> None:
        began = datetime.now(UTC)
        reading.outbox.mark_complete(None)
        position = reading.outbox.position(FolderPosition)
        files = self._files(reading.outbox.folder.parent.parent)
        for name in position.files.keys() - files.keys():
            position.displaced.append(position.files.pop(name))
        changed = [name for name in files if _has_changed(position, name, files[name])]
        position.displaced += [position.files[name] for name in changed if name in position.files]
        failures = []
        for name in changed:
            try:
                with files[name].open("rb") as file:
                    FileReader(self.config, reading, position, name, file).read()
            except FileNotFoundError:
                continue  # it has just been renamed, and is found under its new name next time
            except (OSError, UnicodeError, InputError) as error:
                failures.append(f"{name}: {getattr(error, 'strerror', None) or error}")
        position.displaced = []
        reading.outbox.save_position(position)
        if failures:
            raise SourceError(f"{pluralize_count(len(failures), 'file')} cannot be read, such as {failures[0]}.")
        reading.outbox.mark_complete(began - WRITING_DELAY)

    def sample(self, site: SiteSettings) -> Iterator[str]:
        files = self._files()
        yield f"{self.config.path} has {pluralize_count(len(files), 'file')} for the pattern {self.config.pattern}."
        if not files:
            return
        name, path = files.popitem()
        with path.open("rb") as file:
            if is_packed(file):
                data = path.read_bytes()
            else:
                text = TextFile(file, None)
                data = text.encode(text.whole_lines(text.text(0, PIECE_BYTES)))
        for journal in read_piece(name, data, self.config, site):
            yield from describe_reading(journal)

    def _files(self, state_folder: Path | None = None) -> dict[str, Path]:
        """By their path in the folder, the least lately changed first."""
        folder = self.config.path
        try:
            os.scandir(folder).close()  # a glob would take a folder that cannot be read for an empty one
        except OSError as error:
            raise SourceError(f"The `path` {folder} cannot be read: {error.strerror}.") from None
        found = []
        for path in folder.glob(self.config.pattern):
            is_our_own = state_folder in path.parents
            if not is_our_own and _may_be_a_journal(path):
                found.append(path)
        found.sort(key=lambda path: (_signature(path)[1], path))
        return {_name(path.relative_to(folder)): path for path in found}


def _may_be_a_journal(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "~$")) or path.name in CLUTTER
    return not is_hidden and not path.name.lower().endswith(UNFINISHED_ENDINGS) and path.is_file()


def _name(path: Path) -> str:
    """A name in another encoding than the system's is no valid text."""
    return path.as_posix().encode(errors="backslashreplace").decode()


def _signature(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, status.st_mtime_ns


def _has_changed(position: FolderPosition, name: str, path: Path) -> bool:
    taken = position.files.get(name)
    return taken is None or taken.finished_as != _signature(path)
