import io
import zipfile
from datetime import UTC, date, datetime, time
from pathlib import Path

import pytest
import xlsxwriter

from alarmreg.common.errors import InputError
from alarmreg.tabular.xlsx_writer import workbook


def made(fill):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        fill(book, book.add_worksheet())
    return output.getvalue()


def test_cells_become_text_that_reads_only_one_way(rows):
    def fill(book, sheet):
        sheet.write_row(2, 1, list("abcdefg"))
        sheet.write_row(3, 1, [1e-12, 12.0, True])
        sheet.write(3, 4, date(2026, 4, 3), book.add_format({"num_format": "mm/dd/yy"}))
        sheet.write(3, 5, time(0, 15), book.add_format({"num_format": "h:mm"}))
        sheet.write(3, 6, 1.5, book.add_format({"num_format": "[h]:mm:ss"}))
        sheet.write_formula(3, 7, "=1/0", None, "#DIV/0!")

    assert rows(made(fill)) == [(4, ["1e-12", "12", "true", "2026-04-03 00:00:00", "0:15:00", "36:00:00", "#DIV/0!"])]


def test_numbers_keep_every_digit_and_text_that_looks_like_one_stays_as_it_is(rows):
    numbers = [0.0333333333333333, 0.5000000001, 12.00000000004, -1234.56789012345, 1e-10, 7]
    ((_, cells),) = rows(workbook({"A": (list("abcdefgh"), [[*numbers, "007", "1.10"]])}))
    assert ([float(cell) for cell in cells[:6]], cells[5:]) == (numbers, ["7", "007", "1.10"])


def test_the_old_format_is_read(rows):
    content = (Path(__file__).parent / "files" / "old.xls").read_bytes()
    assert rows(content) == [(4, ["LI-1", "-5.5", "2026-04-03 00:00:00"])]


def test_each_sheet_that_holds_anything_is_a_table(tables):
    content = workbook({"A/B": (["tag"], [["1"]]), "Empty": ([], []), "a?b": (["tag"], [["2"]])})
    assert [table.name for table in tables(content, name="x.xlsx")] == ["x.xlsx [A B]", "x.xlsx [a b 2]"]


@pytest.mark.parametrize(
    ("row", "column", "message"), [(0, 16_000, "500 columns"), (1_000_000, 400, "cells in a sheet")]
)
def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded(tables, row, column, message):
    def fill(_, sheet):
        sheet.write(0, 0, "tag")
        sheet.write(row, column, "x")

    with pytest.raises(InputError, match=message):
        tables(made(fill))


def test_a_damaged_workbook_is_refused(tables):
    with pytest.raises(InputError, match="damaged"):
        tables(b"\xd0\xcf\x11\xe0" + bytes(600))


def test_written_text_stays_text_and_numbers_stay_numbers(rows):
    texts = ["=1+1", "{=A1}", "https://example.com", "007", "<r>&</r>"]
    content = workbook({"Alarms": (list("abcdefg"), [[*texts, -5, datetime(2026, 4, 3, 8, tzinfo=UTC)]])})
    xml = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert (b"<f" in xml, b"hyperlink" in xml, b'<c r="F2"><v>-5</v>' in xml) == (False, False, True)
    assert rows(content) == [(2, [*texts, "-5", "2026-04-03 08:00:00"])]


def test_text_too_long_for_a_cell_is_not_cut():
    with pytest.raises(InputError, match="row 2"):
        workbook({"Alarms": (["cause"], [["x" * 40_000]])})
