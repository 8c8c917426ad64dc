"""The catalogue of methods, and the decorator that checks a function's inputs and enters it there."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, ParamSpec, TypeVar

from pydantic import ValidationError, create_model

from hrmodels.errors import InvalidInputError
from hrmodels.fields import MAX_ITEMS, Record, Result, Standing

P = ParamSpec("P")
R = TypeVar("R", bound=Result)

Family = Literal["time", "therp", "spar-h", "hcr", "bridges", "layers", "comparison", "custom"]
FAMILIES: dict[Family, str] = {
    "time": "Time",
    "therp": "THERP and the critical cue",
    "spar-h": "SPAR-H and its aids",
    "hcr": "Human cognitive reliability",
    "bridges": "Screening, practice and drills",
    "layers": "Hardware and scenarios",
    "comparison": "HEART, CREAM and SLIM",
    "custom": "Your own tables and networks",
}


@dataclass(frozen=True)
class Method:
    """All that a page or a schema needs to know. `headline` names the output that answers the method's question."""

    name: str
    title: str
    family: Family
    summary: str
    source: str
    version: str
    standing: Standing
    input_model: type[Record]
    result_model: type[Result]
    headline: str
    example: Mapping[str, Any]
    formula: Callable[..., Result]

    def check(self, inputs: object) -> Record:
        """Check each input against the input model. Only the formula knows whether they fit together."""
        try:
            return self.input_model.model_validate(inputs)
        except ValidationError as error:
            raise InvalidInputError.from_pydantic(error) from None

    def run(self, inputs: object) -> Result:
        """Check the inputs against the input model, then calculate."""
        return self.formula(**vars(self.check(inputs)))


METHODS: dict[str, Method] = {}


def method(
    name: str, *, title: str, family: Family, source: str, headline: str, example: Mapping[str, Any]
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Register a formula. Its signature becomes the input model, and its docstring's first paragraph the summary."""

    def register(formula: Callable[P, R]) -> Callable[P, R]:
        signature = inspect.signature(formula)
        result_model = signature.return_annotation
        entry = METHODS[name] = Method(
            name=name,
            title=title,
            family=family,
            summary=" ".join((inspect.getdoc(formula) or title).partition("\n\n")[0].split()),
            source=source,
            version=result_model.model_fields["version"].default,
            standing=result_model.model_fields["standing"].default,
            input_model=_input_model(f"{result_model.__name__}Inputs", signature),
            result_model=result_model,
            headline=headline,
            example=example,
            formula=formula,
        )

        @functools.wraps(formula)
        def checked(**inputs: Any) -> Any:
            return entry.run(inputs)

        return checked  # type: ignore[return-value]  # P is keyword-only, which a ParamSpec cannot say

    return register


def _input_model(name: str, signature: inspect.Signature) -> type[Record]:
    fields: dict[str, Any] = {}
    for parameter in signature.parameters.values():
        is_required = parameter.default is parameter.empty
        fields[parameter.name] = (parameter.annotation, ... if is_required else parameter.default)
    return create_model(name, __base__=Record, **fields)


def evaluate(name: str, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Run a method by name and return its result ready for JSON. Raises only `InvalidInputError`, a `ValueError`.

    >>> evaluate("hardware-pfd", {"failures_per_year": 0.1, "test_interval_years": 1})["pfd"]
    0.05
    >>> evaluate("hardware-pfd", {"failures_per_year": 0.1})
    Traceback (most recent call last):
    hrmodels.errors.InvalidInputError: test_interval_years: is required
    """
    if not isinstance(name, str) or name not in METHODS:
        asked = ascii(name[:40]) if isinstance(name, str) else "of that name"
        raise InvalidInputError({"method": f"there is no method {asked}; choose from {', '.join(METHODS)}"})
    if not isinstance(inputs, Mapping) or len(inputs) > MAX_ITEMS:
        raise InvalidInputError({"inputs": f"should be a mapping of at most {MAX_ITEMS} names to values"})
    return METHODS[name].run(inputs).model_dump(mode="json")
