from typing import Any

from django import forms
from django.conf import settings

from alarmreg.attachments.models import Attachment


class AttachmentForm(forms.Form):
    file = forms.FileField(required=False)
    link = Attachment._meta.get_field("link").formfield(label="Or a link")
    description = Attachment._meta.get_field("description").formfield()

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["file"].help_text = f"Of any kind, up to {settings.MAX_ATTACHMENT_BYTES // 2**20:,} MB."
