"""The glossary's terms, with which pages explain a word where it is shown."""

import re
from dataclasses import dataclass

from assessments.help import pages

TERM_LEVEL = 3


@dataclass(frozen=True)
class Term:
    heading: str
    names: list[str]
    meaning: str
    url: str


def terms() -> list[Term]:
    """A heading such as `Independent protection layer (IPL)` gives a term both names."""
    glossary = pages.page("glossary")
    found = []
    for section in glossary.sections:
        if section.level == TERM_LEVEL:
            names = re.split(r" \(|, ", section.heading.removesuffix(")"))
            found.append(Term(section.heading, names, section.text, f"{glossary.url}#{section.anchor}"))
    return found
