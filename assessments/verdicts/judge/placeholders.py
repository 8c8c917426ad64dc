"""What people type in place of something that they have yet to find out."""

from alarmreg.tabular.text_parsers import is_empty, is_unknown


def is_stated(text: str) -> bool:
    """False for a blank, a dash, `n/a`, `(TBD)` and the like."""
    bare = text.strip(" \t\r\n.,:;!?*()[]<>{}\"'-–—_")
    return any(map(str.isalnum, bare)) and not is_empty(bare) and not is_unknown(bare)
