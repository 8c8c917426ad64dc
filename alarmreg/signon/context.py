from django.conf import settings
from django.http import HttpRequest


def sign_on(request: HttpRequest) -> dict[str, bool]:
    """The context processor that tells pages whether single sign-on is on."""
    return {"has_sign_on": bool(settings.OIDC_ISSUER)}
