"""Typesetting. Content reaches Typst as JSON, so that nobody's text is ever read as markup."""

import json
from pathlib import Path
from typing import Any

import typst

TEMPLATES = Path(__file__).with_name("typst")


def typeset(template: str, content: dict[str, Any]) -> bytes:
    pdf = typst.compile(
        str(TEMPLATES / f"{template}.typ"), root=str(TEMPLATES), sys_inputs={"content": json.dumps(content)}
    )
    assert isinstance(pdf, bytes)
    return pdf
