"""Checking a site's audit trail, in which each entry's digest covers the one before it."""

from typing import NamedTuple

from alarmreg.core.models import AuditEntry, Site


class TrailCheck(NamedTuple):
    is_sound: bool
    words: str


def check_trail(site: Site) -> TrailCheck:
    """Check the site's audit trail, and name its first bad entry.

    The stored reports are witnesses too, for a trail that was cut short or hashed anew.
    """
    witnesses = {}
    for name, summary in site.reports.values_list("name", "summary"):
        if trail := summary.get("trail"):
            witnesses[trail["sequence"]] = (trail["digest"], name)
    count = 0
    digest = ""
    for count, entry in enumerate(site.audit_entries.order_by("sequence").iterator(2000), 1):
        if fault := _fault(entry, count, digest, witnesses.get(count)):
            return TrailCheck(False, f"{site.slug}: {fault}")
        digest = entry.digest
    if count < max(witnesses, default=1):
        return TrailCheck(
            False, f"{site.slug}: the audit trail was cut short. Entry {count + 1} is missing, and all after it."
        )
    return TrailCheck(
        True, f"{site.slug}: the audit trail is whole. Its head is entry {count}, with the digest {digest}."
    )


def _fault(entry: AuditEntry, sequence: int, previous: str, witness: tuple[str, str] | None) -> str:
    if entry.sequence != sequence:
        return f"entry {sequence} of the audit trail is missing."
    if entry.digest_after(previous) != entry.digest:
        return f"entry {sequence} of the audit trail has been altered. It now reads: {entry.at:%Y-%m-%d %H:%M} UTC, {str(entry)!r}."
    if witness and witness[0] != entry.digest:
        return (
            f"the audit trail was rewritten at or before entry {sequence}, for which {witness[1]} has another digest."
        )
    return ""
