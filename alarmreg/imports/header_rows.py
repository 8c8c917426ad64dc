"""Headers that take more than one row: groups over their columns, and a row of units."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from alarmreg.tabular import Table
from alarmreg.tabular.table import trim_row
from alarmreg.tabular.units import is_unit

Recognise = Callable[[str], str | None]  # from a header to its column
Qualifies = Callable[[str, str], bool]  # whether a group changes the meaning of a header under it

ROWS_LOOKED_AT = 20
MAX_HEADER_LENGTH = 60
FIGURE = re.compile(r"[-+<>]?\s*\d[\d\s.,:/%eE+-]*")


@dataclass
class HeaderRows:
    """A table's headers, once the rows of groups and of units are joined to them."""

    texts: list[str]  # one header for each column
    units: dict[int, str] = field(default_factory=dict)  # by place
    below: list[list[str]] = field(default_factory=list)  # the rows under the table's own header that belong to it


def header_rows(table: Table, recognise: Recognise, key: str, qualifies: Qualifies | None = None) -> HeaderRows:
    """Join the rows above and below a table's header that belong to it."""
    found = HeaderRows(list(table.headers))
    columns = list(map(recognise, table.headers))
    key_index = columns.index(key) if key in columns else 0
    following = _first_rows(table)
    joiner = _HeaderJoiner(table, recognise, qualifies or (lambda group, name: False))
    group_rows = _group_rows(table)
    if following and _is_second_row(table, following[0], key_index, recognise):
        found.below.append(following.pop(0))
        if following and _is_third_row(found.below[0], following[0], key_index):
            found.below.append(following.pop(0))
        for offset, lower in enumerate(found.below):
            is_last = lower is found.below[-1]
            found.texts = joiner.under_groups(found.texts, lower, table.header_line + offset, is_last=is_last)
    elif group_rows:
        found.texts = joiner.with_groups_above(group_rows[0])
    for height, group_row in enumerate(group_rows, start=1):
        found.texts = joiner.qualified(found.texts, group_row, table.header_line - height)
    if following and _is_units_row(following[0], key_index) and len(following[0]) <= len(found.texts):
        found.below.append(following[0])
        for index, text in enumerate(following[0]):
            if index != key_index and text.strip("()[]-–— "):
                found.units[index] = text.strip("()[] ")
    return found


def _first_rows(table: Table) -> list[list[str]]:
    batch = next(table.batches(), None)
    if batch is None:
        return []
    rows = map(trim_row, batch.frame.head(ROWS_LOOKED_AT).drop("line").iter_rows())
    return [row for row in rows if row]


def _cell(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _is_units_row(row: Sequence[str], key_index: int) -> bool:
    if _cell(row, key_index).strip("()[]-–—: ").lower() not in ("", "unit", "units"):
        return False
    others = _without(row, key_index)
    return bool(others) and all(map(_may_be_a_unit, others))


def _without(row: Sequence[str], index: int) -> list[str]:
    """The row's filled cells, other than the one at this place."""
    return list(filter(None, [*row[:index], *row[index + 1 :]]))


def _may_be_a_unit(text: str) -> bool:
    return is_unit(text) or bool(re.fullmatch(r"\(.*\)|\[.*\]", text))


def _are_names(row: Sequence[str]) -> bool:
    return all(map(_is_a_name, row))


def _is_a_name(text: str) -> bool:
    return len(text) <= MAX_HEADER_LENGTH and not FIGURE.fullmatch(text)


def _is_second_row(table: Table, row: Sequence[str], key_index: int, recognise: Recognise) -> bool:
    """Whether the row under the header divides its groups, as `Existing` and `New` do under `Setpoint`."""
    upper = table.headers
    if not _are_names(row) or _is_units_row(row, key_index):
        return False
    if _cell(row, key_index):  # a header that is broken over two rows, such as `Tag` and `Name`
        if not recognise(f"{_cell(upper, key_index)} {row[key_index]}"):
            return False
        recognised = 0
        for over, under in zip(upper, row, strict=False):
            if over and under and recognise(f"{over} {under}"):
                recognised += 1
        return recognised > 1
    divides_a_group = any(text and not _cell(upper, index) for index, text in enumerate(row))
    return sum(map(bool, row)) > 1 and (divides_a_group or _is_merged_down(table, key_index))


def _is_third_row(second: Sequence[str], row: Sequence[str], key_index: int) -> bool:
    """Whether it divides the second in its turn, as `Tag` and `PFD` do under `IPL 1`."""
    if _cell(row, key_index) or not _are_names(row) or _is_units_row(row, key_index):
        return False
    for index in range(len(row)):
        starts_a_group = _cell(second, index) and not _cell(second, index + 1)
        if starts_a_group and row[index] and _cell(row, index + 1):
            return True
    return False


def _is_merged_down(table: Table, index: int) -> bool:
    if table.formats is None:
        return False
    column = index + table.formats.first_column
    for merge in table.formats.merges:
        reaches_below = merge.top <= table.header_line < merge.bottom
        if merge.left == column and reaches_below:
            return True
    return False


def _group_rows(table: Table) -> list[Sequence[str]]:
    """The rows of groups over the header, from the nearest up. A title that stands alone at the left is not one."""
    found: list[Sequence[str]] = []
    for row in reversed(table.rows_above):
        if not any(row[1:]) or not _are_names(row) or len(row) > len(table.headers):
            break
        if found and not _groups_the_row_below(row, found[-1]):
            break
        found.append(row)
    return found


def _groups_the_row_below(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether the upper row's last group starts where one of the lower row does, as a title block's cell seldom would."""
    return bool(_cell(lower, len(upper) - 1))


def _groups(table: Table, row: Sequence[str], line: int, width: int) -> list[str]:
    """The group that each column is under. It reaches as far as it is merged, and if it is not, to the next one."""
    ends = {}
    if table.formats:
        first = table.formats.first_column
        for merge in table.formats.merges:
            if merge.top == line:
                ends[merge.left - first] = merge.right - first
    groups = []
    group = ""
    end = width
    for index in range(width):
        if _cell(row, index):
            group = row[index]
            end = ends.get(index, width)
        groups.append(group if index <= end else "")
    return groups


def _joined(group: str, name: str) -> str:
    """One header from a group and a name: `IPL 1` and `IPL Description` give `IPL 1 Description`."""
    if is_unit(name) and len(name) > 1:
        return f"{group} ({name.strip('()[] ')})"
    said = set(group.lower().split())
    words = name.split()
    while words and words[0].lower() in said:
        words.pop(0)
    return " ".join([group, *words]).strip()


@dataclass
class _HeaderJoiner:
    """Makes one header for each column from several rows."""

    table: Table
    recognise: Recognise
    qualifies: Qualifies

    def under_groups(self, above: Sequence[str], lower: Sequence[str], line: int, *, is_last: bool) -> list[str]:
        groups = _groups(self.table, above, line, max(len(above), len(lower)))
        times = Counter(lower)
        headers = []
        for group, upper, name in zip_longest(groups, above, lower, fillvalue=""):
            joined = _joined(group, name)
            does_alone = self.recognise(name) and not self.recognise(joined) and not self.qualifies(group, name)
            if not name:
                headers.append(upper)
            elif does_alone and (times[name] == 1 or not is_last):
                headers.append(name)
            else:
                headers.append(joined)
        return headers

    def with_groups_above(self, above: Sequence[str]) -> list[str]:
        """The table's headers, with their groups where those are needed to tell them apart.

        A header that will do alone stays as it is, since most such groups only decorate.
        """
        table = self.table
        groups = _groups(table, above, table.header_line - 1, len(table.headers))
        times = Counter(table.headers)
        headers = []
        for group, upper, name in zip_longest(groups, above, table.headers, fillvalue=""):
            joined = _joined(group, name)
            means_another = self.recognise(joined) not in (None, self.recognise(name))
            if not name:
                headers.append(upper)
            elif group and (times[name] > 1 or means_another):
                headers.append(joined)
            else:
                headers.append(name)
        return headers

    def qualified(self, headers: Sequence[str], row: Sequence[str], line: int) -> list[str]:
        """The headers, with their groups where those change their meaning.

        A group such as `Proposed` changes what is under it, however many rows lie between.
        """
        groups = _groups(self.table, row, line, len(headers))
        qualified = []
        for group, header in zip(groups, headers, strict=True):
            qualified.append(_joined(group, header) if self.qualifies(group, header) else header)
        return qualified
