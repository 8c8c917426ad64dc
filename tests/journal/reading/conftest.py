from itertools import count
from pathlib import Path

import pytest

from alarmreg.journal.reading import ReadOptions, read_journals


@pytest.fixture
def samples():
    return Path(__file__).parent / "files"


@pytest.fixture
def write(tmp_path):
    numbers = count(1)

    def to_file(content):
        path = tmp_path / f"{next(numbers)}.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to_file


@pytest.fixture
def read(write):
    return lambda content, **options: read_journals([write(content)], ReadOptions(**options))[0]


@pytest.fixture
def alarms_at():
    """A native file with an alarm at each time."""
    return lambda *times: "time,tag,event\n" + "".join(f'"{time}",A{n},alarm\n' for n, time in enumerate(times))
