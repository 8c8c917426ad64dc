"""The released reader of merged cells. `alarmreg.tabular.cell_formats` has taken its place."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from alarmreg.tabular import limits
from alarmreg.tabular.archives import DAMAGE, ZIP, sources
from alarmreg.tabular.sheet_size import FILLED_CELL, column_number

MERGE = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')

Line = tuple[int, list[str]]


class Merge(NamedTuple):
    column: int  # from 0, at the sheet's first column that holds anything
    top: int
    bottom: int


def merges_of(paths: Sequence[Path], names: Sequence[str]) -> dict[str, list[Merge]]:
    merges = {}
    for path, name in zip(paths, names, strict=True):
        merges.update(merges_in(path, name))
    return merges


def merges_in(path: Path, name: str) -> dict[str, list[Merge]]:
    """The merged cells of each table. Call it after reading the tables, which refuses a damaged or oversized file."""
    merges = {}
    for source in sources(path, name):
        if source.is_workbook and source.head(len(ZIP)) == ZIP:
            with zipfile.ZipFile(io.BytesIO(source.whole(limits.WORKBOOK_BYTES))) as book:
                sheets = _sheets(book)
                for sheet, part in sheets.items():
                    table = source.name if len(sheets) == 1 else f"{source.name} [{sheet}]"
                    merges[table] = list(_merges(book.read(part)))
    return merges


def _sheets(book: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's part of the archive. There are none in a workbook that is not .xlsx."""
    try:
        sheets = ElementTree.fromstring(book.read("xl/workbook.xml"))
        links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    except (KeyError, ElementTree.ParseError, *DAMAGE):
        return {}
    parts = {}
    for link in links:
        parts[link.get("Id")] = posixpath.join("/xl", link.get("Target", "")).lstrip("/")
    found = {}
    for sheet in sheets.iterfind(".//{*}sheet"):
        for attribute, link_id in sheet.items():
            if attribute.endswith("}id") and parts.get(link_id) in book.namelist():
                found[sheet.get("name", "")] = parts[link_id]
    return found


def _merges(xml: bytes) -> Iterator[Merge]:
    tall = [found for found in MERGE.findall(xml) if found[1] != found[2]] if b"mergeCell" in xml else []
    if tall:
        leftmost = min(map(column_number, {cell[1] for cell in FILLED_CELL.finditer(xml)}), default=1)
        for letters, top, bottom in tall:
            yield Merge(column_number(letters) - leftmost, int(top), int(bottom))


def fill_down(lines: Sequence[Line], merges: Sequence[Merge]) -> dict[int, set[int]]:
    """Give each row the value of the merged cells that it is part of, and say by line which columns those are."""
    places = {number: at for at, (number, _) in enumerate(lines)}
    filled = defaultdict(set)
    for column, top, bottom in merges:
        if top in places and 0 <= column < len(first := lines[places[top]][1]):
            for number, texts in lines[places[top] + 1 : places[top] + 1 + bottom - top]:
                if number <= bottom and not texts[column]:
                    texts[column] = first[column]
                    filled[number].add(column)
    return filled
