"""Markdown to HTML, in sections. Links and anchors are written as they work in the repository, and are mapped here."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass

from django.templatetags.static import static
from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

FRONT_PAGE = "index"
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Section:
    """A heading and all that stands between it and the next."""

    level: int
    heading: str
    anchor: str
    html: str
    text: str  # without the heading and without markup
    links: tuple[str, ...]


def page_url(name: str) -> str:
    return reverse("help") if name == FRONT_PAGE else reverse("help-page", args=[name])


def render(name: str, markdown: str) -> list[Section]:
    """The sections of the page `name`, such as `guides/workshop`. The page must begin with its title."""
    sections = []
    anchors_used: Counter[str] = Counter()
    for tokens in _split_at_headings(MARKDOWN.parse(markdown)):
        opening, title, _, *body = tokens
        heading = _plain_text([title])
        anchor = _new_anchor(heading, anchors_used)
        opening.attrSet("id", anchor)
        links = _map_addresses(name, tokens)
        _align_by_class(tokens)
        html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
        sections.append(Section(int(opening.tag[1]), heading, anchor, html, _plain_text(body), tuple(links)))
    return sections


def _split_at_headings(tokens: list[Token]) -> list[list[Token]]:
    groups: list[list[Token]] = []
    for token in tokens:
        if token.type == "heading_open":
            groups.append([])
        groups[-1].append(token)
    return groups


def anchor_of(heading: str) -> str:
    """The anchor that code hosts give a heading, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _new_anchor(heading: str, used: Counter[str]) -> str:
    anchor = anchor_of(heading)
    repeats = used[anchor]
    used[anchor] += 1
    return f"{anchor}-{repeats}" if repeats else anchor


def _plain_text(tokens: list[Token]) -> str:
    pieces = []
    for token in tokens:
        if token.children is None:
            pieces.append(token.content)
        for child in token.children or ():
            if child.type in ("text", "code_inline"):
                pieces.append(child.content)
            elif child.type == "softbreak":
                pieces.append(" ")
        pieces.append(" ")
    return " ".join("".join(pieces).split())


def _map_addresses(name: str, tokens: list[Token]) -> list[str]:
    """Point links and pictures at the site's own addresses, and return the links."""
    folder = posixpath.dirname(name)
    links = []
    for token in tokens:
        for child in token.children or ():
            if child.type == "link_open":
                link = _link_url(name, str(child.attrs["href"]))
                child.attrSet("href", link)
                links.append(link)
            elif child.type == "image":
                file = posixpath.normpath(posixpath.join(folder, str(child.attrs["src"])))
                child.attrSet("src", static(f"help/{file}"))
    return links


def _link_url(name: str, written: str) -> str:
    file, hash_sign, anchor = written.partition("#")
    if file.endswith(".md"):
        name = posixpath.normpath(posixpath.join(posixpath.dirname(name), file.removesuffix(".md")))
    elif file:
        return written
    return page_url(name) + hash_sign + anchor


def _align_by_class(tokens: list[Token]) -> None:
    """The content security policy allows no style attribute."""
    for token in tokens:
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrSet("class", "number")
