import gzip
import io
import zipfile

import pytest

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits, read_tables
from alarmreg.tabular.xlsx_writer import workbook

TEXT = b"tag,limit\n" + b"".join(b"LI-%d,5\n" % number for number in range(500))


def zipped(members):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def test_each_file_in_a_zip_is_a_table(tables):
    members = {
        "b.csv.gz": gzip.compress(TEXT),
        "a.csv": TEXT,
        "c.xlsx": workbook({"One": (["tag", "limit"], [["LI-1", 5]])}),
        "__MACOSX/._a.csv": b"\0\5\26\7",
    }
    found = [(table.name, len(list(table.rows()))) for table in tables(zipped(members), name="all.zip")]
    assert found == [("all.zip/a.csv", 500), ("all.zip/b.csv.gz", 500), ("all.zip/c.xlsx", 1)]


@pytest.mark.parametrize("packed", [gzip.compress(TEXT), zipped({"a.csv": TEXT})], ids=["gzip", "zip"])
def test_an_archive_that_is_cut_short_is_refused(rows, packed):
    with pytest.raises(InputError, match="damaged or cut short"):
        rows(packed[:-40])


@pytest.mark.parametrize("packed", [gzip.compress(TEXT), zipped({"a.csv": TEXT})], ids=["gzip", "zip"])
def test_the_limit_is_on_the_unpacked_size(rows, monkeypatch, packed):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 3000)
    with pytest.raises(InputError, match="3,000 bytes unpacked"):
        rows(packed)


def test_archives_nest_only_so_far(rows):
    with pytest.raises(InputError, match="archives inside one another"):
        rows(gzip.compress(gzip.compress(gzip.compress(TEXT))))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: cannot be read"):
        list(read_tables(tmp_path / "gone.csv"))
