import hashlib
import uuid
from pathlib import PureWindowsPath
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.http import HttpResponse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from alarmreg.attachments.models import Attachment, Subject, subject_field
from alarmreg.attachments.selectors import attached_to, attachments_of
from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.web import downloads

AUDITED_FIELDS = ["description", "file_name", "sha256", "link"]


def attach(
    actor: Actor, subject: Subject, *, file: "File[Any] | None" = None, link: str = "", description: str = ""
) -> Attachment:
    """Attach a file or a link. If the record has it already, that one is returned, so a retry doubles nothing."""
    actor.require(Ability.EDIT)
    if subject.site_id != actor.site.pk:
        raise InputError("This record belongs to another site.")
    if (file is None) == (not link):
        raise InputError("Give either a file or a link.")
    attachment = Attachment(site=actor.site, attached_by=actor.user, link=link, description=description)
    setattr(attachment, subject_field(subject), subject)
    attachment.clean_fields()
    if file is not None:
        _store(attachment, file)  # before the site is locked, since the storage may be slow
    with write_transaction(actor, Ability.EDIT):
        content = {name: getattr(attachment, name) for name in AUDITED_FIELDS}
        earlier = attachments_of(actor.site).filter(attached_to(subject), withdrawn_at=None, **content).first()
        if earlier is None:
            attachment.save()
            log(actor, "added", attachment, {name: (None, value) for name, value in content.items() if value})
            return attachment
    attachment.file.delete(save=False)
    return earlier


def _store(attachment: Attachment, file: "File[Any]") -> None:
    """Put the file in the storage, under a name that owes nothing to the sender."""
    name = _plain_name(file)
    if not file.size:
        raise ValidationError({"file": f"{name} is empty."})
    if file.size > settings.MAX_ATTACHMENT_BYTES:
        raise ValidationError({"file": f"{name} is over the limit of {settings.MAX_ATTACHMENT_BYTES // 2**20:,} MB."})
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    attachment.file_name = name
    attachment.size_bytes = file.size
    attachment.sha256 = digest.hexdigest()
    attachment.file = default_storage.save(f"attachments/{uuid.uuid4().hex}", file)


def _plain_name(file: "File[Any]") -> str:
    """The file's name without folders, and without unseen characters, which could disguise its ending."""
    name = PureWindowsPath(file.name or "").name
    printable = "".join(filter(str.isprintable, name))
    return printable[-255:].strip(". ") or "attachment"


def withdraw(actor: Actor, attachment: Attachment, *, reason: str) -> None:
    """Withdraw an attachment that was made in error. It takes an approver, as withdrawing evidence does."""
    with write_transaction(actor, Ability.APPROVE):
        if not reason.strip():
            raise ValidationError({"reason": "Say why the attachment is withdrawn."})
        current = actor.site.attachments.filter(pk=attachment.pk, withdrawn_at=None)
        if not current.update(withdrawn_at=timezone.now(), withdrawn_by=actor.user, withdrawal_reason=reason):
            raise InputError(f"{attachment.title} is already withdrawn.")
        log(actor, "withdrew", attachment, reason=reason)


def verified_content(attachment: Attachment) -> bytes:
    """The file as it was attached. One that is lost or has changed raises a ConflictError."""
    try:
        with default_storage.open(str(attachment.file)) as file:
            content: bytes = file.read()
    except FileNotFoundError:
        raise ConflictError(f"The file {attachment} is missing from the storage. Restore it from a backup.") from None
    if hashlib.sha256(content).hexdigest() != attachment.sha256:
        raise ConflictError(f"The file {attachment} has changed since it was attached. Restore it from a backup.")
    return content


def download(attachment: Attachment) -> HttpResponse:
    """The file as a download that no browser shows or runs, whatever it holds."""
    response = downloads.download(attachment.file_name, verified_content(attachment), "application/octet-stream")
    add_never_cache_headers(response)
    return response
