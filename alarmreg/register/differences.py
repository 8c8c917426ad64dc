"""How a proposal differs from what is on record, alike in every preview."""

from typing import NamedTuple

from alarmreg.common.formatting import as_text
from alarmreg.core.models import Revision


class Difference(NamedTuple):
    """One changed field, with its old and new value as text."""

    field: str
    label: str
    old: str
    new: str


def differences_of(revision: Revision, before: Revision | None) -> list[Difference]:
    differences = []
    for name, (old, new) in revision.differences(before).items():
        differences.append(Difference(name, revision.label(name), as_text(old), as_text(new)))
    return differences
