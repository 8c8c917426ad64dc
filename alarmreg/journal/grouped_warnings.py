"""The warnings of many files, with each kind said once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from alarmreg.common.formatting import pluralize_count
from alarmreg.journal.reading import Summary
from alarmreg.journal.reading.build_events import UNKNOWN_WORDS, unknown_words_warning

# What differs between warnings of one kind. A quoted header or a console's name makes another kind.
DETAIL = re.compile(r"(?P<kept>^Console [^:]*:|'[^' ][^']*'(?!\w))|, as in .*|\(lines? [^)]*\)|\d[\d,.]*( \w+)?")
LIKEWISE = re.compile(r" Likewise ([\d,]+) more times?\.$")
ROWS = re.compile(r"^(?:In|Rejected) ([\d,]+) rows? ")


def warnings_of_files(summaries: Sequence[Summary], *, always_named: bool = False) -> list[str]:
    """The warnings of several files, grouped by kind.

    Each file's own summary still has all of its warnings.
    """
    is_named = always_named or len(summaries) > 1
    with_words = [summary for summary in summaries if summary.unknown_words]
    notes = []
    for summary in summaries:
        for text in summary.warnings:
            if len(with_words) < 2 or UNKNOWN_WORDS not in text:
                notes.append((summary.name if is_named else "", text))
    warnings = group_warnings(notes)
    if len(with_words) > 1:
        words = Counter[str]()
        rows = 0
        for summary in with_words:
            words += Counter(summary.unknown_words)
            rows += sum(summary.used.values())
        warnings.insert(0, f"In {len(with_words)} files, {unknown_words_warning(words, rows)}")
    return warnings


def group_warnings(notes: Iterable[tuple[str, str]]) -> list[str]:
    """One warning of each kind, from pairs of place and text. The first is given in full, and the rest are counted."""
    kinds = defaultdict(list)
    for place, text in notes:
        kinds[_kind_of(text)].append((place, text))
    return [_with_count(alike) for alike in kinds.values()]


def _kind_of(warning: str) -> str:
    """The warning without the details in which those of one kind differ."""
    return DETAIL.sub(lambda found: found["kept"] or "", LIKEWISE.sub("", warning))


def _with_count(alike: Sequence[tuple[str, str]]) -> str:
    place, text = alike[0]
    first = f"{place}: {text}" if place else text
    if len(alike) == 1:
        return first
    more = len(alike) - 1 + _total(LIKEWISE, alike)
    if more == len({place for place, _ in alike}) - 1:
        count = f"Likewise in {pluralize_count(more, 'more file')}"
    else:
        count = f"Likewise {pluralize_count(more, 'more time')}"
    if rows := _total(ROWS, alike):
        count += f", with {pluralize_count(rows, 'row')} in all"
    return f"{first} {count}."


def _total(number: re.Pattern[str], notes: Sequence[tuple[str, str]]) -> int:
    total = 0
    for _, text in notes:
        if match := number.search(text):
            total += int(match[1].replace(",", ""))
    return total
