"""The rules by which a unit's mode is derived from rows that its journal already has. Plain data."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

MAX_RULES = 100
MAX_TEXT_LENGTH = 200

Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=MAX_TEXT_LENGTH)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TEXT_LENGTH)]
RuleEvent = Literal["any", "alarm", "return"]


class ModeRule(BaseModel):
    """That a certain row of the journal means that the unit has entered a mode. A blank part matches any row."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    mode: Name = Field(title="Mode")
    tag: Name = Field(title="Tag")
    event: RuleEvent = Field("any", title="Event", description="Any row, an alarm coming, or its return.")
    condition: Text = Field("", title="Condition")
    value: Text = Field("", title="Value", description="The whole of the row's value. 1 and 1.0 are the same.")
    text: Text = Field("", title="Text", description="Whole words in the row's description.")

    @model_validator(mode="after")
    def check_that_it_chooses(self) -> Self:
        if self.event == "any" and not (self.condition or self.value or self.text):
            raise ValueError(
                "give a condition, a value, a text or an event, or every row of the tag would mean this mode"
            )
        return self
