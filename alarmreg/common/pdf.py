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
    """Typst's own and the system's. Looking for them takes longer than setting a page."""
    return typst.Fonts()


def typeset(template: Path, content: dict[str, Any], *, tagged: bool = True) -> bytes:
    """The template reads its content with `json(bytes(sys.inputs.content))`. Tags are for screen readers."""
    return _compile(template, content, root=template.parent, tagged=tagged)


def _compile(source: Any, content: object, *, root: Path | None = None, tagged: bool = False) -> bytes:
    compiler = typst.Compiler(source, root, font_paths=_fonts(), sys_inputs={"content": json.dumps(content)})
    pdf = compiler.compile(pdf_tags=tagged)
    for _ in range(CACHED_DOCUMENTS):
        compiler.compile(b"", format="svg")
    assert isinstance(pdf, bytes)
    return pdf


def glyph_warnings(characters: Iterable[str]) -> list[str]:
    """Typst draws a box, without a word, for a character that no font has. This says which they are."""
    rare = sorted(
        {each for each in characters if not each.isascii() and unicodedata.category(each) not in ("Cc", "Cs")}
    )
    pages = PdfReader(io.BytesIO(_compile(PROOF_SHEET, rare))).pages
    missing = [f"{each} (U+{ord(each):04X})" for each, page in zip(rare, pages, strict=False) if _has_box(page)]
    if not missing:
        return []
    named = ", ".join(missing[:MAX_NAMED]) + (f" and {len(missing[MAX_NAMED:])} more" if missing[MAX_NAMED:] else "")
    return [f"No font here has {named}, so each prints as a box. Install a font that does, and restart alarmreg."]


def _has_box(page: PageObject) -> bool:
    contents = page.get_contents()
    operations = () if contents is None else contents.operations
    return any(operator == b"Tj" and operands[0].original_bytes == NO_GLYPH for operands, operator in operations)
