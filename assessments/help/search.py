"""A search of the manual. It is small enough to be read through for each question."""

import math
import re
from dataclasses import dataclass

from assessments.help import pages
from assessments.help.rendering import FRONT_PAGE, Section

MAX_WORDS = 12
MAX_RESULTS = 20
EXCERPT_BEFORE = 80  # characters
EXCERPT_LENGTH = 260

# What a match is worth. Repeats in the text count a little, so that a long table does not win by its length.
MAX_FOR_REPEATS = 3
IN_HEADING = 6
IN_PAGE_TITLE = 2

# What a section's score is multiplied by.
WITH_EVERY_WORD = 3
AS_A_PHRASE = 1.5

FILLER_WORDS = {"a", "an", "the", "how", "what", "why", "do", "does", "i", "is", "to", "of", "my", "can", "mean"}
ENDING = re.compile(r"(?<=\w{4})(ing|ed|es|s|e)$")


@dataclass(frozen=True)
class Result:
    page: pages.Page
    section: Section
    score: float
    excerpt: list[str]  # plain and matching text in turn, beginning with plain

    @property
    def url(self) -> str:
        return f"{self.page.url}#{self.section.anchor}"


def search(question: str) -> list[Result]:
    """The sections that have any word of the question, the best first. A rare word counts for more than a common one."""
    patterns = _word_patterns(question)
    sections = _all_sections()
    rarities = [_rarity(pattern, sections) for pattern in patterns]
    phrase = question.strip().lower()

    results = []
    for page, section in sections:
        worths = [_worth(pattern, page, section) for pattern in patterns]
        if not any(worths):
            continue
        score = sum(worth * rarity for worth, rarity in zip(worths, rarities, strict=True))
        if all(worths):
            score *= WITH_EVERY_WORD
        if phrase in f"{section.heading} {section.text}".lower():
            score *= AS_A_PHRASE
        results.append(Result(page, section, score, _excerpt(section.text, patterns)))
    results.sort(key=lambda result: -result.score)
    return results[:MAX_RESULTS]


def _all_sections() -> list[tuple[pages.Page, Section]]:
    sections = []
    for name in pages.page_names():
        if name != FRONT_PAGE:
            page = pages.page(name)
            sections += [(page, section) for section in page.sections]
    return sections


def _word_patterns(question: str) -> list[re.Pattern[str]]:
    """A pattern for each word that fits its other forms too: `shelving` finds `shelved`."""
    words = re.findall(r"\w+", question.lower())[:MAX_WORDS]
    meaningful = [word for word in words if word not in FILLER_WORDS]
    patterns = []
    for word in meaningful or words:
        stem = ENDING.sub("", word)
        patterns.append(re.compile(rf"(?<![^\W_]){re.escape(stem)}\w*", re.IGNORECASE))
    return patterns


def _rarity(pattern: re.Pattern[str], sections: list[tuple[pages.Page, Section]]) -> float:
    with_the_word = sum(1 for _, section in sections if pattern.search(section.text))
    return math.log(1 + len(sections) / (1 + with_the_word))


def _worth(pattern: re.Pattern[str], page: pages.Page, section: Section) -> int:
    """What one word is worth in a section. It is 0 if the section lacks it."""
    worth = min(len(pattern.findall(section.text)), MAX_FOR_REPEATS)
    if pattern.search(section.heading):
        worth += IN_HEADING
    if worth and pattern.search(page.title):
        worth += IN_PAGE_TITLE
    return worth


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
