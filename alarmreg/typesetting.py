"""PDFs from Typst templates. Content reaches Typst as JSON, so that nobody's text is ever read as markup."""

import json
from pathlib import Path
from typing import Any

import typst


def typeset(template: Path, content: dict[str, Any]) -> bytes:
    """The template reads its content with `json(bytes(sys.inputs.content))`."""
    pdf = typst.compile(str(template), root=str(template.parent), sys_inputs={"content": json.dumps(content)})
    assert isinstance(pdf, bytes)
    return pdf
