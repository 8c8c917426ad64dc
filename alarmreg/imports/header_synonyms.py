"""Reading a header: the column that it names, and the unit that it gives."""

import re
from collections.abc import Mapping, Sequence

from alarmreg.tabular.text_parsers import header_key
from alarmreg.tabular.units import is_unit

BRACKETS = re.compile(r"[(\[（［]([^()\[\]（）［］]*)[)\]）］]")
LAST_WORD_UNIT = re.compile(
    r"[\s,_/]+(?:in\s+)?(m?s|sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|days|weeks|months|years)$", re.IGNORECASE
)
TRAILING_RATE = re.compile(
    r"(?:%|(?:(?<= )1/|/|(?<![a-z])per[ _])(?:million )?[\d,. _]*(?:y|yrs?|years?|annum|h|hr|hours?))$", re.IGNORECASE
)


class HeaderSynonyms:
    """What files call each column, with a bar between and the best first. A column also goes by its own name."""

    def __init__(self, spellings: Mapping[str, str]) -> None:
        self.known: dict[str, tuple[str, int]] = {}  # the column of each spelling, and how good a name it is
        for column, texts in spellings.items():
            for rank, text in enumerate([*filter(None, texts.split("|")), column]):
                self.known.setdefault(_key(text), (column, rank))

    def column_of(self, header: str) -> str | None:
        found = self._match(header)
        return found[0] if found else None

    def rivals(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """For each column that these headers have, the places of those that name it best."""
        matches = {}  # by place: the column, and how good a name for it the header is
        for index, header in enumerate(headers):
            if match := self._match(header):
                matches[index] = match
        best_ranks = dict(sorted(matches.values(), reverse=True))
        rivals = {}
        for column, rank in best_ranks.items():
            rivals[column] = [index for index in matches if matches[index] == (column, rank)]
        return rivals

    def places(self, headers: Sequence[str]) -> dict[str, int]:
        return {column: places[0] for column, places in self.rivals(headers).items()}

    def _match(self, header: str) -> tuple[str, int] | None:
        """The column that a header names, and the rank of that spelling.

        A unit, a plural or a language in brackets is no part of the name, nor is a time's unit as its last word.
        """
        bare = BRACKETS.sub("", header).strip()
        for key in (_key(header), _key(bare), header_key(header), header_key(bare)):
            if key in self.known:
                return self.known[key]
        if rated := self.known.get(header_key(TRAILING_RATE.sub("", bare))):
            return rated
        timed = self.known.get(header_key(LAST_WORD_UNIT.sub("", bare)))
        return timed if timed and timed[0].endswith(("_s", "_min", "_months")) else None


def _key(header: str) -> str:
    """A header's key, with its question mark: `IPL?` can name another column than `IPL`."""
    return header_key(header) + ("?" if header.endswith("?") else "")


def unit_of(header: str) -> str:
    """A header's unit: what it has in brackets, or else a last word that is a time, a rate or a percent sign."""
    bracketed: list[str] = [text.strip() for text in BRACKETS.findall(header)]
    bare = BRACKETS.sub("", header).strip()
    trailing: list[str] = TRAILING_RATE.findall(bare) or LAST_WORD_UNIT.findall(bare)
    units = [text for text in bracketed if is_unit(text)] or trailing or bracketed
    return units[-1].replace("_", " ") if units else ""
