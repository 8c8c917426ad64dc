"""A search of the manual. It is small enough to be read through for each question."""

import re
from dataclasses import dataclass

from assessments.help import pages
from assessments.help.rendering import FRONT_PAGE, Section

MAX_WORDS = 12
MAX_RESULTS = 30
EXCERPT_BEFORE = 80  # characters
EXCERPT_LENGTH = 260

# What a match is worth. Repeats in the text count a little, so that a long table does not win by its length.
IN_HEADING = 10
IN_PAGE_TITLE = 4
AS_A_PHRASE = 6
MAX_FOR_REPEATS = 3

FILLER_WORDS = {"a", "an", "the", "how", "what", "why", "do", "does", "i", "is", "to", "of", "my", "can", "mean"}
ENDING = re.compile(r"(?<=\w{4})(ing|ed|es|s|e)$")


@dataclass(frozen=True)
class Result:
    page: pages.Page
    section: Section
    score: int
    excerpt: list[str]  # plain and matching text in turn, beginning with plain

    @property
    def url(self) -> str:
        return f"{self.page.url}#{self.section.anchor}"


def search(question: str) -> list[Result]:
    """The sections that have every word of the question, the best first."""
    patterns = _word_patterns(question)
    if not patterns:
        return []
    results = []
    for name in pages.page_names():
        if name == FRONT_PAGE:
            continue
        page = pages.page(name)
        for section in page.sections:
            if score := _score(page, section, patterns):
                if question.strip().lower() in f"{section.heading} {section.text}".lower():
                    score += AS_A_PHRASE
                results.append(Result(page, section, score, _excerpt(section.text, patterns)))
    results.sort(key=lambda result: -result.score)
    return results[:MAX_RESULTS]


def _word_patterns(question: str) -> list[re.Pattern[str]]:
    """A pattern for each word that fits its other forms too: `shelving` finds `shelved`."""
    words = re.findall(r"\w+", question.lower())[:MAX_WORDS]
    meaningful = [word for word in words if word not in FILLER_WORDS]
    patterns = []
    for word in meaningful or words:
        stem = ENDING.sub("", word)
        patterns.append(re.compile(rf"(?<![^\W_]){re.escape(stem)}\w*", re.IGNORECASE))
    return patterns


def _score(page: pages.Page, section: Section, patterns: list[re.Pattern[str]]) -> int:
    """It is 0 unless every word is in the section or in its page's title, and at least one is in the section."""
    in_section = 0
    in_title = 0
    for pattern in patterns:
        here = min(len(pattern.findall(section.text)), MAX_FOR_REPEATS)
        if pattern.search(section.heading):
            here += IN_HEADING
        if pattern.search(page.title):
            in_title += IN_PAGE_TITLE
        elif not here:
            return 0
        in_section += here
    return in_section + in_title if in_section else 0


def _excerpt(text: str, patterns: list[re.Pattern[str]]) -> list[str]:
    any_word = re.compile("(" + "|".join(pattern.pattern for pattern in patterns) + ")", re.IGNORECASE)
    first = any_word.search(text)
    start = 0
    if first and first.start() > EXCERPT_BEFORE:
        start = text.rfind(" ", 0, first.start() - EXCERPT_BEFORE) + 1
    end = text.find(" ", start + EXCERPT_LENGTH)

    excerpt = text[start:] if end < 0 else text[start:end] + " …"
    if start:
        excerpt = "… " + excerpt
    return any_word.split(excerpt)
