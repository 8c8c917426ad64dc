"""PDFs from Typst templates. Content reaches Typst as JSON, so that nobody's text is ever read as markup."""

import io
import json
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import typst
from pypdf import PageObject, PdfReader

# Typst keeps the layout of its last ten documents, at megabytes a page, and has no call that lets go of them.
CACHED_DOCUMENTS = 10
MAX_NAMED = 12
PROOF_SHEET = b"#for character in json(bytes(sys.inputs.content)) { page(character) }"
NO_GLYPH = b"\0\0"


@cache
def _fonts() -> typst.Fonts:
    """Typst's own fonts and the system's. Looking for them takes longer than setting a page."""
    return typst.Fonts()


def typeset(template: Path, content: dict[str, Any], *, tagged: bool = True) -> bytes:
    """Make a PDF from a Typst template.

    The template reads its content with `json(bytes(sys.inputs.content))`. Tags are for screen readers.
    """
    return _compile(template, content, root=template.parent, tagged=tagged)


def _compile(source: Any, content: object, *, root: Path | None = None, tagged: bool = False) -> bytes:
    compiler = typst.Compiler(source, root, font_paths=_fonts(), sys_inputs={"content": json.dumps(content)})
    pdf = compiler.compile(pdf_tags=tagged)
    for _ in range(CACHED_DOCUMENTS):
        compiler.compile(b"", format="svg")
    assert isinstance(pdf, bytes)
    return pdf


def glyph_warnings(characters: Iterable[str]) -> list[str]:
    """A warning that names the characters that no font has. Typst would draw a box for each without saying so."""
    rare = sorted(filter(_may_lack_a_glyph, set(characters)))
    pages = PdfReader(io.BytesIO(_compile(PROOF_SHEET, rare))).pages
    missing = []
    for character, page in zip(rare, pages, strict=False):
        if _has_box(page):
            missing.append(f"{character} (U+{ord(character):04X})")
    if not missing:
        return []
    named = ", ".join(missing[:MAX_NAMED])
    if len(missing) > MAX_NAMED:
        named += f" and {len(missing) - MAX_NAMED} more"
    return [f"No font here has {named}, so each prints as a box. Install a font that does, and restart alarmreg."]


def _may_lack_a_glyph(character: str) -> bool:
    """Whether it is outside ASCII, and neither a control character nor a surrogate."""
    return not character.isascii() and unicodedata.category(character) not in ("Cc", "Cs")


def _has_box(page: PageObject) -> bool:
    contents = page.get_contents()
    operations = () if contents is None else contents.operations
    shown_texts = [operands[0] for operands, operator in operations if operator == b"Tj"]
    return any(text.original_bytes == NO_GLYPH for text in shown_texts)
