"""The manual's pages and its table of contents. Each is read once in a process."""

from dataclasses import dataclass
from functools import cache

from django.conf import settings

from assessments.help import tables
from assessments.help.rendering import FRONT_PAGE, Section, page_url, render


@dataclass(frozen=True)
class Page:
    name: str
    sections: list[Section]

    @property
    def title(self) -> str:
        return self.sections[0].heading

    @property
    def url(self) -> str:
        return page_url(self.name)

    @property
    def main_sections(self) -> list[Section]:
        return [section for section in self.sections if section.level == 2]


@dataclass(frozen=True)
class Entry:
    """A line of the table of contents."""

    title: str
    url: str


@cache
def page_names() -> list[str]:
    names = []
    for file in sorted(settings.MANUAL_FOLDER.rglob("*.md")):
        names.append(file.relative_to(settings.MANUAL_FOLDER).with_suffix("").as_posix())
    return names


def written_text(name: str) -> str:
    return (settings.MANUAL_FOLDER / f"{name}.md").read_text(encoding="utf-8")


def full_text(name: str) -> str:
    return tables.fill_in(written_text(name))


@cache
def page(name: str) -> Page:
    return Page(name, render(name, full_text(name)))


@cache
def contents() -> dict[str, list[Entry]]:
    """The front page is the table of contents: each of its sections is a part, with the pages that it links to."""
    entry_at = {}
    for name in page_names():
        first_line = written_text(name).partition("\n")[0]
        entry_at[page_url(name)] = Entry(first_line.removeprefix("# "), page_url(name))

    parts = {}
    for section in page(FRONT_PAGE).main_sections:
        parts[section.heading] = [entry_at[link] for link in section.links if link in entry_at]
    return parts


def part_of(name: str) -> str:
    """The part of the contents that lists a page. For the front page it is the first."""
    for part, entries in contents().items():
        if page_url(name) in [entry.url for entry in entries]:
            return part
    return next(iter(contents()))
