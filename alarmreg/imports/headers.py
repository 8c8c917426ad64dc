"""Which column each header of a table stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from alarmreg.imports.schema import EXTRA, EXTRA_SUFFIX, LEFT_OUT, TableSchema, normalize_header

AFFECTS_VERDICT = re.compile(
    r"delay|\blag\b|debounce|spar.?h|pfd|rrf|t99|(safety|dead|action|response|filter).?time|proof.?test", re.IGNORECASE
)
REPEAT = re.compile(r" #\d+$")
NEW = re.compile(r"(?<![a-z])(new|proposed|revised|recommended|rationali[sz]ed|future|final)(?![a-z])", re.IGNORECASE)
OLD = re.compile(r"(?<![a-z])(existing|current|old|previous|original|present)(?![a-z])", re.IGNORECASE)
EXPORT_HEADERS = {"tag", "condition", "time_to_respond_min", "claim_status", "spar_h_diagnosis"}


class Headers:
    """The headers of one table, matched to the columns of a schema.

    `names` has the column of each header, or EXTRA or LEFT_OUT. Of `rivals` for a column, the first has it so far.
    """

    def __init__(self, texts: Sequence[str], schema: TableSchema, mapping: Mapping[str, str]) -> None:
        self.schema = schema
        self.texts = _distinct(texts)
        self.is_export = set(texts) >= EXPORT_HEADERS
        self.mapping = {normalize_header(header): name for header, name in mapping.items()}
        if self.is_export:  # however a site reads "Priority" elsewhere, an export means by it what the product does
            self.mapping = {}
        self.names = self._names()
        self.rivals: dict[str, list[int]] = {}
        for name, places in self._candidates().items():
            self.rivals[name] = [index for index in places if self.is_mapped(index)] or places
            for index in places:
                self.names[index] = EXTRA
            self.assign(name, self.rivals[name][0])

    @property
    def targets(self) -> list[tuple[str, str]]:
        return list(zip(self.texts, self.names, strict=True))

    @property
    def places(self) -> dict[str, int]:
        """The place of each column that the table has."""
        places = {}
        for index, name in enumerate(self.names):
            if name not in (EXTRA, LEFT_OUT):
                places[name] = index
        return places

    @property
    def by_column(self) -> dict[str, str]:
        return {name: self.texts[index] for name, index in self.places.items()}

    @property
    def has_key(self) -> bool:
        return self.schema.key in self.names

    @property
    def lacking(self) -> list[str]:
        """The needed columns that no header names."""
        needed = (self.schema.key, *self.schema.needed)
        return [name for name in needed if name not in self.names]

    @property
    def is_complete(self) -> bool:
        is_data = self.schema.is_data
        return not self.lacking and (is_data is None or is_data(self.places))

    def assign(self, name: str, index: int) -> None:
        """Let this header have the column. One that had it becomes an extra field."""
        for other_index, other in enumerate(self.names):
            if other == name:
                self.names[other_index] = EXTRA
        self.names[index] = name

    def is_mapped(self, index: int) -> bool:
        return normalize_header(self.texts[index]) in self.mapping

    def extra_name(self, header: str) -> str:
        """The name of the extra field for this header, which must not pass for a column when it is exported."""
        name = self.schema.vocabulary.column_of(header)
        is_mistakable = name is not None and (name not in self.schema.plain_extras or header == name)
        return f"{header}{EXTRA_SUFFIX}" if is_mistakable and not header.endswith(EXTRA_SUFFIX) else header

    def is_suspect(self, header: str) -> bool:
        """Whether an extra field that nobody chose to be one nearly names a column that bears on a verdict."""
        is_chosen = normalize_header(header) in self.mapping or header.endswith(EXTRA_SUFFIX)
        return not is_chosen and bool(AFFECTS_VERDICT.search(header))

    def _names(self) -> list[str]:
        names = [self._column_of(header) for header in self.texts]
        for name, places in self.schema.fallbacks.rivals(self.texts).items():
            if name not in names and names[places[0]] == EXTRA and not self.is_mapped(places[0]):
                names[places[0]] = name
        if self.schema.rename:
            renamed = self.schema.rename(self.texts, names)
            for index, name in enumerate(renamed):
                if not self.is_mapped(index):
                    names[index] = name
        return names

    def _column_of(self, header: str) -> str:
        if normalize_header(header) in self.mapping:
            return self.mapping[normalize_header(header)]
        return self.schema.recognise(REPEAT.sub("", header)) or EXTRA

    def _candidates(self) -> dict[str, list[int]]:
        """For each column, the places of the headers that may be it.

        `New Setpoint` may be the setpoint. `Old Setpoint` is only a rival to one that may.
        """
        candidates = defaultdict(list)
        for index, name in enumerate(self.names):
            if name not in (EXTRA, LEFT_OUT):
                candidates[name].append(index)
        for word in (NEW, OLD):
            for index, header in enumerate(self.texts):
                if self._is_unclaimed(index) and word.search(header):
                    revised = self.schema.recognise(word.sub("", header).strip())
                    if revised in self.schema.revisable and (word is NEW or revised in candidates):
                        candidates[revised].append(index)
        return candidates

    def _is_unclaimed(self, index: int) -> bool:
        """Whether the header names no column, and nobody has said that it is to be an extra field."""
        return self.names[index] == EXTRA and not self.is_mapped(index) and not self.is_export


def _distinct(texts: Sequence[str]) -> list[str]:
    """The headers, made unique.

    A blank header goes by its place, and a repeated one by its count, so that each can be mapped.
    """
    seen = Counter[str]()
    headers = []
    for index, text in enumerate(texts, 1):
        header = " ".join(text.split()) or f"Column {index}"
        seen[header] += 1
        headers.append(header if seen[header] == 1 else f"{header} #{seen[header]}")
    return headers
