"""Checking a site's attachments against their digests, and the digests against the audit trail."""

from collections.abc import Iterator

from alarmreg.attachments.models import Attachment
from alarmreg.attachments.selectors import attachments_of
from alarmreg.attachments.services import AUDITED_FIELDS, verified_content
from alarmreg.common.errors import ConflictError
from alarmreg.core.models import AuditEntry, Site


def attachment_faults(site: Site) -> Iterator[str]:
    # The trail is read first, so that an attachment which is added meanwhile is not taken for a lost one.
    entries = site.audit_entries.filter(subject_type="attachment", action="added")
    recorded = {int(entry.subject_id): entry for entry in entries}
    for attachment in attachments_of(site).order_by("pk"):
        entry = recorded.pop(attachment.pk, None) or entries.filter(subject_id=attachment.pk).first()
        if entry is None or not _is_as_recorded(attachment, entry):
            yield f"The attachment {attachment} is not as the audit trail recorded it."
        elif attachment.sha256:
            try:
                verified_content(attachment)
            except ConflictError as error:
                yield str(error)
    for entry in recorded.values():
        yield f"The attachment {entry.subject} is on the audit trail, but is gone from the record."


def _is_as_recorded(attachment: Attachment, entry: AuditEntry) -> bool:
    for name in AUDITED_FIELDS:
        _, recorded = entry.changes.get(name, ["", ""])
        if getattr(attachment, name) != recorded:
            return False
    return True
