"""Which column each header of a table stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from alarmreg.imports.columns import EXTRA, EXTRA_SUFFIX, LEFT_OUT, Columns, spelling

WEIGHTY = re.compile(
    r"delay|\blag\b|debounce|spar.?h|pfd|rrf|t99|(safety|dead|action|response|filter).?time|proof.?test", re.IGNORECASE
)
REPEAT = re.compile(r" #\d+$")
MARKS_OF_AN_EXPORT = {"tag", "condition", "time_to_respond_min", "claim_status", "spar_h_diagnosis"}


class Headers:
    """`targets` has each header with its column, EXTRA or LEFT_OUT. `doubts` are what only a mapping can settle."""

    def __init__(self, texts: Sequence[str], columns: Columns, mapping: Mapping[str, str]) -> None:
        self.columns, self.doubts = columns, list[str]()
        # However a site reads "Priority" in its own workbooks, an export means by it what the product does.
        self.mapping = {} if set(texts) >= MARKS_OF_AN_EXPORT else {spelling(h): c for h, c in mapping.items()}
        headers = _distinct(texts)
        rivals = defaultdict(list)
        for header in headers:
            rivals[self._column_of(header)].append(header)
        chosen = {self._owner(column, own): column for column, own in rivals.items() if column not in (EXTRA, LEFT_OUT)}
        self.targets = [(h, chosen.get(h, LEFT_OUT if h in rivals[LEFT_OUT] else EXTRA)) for h in headers]
        self.by_column = {column: header for header, column in chosen.items()}

    @property
    def has_key(self) -> bool:
        return self.columns.key in self.by_column

    def extra_name(self, header: str) -> str:
        """An extra field's name must not pass for a column when it is exported."""
        return f"{header}{EXTRA_SUFFIX}" if self.columns.recognise(header) else header

    def is_suspect(self, header: str) -> bool:
        """Whether an extra field that nobody chose to be one names a column twice, or nearly names one."""
        chosen = spelling(header) in self.mapping or header.endswith(EXTRA_SUFFIX)
        return not chosen and bool(self.columns.recognise(header) or WEIGHTY.search(header))

    def _column_of(self, header: str) -> str:
        if spelling(header) in self.mapping:
            return self.mapping[spelling(header)]
        return self.columns.recognise(REPEAT.sub("", header)) or EXTRA

    def _owner(self, column: str, headers: list[str]) -> str:
        """Of two that name one column, a mapped one wins, then the product's own. The other is an extra field."""
        mapped = [header for header in headers if spelling(header) in self.mapping]
        exact = [header for header in headers if spelling(REPEAT.sub("", header)) == spelling(column)]
        best = mapped or exact or headers
        if len(best) > 1:
            self.doubts.append(f"Both {best[0]!r} and {best[1]!r} could be the {column}. Map or rename one.")
        return best[0]


def _distinct(texts: Sequence[str]) -> list[str]:
    """A blank header goes by its place, and a repeated one by its count, so that each can be mapped."""
    seen, headers = Counter[str](), []
    for at, text in enumerate(texts, 1):
        header = " ".join(text.split()) or f"Column {at}"
        seen[header] += 1
        headers.append(header if seen[header] == 1 else f"{header} #{seen[header]}")
    return headers
