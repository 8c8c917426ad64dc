"""Reading a header: the column that it names, and the unit that it gives."""

import re
from collections.abc import Mapping, Sequence

from alarmreg.tabular.cells import header_key

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
LAST_WORD_UNIT = re.compile(
    r"[\s,_/]+(?:in\s+)?(m?s|sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|days|weeks|months|years)$", re.IGNORECASE
)


class Vocabulary:
    """What files call each column, with a bar between and the best first. A column also goes by its own name."""

    def __init__(self, spellings: Mapping[str, str]) -> None:
        self.known: dict[str, tuple[str, int]] = {}  # the column of each spelling, and how good a name it is
        for column, texts in spellings.items():
            for rank, text in enumerate([*filter(None, texts.split("|")), column]):
                self.known.setdefault(header_key(text), (column, rank))

    def column_of(self, header: str) -> str | None:
        found = self._match(header)
        return found[0] if found else None

    def rivals(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """For each column that these headers have, the places of those that name it best."""
        found = {at: match for at, header in enumerate(headers) if (match := self._match(header))}
        best = dict(sorted(found.values(), reverse=True))
        return {column: [at for at in found if found[at] == (column, rank)] for column, rank in best.items()}

    def places(self, headers: Sequence[str]) -> dict[str, int]:
        return {column: places[0] for column, places in self.rivals(headers).items()}

    def _match(self, header: str) -> tuple[str, int] | None:
        """A unit, a plural or a language in brackets is no part of the name, nor is a time's unit as its last word."""
        bare = BRACKETS.sub("", header).strip()
        if found := self.known.get(header_key(header)) or self.known.get(header_key(bare)):
            return found
        timed = self.known.get(header_key(LAST_WORD_UNIT.sub("", bare)))
        return timed if timed and timed[0].endswith(("_s", "_min", "_months")) else None


def unit_of(header: str) -> str:
    """What it has in its last brackets, or else a last word that is a length of time."""
    found: list[str] = BRACKETS.findall(header) or LAST_WORD_UNIT.findall(header)
    return found[-1].strip() if found else ""
