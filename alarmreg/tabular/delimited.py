"""CSV and its kin. Polars splits each block of lines; Python's more patient reader takes over where quotes are odd."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, chain, islice
from typing import NamedTuple

from alarmreg.common.errors import InputError
from alarmreg.tabular import encodings, limits
from alarmreg.tabular.archives import Source
from alarmreg.tabular.line_splitter import LineSplitter
from alarmreg.tabular.table import Batch, Recognise, Table, likeliest_header, line_text, trim_row

HEAD_BYTES = 2**18
BLOCK_BYTES = 2**23
SEPARATORS = ",;\t|"
DECLARATION = re.compile(r'"?sep=([\t -~])"?[,;\s]*$', re.IGNORECASE)
NOT_A_TABLE = re.compile(rb"\s*(%PDF|<\?xml|<!doctype|<html|<table|\{\s*\"|\[\s*\{)", re.IGNORECASE)
CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x19]")


class Head(NamedTuple):
    """The top of a file as one separator would split it."""

    separator: str
    rows: list[list[str]]
    last_lines: list[int]


def text_table(source: Source, recognise: Recognise | None) -> Table | None:
    top = next(encodings.blocks(source, HEAD_BYTES), b"")
    if NOT_A_TABLE.match(top) or len(CONTROL_BYTE.findall(top[:1000])) > 2 + len(top[:1000]) // 50:
        raise InputError(f"{source.name}: not a table. Save it as CSV or as an Excel workbook (.xlsx).")
    heads = sorted(_heads(top.decode()), key=_regularity, reverse=True)
    recognised = _recognised_header(heads, recognise) if recognise else None
    head, index = recognised or (heads[0], likeliest_header(heads[0].rows))
    if index is None:
        return None
    headers = head.rows[index]
    limits.check(len(headers), limits.COLUMNS, "columns", source.name)
    return Table(
        name=source.name,
        headers=headers,
        title_lines=[line_text(row) for row in head.rows[:index] if row],
        decimal_comma=_has_decimal_commas(head),
        recognised=recognised is not None,
        separator=head.separator,
        read=partial(_batches, source, head.separator, len(headers), head.last_lines[index]),
        guessed_encoding=encodings.guessed_code_page(source, HEAD_BYTES),
        header_line=head.last_lines[index],
        rows_above=head.rows[:index],
    )


def _recognised_header(heads: list[Head], recognise: Recognise) -> tuple[Head, int] | None:
    """The first split of the file that has a row which is accepted as its header, and that row's index."""
    for head in heads:
        for index, row in enumerate(head.rows):
            if row and recognise(row):
                return head, index
    return None


def _heads(text: str) -> Iterator[Head]:
    first, _, rest = text.partition("\n")
    declared = DECLARATION.match(first)
    for separator in declared[1] if declared else SEPARATORS:
        head = Head(separator, [], [])
        lines = io.StringIO(f"\n{rest}" if declared else text, newline="\n")
        reader = csv.reader((line.replace("\r", "") for line in lines), delimiter=separator, skipinitialspace=True)
        try:
            for row in islice(reader, 2 * limits.TITLE_ROWS):
                head.rows.append(trim_row(row))
                head.last_lines.append(reader.line_num)
        except csv.Error:
            pass  # an overlong cell, which is reported with its line when the rows are read
        yield head


def _regularity(head: Head) -> tuple[int, int]:
    """How well a separator splits the file. The right one gives a wide header that few rows outgrow."""
    index = likeliest_header(head.rows)
    if index is None:
        return 0, 0
    width = len(head.rows[index])
    return sum(min(len(row), 2 * width - len(row)) > 1 for row in head.rows[index:]), width


def _has_decimal_commas(head: Head) -> bool:
    cells = "\n".join(chain.from_iterable(head.rows))
    commas = _count_decimals(cells, ",")
    points = _count_decimals(cells, r"\.")
    return commas > points if commas or points else head.separator == ";"


def _count_decimals(cells: str, mark: str) -> int:
    """How many of the cells, one to a line, are numbers in which this mark cannot separate thousands."""
    decimal = rf"^-?(?:0{mark}\d+|\d+{mark}(?:\d\d?|\d{{4,}}))(?:[eE][-+]?\d+)?$"
    return len(re.findall(decimal, cells, re.MULTILINE))


def _check_length(source: Source, first_block: bytes, header_line: int) -> None:
    """Count the lines of a file that may have too many, before its rows fill the memory. An archive may misstate its size."""
    blocks = source.size / len(first_block)
    if blocks < 1 or blocks * first_block.count(b"\n") > 0.9 * limits.ROWS:
        for lines in accumulate(block.count(b"\n") for block in encodings.blocks(source, BLOCK_BYTES)):
            limits.check(lines - header_line, limits.ROWS, "rows", source.name)


def _batches(source: Source, separator: str, width: int, header_line: int, bare_text: bool) -> Iterator[Batch]:
    splitter = LineSplitter(source.name, separator, width, header_line + 1, bare_text)
    done = 0
    to_skip = header_line
    for block in encodings.blocks(source, BLOCK_BYTES):
        if not done and len(block) > BLOCK_BYTES // 2:
            _check_length(source, block, header_line)
        done += len(block)
        start = 0
        while to_skip and start < len(block):
            start = block.index(b"\n", start) + 1
            to_skip = to_skip - 1
        share = min(done / max(source.size, 1), 1.0)
        for frame in splitter.split(block[start:]):
            yield Batch(frame, share)
    for frame in splitter.finish():
        yield Batch(frame, 1.0)
