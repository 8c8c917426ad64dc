"""What the readers of all the formats share: their limits, their base class and the alarms that they give."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import ClassVar

from alarmreg.imports.findings import Findings, Location
from alarmreg.tabular import encodings
from alarmreg.tabular.archives import Source

CHUNK_BYTES = 2**20
MAX_ALARMS = 500_000  # in one import
MAX_DEPTH = 100  # of braces, elements, folders and types inside one another
MAX_ITEM_CHARACTERS = 2**24  # of one text, start tag or property, which must be held in memory whole
MAX_KEPT_CHARACTERS = 2000  # of a path, or of a text that many alarms may inherit
MAX_ITEMS = 2_000_000  # the tags, attributes or groups that a reader must remember

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
FLAG_WORDS = {"true": True, "t": True, "1": True, "false": False, "f": False, "0": False}


class NoValue(Enum):
    """Why a setting that the file speaks of has no value."""

    COMPUTED = "computed"  # by an expression, a binding or a wire. It is not observed
    UNKNOWN = "unknown"  # it cannot be read, or contradicts the rest. A verdict does not pass it


# None means that the file does not hold the setting.
Number = float | NoValue | None
Flag = bool | NoValue | None
Value = str | float | bool | NoValue | None


@dataclass(slots=True)
class ExportedAlarm:
    """One alarm, as its control system names it."""

    place: Location
    tag: str
    condition: str
    values: Mapping[str, Value]  # by the field of a `Setting`
    full_name: str = ""  # the tag with its folders or its program, which is used if the register has it
    other_conditions: tuple[str, ...] = ()  # what else a register may call it; blank stands for no condition


class FormatReader(ABC):
    """Reads the files of one format in one import. One file may use the classes or types that another defines.

    A subclass's docstring is its section of the manual: a heading, and then the rules. A † marks what has not been
    seen in a real file.
    """

    title: ClassVar[str]
    journal_layout: ClassVar[str]  # that of the same system, which says what its numbered priorities are called

    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    @staticmethod
    @abstractmethod
    def recognises(head: str) -> bool:
        """Whether a file that starts with this text is of this format."""

    @abstractmethod
    def read(self, sources: Iterable[Source]) -> Iterator[ExportedAlarm]:
        """Every alarm in these files. It raises InputError if one is damaged or past a limit."""

    def warn_of_guessed_encoding(self, source: Source) -> None:
        if encoding := encodings.guessed_code_page(source, CHUNK_BYTES):
            message = f"The text was taken to be {encoding}. If it reads wrongly, save it as UTF-8."
            self.findings.warn(Location(source.name, 0, {}), "", message)


def number(text: str | None) -> Number:
    """A number as a program writes it."""
    if text is None or not text.strip():
        return None
    if not NUMBER.fullmatch(text.strip()):
        return NoValue.UNKNOWN
    value = float(text)
    return value if math.isfinite(value) else NoValue.UNKNOWN


def flag(text: str | None) -> Flag:
    if text is None or not text.strip():
        return None
    return FLAG_WORDS.get(text.strip().lower(), NoValue.UNKNOWN)


def negated(value: Flag) -> Flag:
    return not value if isinstance(value, bool) else value


def enabled_unless_barred(own: Flag, *others: Flag) -> Flag:
    """Whether an alarm is enabled, by its own switch and by others that must also be on.

    The worst news stands. Other switches that are on do not make up for an own switch that the file lacks.
    """
    for bad_news in (False, NoValue.UNKNOWN, NoValue.COMPUTED):
        if bad_news in (own, *others):
            return bad_news
    return own
