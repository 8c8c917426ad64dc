"""What inputs and results are made of: checked quantities, labelled choices and the base models."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler
from pydantic.fields import FieldInfo

# The outer limits lie far beyond any plant. They are there so that no formula can overflow.
MAX_MINUTES = 10_000_000
MAX_ITEMS = 100
# Keeps a figure that sits exactly on a limit from falling over it through binary rounding.
ROUNDING = 1e-12


def label(title: str, description: str | None = None) -> Any:
    """What a form or a table calls a field, and the help beside it."""
    return Field(title=title, description=description)


def _not_text_or_flag(value: object) -> object:
    if isinstance(value, bool | str | bytes):
        raise ValueError("should be a whole number")
    return value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Probability = Annotated[Number, Field(ge=0, le=1)]
Probabilities = Annotated[tuple[Probability, ...], Field(max_length=MAX_ITEMS)]
Minutes = Annotated[Number, Field(ge=0, le=MAX_MINUTES)]
TypicalMinutes = Annotated[Number, Field(ge=0.001, le=MAX_MINUTES)]
# What is left after subtracting, which is negative where there is too little time.
NetMinutes = Annotated[Number, Field(ge=-4 * MAX_MINUTES, le=MAX_MINUTES)]
Seconds = Annotated[Number, Field(ge=0, le=MAX_MINUTES)]
PerYear = Annotated[Number, Field(ge=0, le=1_000_000)]
# Goes after a count's limits. Strict mode would refuse 20.0, which is how a spreadsheet hands over 20.
WHOLE = BeforeValidator(_not_text_or_flag)

AvailableMin = Annotated[
    NetMinutes,
    label(
        "Available time (min)",
        "What the timeline leaves for noticing the alarm and deciding what to do. Zero or less means certain failure.",
    ),
]
ActionTimeMin = Annotated[
    Minutes, label("Action time (min)", "From deciding to act until the action is complete, with any walk or stroke.")
]
DeadTimeMin = Annotated[
    Minutes,
    label(
        "Dead time (min)",
        "The longest that the alarm may wait for attention: 1 with two operators always present, 2 with one, "
        "5 if that one steps out briefly, 10 or more if they go into the plant.",
    ),
]


@dataclass(frozen=True)
class Level:
    """One option of a choice. `value` is the number that it stands for, where it stands for one."""

    label: str
    description: str
    value: float | None = None


class Levels(Mapping[str, Level]):
    """The options of a choice, in the order to offer them. Annotates a `Literal` with the same names."""

    def __init__(self, levels: Mapping[str, Level] | None = None, /, **named: Level) -> None:
        self._levels = {**(levels or {}), **named}

    def __getitem__(self, name: str) -> Level:
        return self._levels[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._levels)

    def __len__(self) -> int:
        return len(self._levels)

    def __hash__(self) -> int:
        return hash(frozenset(self._levels.items()))

    def value(self, name: str) -> float:
        value = self._levels[name].value
        if value is None:
            raise LookupError(f"the level {name!r} stands for no number")
        return value

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "x-levels": {name: dict(vars(level)) for name, level in self.items()}}


def levels_of(field: FieldInfo) -> Levels:
    """The labelled options of a model's field; empty unless it is a choice.

    >>> from hrmodels import ActionFactors
    >>> levels_of(ActionFactors.model_fields["stress"])["high"].value
    2
    """
    return next((item for item in field.metadata if isinstance(item, Levels)), Levels())


Standing = Literal["paper", "second-hand", "inferred", "unverified"]
STANDINGS = Levels(
    {
        "paper": Level("Paper", "The constants were read in the paper that the method cites."),
        "second-hand": Level("Second-hand", "The constants come from secondary sources, not the standard itself."),
        "inferred": Level("Inferred", "The constants were fitted to the figures that a paper prints."),
        "unverified": Level("Unverified", "No source was opened for at least one of the constants."),
    }
)
Version = Annotated[str, label("Method version")]
ConstantsStanding = Annotated[Standing, label("Standing of the constants"), STANDINGS]


class Record(BaseModel):
    """An immutable group of fields. Validators are built on first use, which keeps the import light."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Result(Record):
    """What every method returns. A subclass adds the outputs, and gives its version and standing as defaults.

    Where the standing depends on the inputs, the default is the weakest that it can be.
    """

    working: Annotated[tuple[str, ...], label("Working", "Each formula with its numbers, to be checked by hand.")]
    version: Version
    standing: ConstantsStanding
