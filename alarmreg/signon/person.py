"""What the identity provider says of someone who has signed on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.conf import settings

from alarmreg.common.errors import InputError

MAX_SUBJECT_LENGTH = 255  # as OpenID Connect has it
MAX_EMAIL_LENGTH = 254


class SignOnError(InputError):
    """A sign-on cannot go ahead. The message is for the person, and holds no secret."""


@dataclass(frozen=True)
class Person:
    issuer: str
    subject: str
    username: str
    email: str
    groups: list[str]

    def __str__(self) -> str:
        return self.username or self.email or self.subject

    @classmethod
    def from_claims(cls, claims: Mapping[str, Any]) -> "Person":
        subject = claims.get("sub")
        if not isinstance(subject, str) or not subject.isprintable() or not 0 < len(subject) <= MAX_SUBJECT_LENGTH:
            raise SignOnError("The identity provider did not say who you are.")
        return cls(
            issuer=settings.OIDC_ISSUER,
            subject=subject,
            username=_text(claims.get("preferred_username")),
            email=_text(claims.get("email"))[:MAX_EMAIL_LENGTH],
            groups=_groups(claims.get(settings.OIDC_GROUPS_CLAIM)),
        )


def _text(claim: object) -> str:
    return "".join(filter(str.isprintable, claim)).strip() if isinstance(claim, str) else ""


def _groups(claim: object) -> list[str]:
    """Some providers send a single group as a text, and not as a list of one."""
    names = claim if isinstance(claim, list) else [claim]
    return [name for name in names if isinstance(name, str)]
