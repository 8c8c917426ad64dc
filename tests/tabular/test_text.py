import csv
import io
import unicodedata

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from alarmreg.common.errors import InputError
from alarmreg.tabular import delimited
from tests.selection import sample_size

CLEAN = "tag,cause,limit\nLI-1,Défaut à 80 °C,5\nLI-2,,7\n"
CELLS = [["LI-1", "Défaut à 80 °C", "5"], ["LI-2", "", "7"]]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
        *(CLEAN.replace(",", separator) for separator in [";", "\t", "|", ", "]),
        *(CLEAN.replace("\n", ending) for ending in ["\r\n", "\r", "\r\r\n", ",\n", "\n\n"]),
        CLEAN.strip(),
        CLEAN + "\x1a",
        CLEAN + ",,\n , ,\nTAG,Cause,Limit\n",
        "sep=^\n" + CLEAN.replace(",", "^"),
        "Register of Unit 1\nExported:,3 April 2026\n\n" + CLEAN,
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.encode().replace("°".encode(), b"\xb0"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tables, content):
    (table,) = tables(content)
    assert table.headers == ["tag", "cause", "limit"]
    assert [cells for _, cells in table.rows()] == CELLS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("cp1251", "Высокий уровень в ёмкости подачи"), ("cp932", "供給ドラムのレベルが高すぎます")],
)
def test_other_code_pages_are_guessed_and_the_guess_is_told(tables, encoding, text):
    (table,) = tables(f"tag,cause\nLI-1,{text}\n".encode(encoding))
    assert (table.guessed_encoding, next(table.rows())[1][1]) == (encoding, text)


def test_line_numbers_count_titles_blanks_and_breaks_inside_cells(rows):
    found = rows('Title\n\ntag,cause,limit\nA,"two\nlines",1\n\nB,2" pipe\nC,"x" y,3\n')
    assert found == [(4, ["A", "two\nlines", "1"]), (7, ["B", '2" pipe', ""]), (8, ["C", "x y", "3"])]


def test_the_caller_can_say_which_row_is_the_header(tables):
    (table,) = tables("Name,Unit,Notes\ntag,cause,limit\nA,B,1\n", recognise=lambda cells: "tag" in cells)
    assert (table.headers[0], table.title_lines, table.recognised) == ("tag", ["Name Unit Notes"], True)


@pytest.mark.parametrize(
    ("content", "expected"),
    [("a;b\nx;0,5\n", True), ("a;b\nx;0.5\n", False), ('a,b\nx,"0,5"\n', True), ("a,b\n1,2\n", False)],
)
def test_decimal_commas_are_told_from_the_numbers(tables, content, expected):
    assert tables(content)[0].decimal_comma is expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('tag,cause\nA,"open\nB,x\n', "line 2: a quote opens a cell"),
        ('tag,cause\nA,"open\nB,x\nC,"y"\n', "line 2: a quote opens a cell"),
        ("tag,cause\nA,x\nB,y,z\nC,x\n", "line 3: 'z' stands beyond"),
        ("tag,cause\nA," + "x" * 40_000, "line 2: more than the limit of 32,767 characters"),
        ('tag,cause\nA,"' + "x" * 400_000 + '" y', "line 2: more than the limit of 32,767 characters"),
        (",".join(["a"] * 501), "500 columns"),
        ("x" * 3_000_000, "bytes in one line"),
        (" \n\n", "is empty"),
        (b"%PDF-1.7\n", "not a table"),
        (bytes(range(256)) * 4, "not a table"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_nothing_is_silently_cut_off(rows, content, message):
    with pytest.raises(InputError, match=message):
        rows(content, name="mine.csv")


@settings(max_examples=sample_size(150), suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    cells=st.lists(st.lists(st.text('ab,"\n é', max_size=6), min_size=2, max_size=2), max_size=8),
    block_bytes=st.integers(8, 60),
)
@example(cells=[["", ""]], block_bytes=16)  # the first block ends between CR and LF
def test_what_the_csv_module_writes_comes_back_wherever_the_blocks_end(rows, monkeypatch, cells, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    output, expected = io.StringIO(), []
    writer = csv.writer(output)
    writer.writerow(["tag", "cause", "limit"])
    for row in cells:
        expected.append((output.getvalue().count("\n") + 1, ["T", *(cell.strip() for cell in row)]))
        writer.writerow(["T", *row])
    assert rows(output.getvalue(), recognise=lambda row: row[0] == "tag") == expected
