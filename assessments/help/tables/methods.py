"""Each method's entry in the manual, from its docstring and its input model."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel

from assessments.help.tables.markdown import code, docstring, table
from assessments.reports.sections.terms_and_methods import REFERENCES
from hrmodels import FAMILIES, METHODS, STANDINGS, Levels, Method, levels_of


def standings() -> str:
    return table(("Standing", "Meaning"), [(code(name), level.description) for name, level in STANDINGS.items()])


def sources() -> str:
    return "\n".join(f"- {reference}" for reference in REFERENCES)


def entries() -> str:
    parts = []
    for family, title in FAMILIES.items():
        parts.append(f"## {title}")
        parts += [_entry(method) for method in METHODS.values() if method.family == family]
    return "\n\n".join(parts)


def _entry(method: Method) -> str:
    choices = "\n\n".join(_choices(method.input_model))
    provenance = f"Name: {code(method.name)}. Standing: {code(method.standing)}. Source: {method.source}."
    parts = [f"### {method.title}", *_explanation(method), choices, provenance]
    return "\n\n".join(filter(None, parts))


def _explanation(method: Method) -> list[str]:
    """The docstring's paragraphs, without its example and without its source, which the catalogue has too."""
    text = docstring(method.formula).partition(">>>")[0]
    return [paragraph.partition("Source:")[0].rstrip() for paragraph in text.split("\n\n")]


def _choices(model: type[BaseModel], group_title: str = "") -> Iterator[str]:
    """A table of the model's choices, and one for each of its groups. Choices with the same levels share a row."""
    titles_by_levels = defaultdict(list)
    for field in model.model_fields.values():
        if levels := levels_of(field):
            titles_by_levels[_in_words(levels)].append(str(field.title))
    if titles_by_levels:
        rows = [(", ".join(titles), words) for words, titles in titles_by_levels.items()]
        yield table((group_title or "Input", "Levels"), rows)

    for field in model.model_fields.values():
        for group in _models_in(field.annotation):
            yield from _choices(group, str(field.title))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _in_words(levels: Levels) -> str:
    """Each level with its value. One that has no value where the others do is explained after the list."""
    has_values = any(level.value is not None for level in levels.values())
    items = []
    explanations = []
    for level in levels.values():
        if level.value is not None:
            items.append(f"{level.label} **{level.value:.4g}**")
        elif has_values:
            explanations.append(f"*{level.label}* has no value. {level.description}")
        else:
            items.append(level.label)
    return " ".join([" · ".join(items) + ("." if explanations else ""), *explanations])
