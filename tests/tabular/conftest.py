import pytest

from alarmreg.tabular import read_tables


@pytest.fixture
def tables(tmp_path):
    def read(content, **options):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_tables(path, **options))

    return read


@pytest.fixture
def rows(tables):
    def read(content, **options):
        (table,) = tables(content, **options)
        return list(table.rows())

    return read
