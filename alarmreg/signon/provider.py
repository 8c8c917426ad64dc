"""The exchange with the identity provider, through django-allauth. Needs the extra `sso`.

allauth does the discovery, the state, PKCE and the checks on the ID token. Its accounts, pages and tables are not used.
"""

import logging
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import reverse
from requests import RequestException

from alarmreg.signon.person import Person, SignOnError

logger = logging.getLogger(__name__)

PROVIDER_ID = "company"
FAILED = "The identity provider cannot be reached, or its answer cannot be trusted. The server's log has the cause."


class Adapter(OpenIDConnectOAuth2Adapter):  # type: ignore[misc]
    def get_provider(self) -> "Provider":
        return Provider(self.request)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return request.build_absolute_uri(reverse("sign-on-callback"))

    def verified_claims(self, code: str, *, code_verifier: str, nonce: str) -> dict[str, Any]:
        """Trade the code for an ID token, and check its signature, issuer, audience, expiry and nonce."""
        if self.openid_config["issuer"].rstrip("/") != settings.OIDC_ISSUER:
            raise ValueError(f"the provider calls itself {self.openid_config['issuer']!r}, unlike ALARMREG_OIDC_ISSUER")
        app = self.get_provider().app
        tokens = self.get_client(self.request, app).get_access_token(code, pkce_code_verifier=code_verifier)
        claims: dict[str, Any] = self._decode_id_token(app, tokens["id_token"])
        if claims.get("nonce") != nonce:
            raise ValueError("the ID token was made for another sign-on")
        is_complete = settings.OIDC_GROUPS_CLAIM in claims and ("preferred_username" in claims or "email" in claims)
        if is_complete or "userinfo_endpoint" not in self.openid_config:
            return claims
        user_info = self._fetch_user_info(tokens["access_token"])
        if user_info["sub"] != claims["sub"]:
            raise ValueError("the user info is of another person than the ID token")
        return {**user_info, **claims}


class Provider(OpenIDConnectProvider):  # type: ignore[misc]
    """The one provider that the settings name."""

    pkce_enabled_default = True

    def __init__(self, request: HttpRequest) -> None:
        app = SocialApp(
            provider=self.id,
            provider_id=PROVIDER_ID,
            client_id=settings.OIDC_CLIENT_ID,
            secret=settings.OIDC_CLIENT_SECRET,
            settings={"server_url": settings.OIDC_ISSUER, "scope": settings.OIDC_SCOPES},
        )
        super().__init__(request, app)

    def get_oauth2_adapter(self, request: HttpRequest) -> Adapter:
        return Adapter(request, PROVIDER_ID)


def authorization_url(request: HttpRequest, next_url: str) -> str:
    """Begin a sign-on. The answer is the provider's address, to which the browser goes next."""
    nonce = secrets.token_urlsafe()
    with _failures_explained():
        response = Provider(request).redirect(request, "login", next_url, data=nonce, auth_params={"nonce": nonce})
    return str(response.url)


def complete(request: HttpRequest) -> tuple[Person, str]:
    """Finish a sign-on that this browser began. The answer is who it is, and the page that they had asked for."""
    provider = Provider(request)
    try:
        state = provider.unstash_redirect_state(request, request.GET.get("state", ""))
    except PermissionDenied:
        raise SignOnError("This sign-on has lapsed, or was begun in another browser. Start again.") from None
    if "code" not in request.GET:
        error = request.GET.get("error", "")
        cause = error if re.fullmatch(r"[a-z_]{1,40}", error) else "no cause given"
        raise SignOnError(f"The identity provider did not sign you on ({cause}).")
    with _failures_explained():
        adapter = provider.get_oauth2_adapter(request)
        claims = adapter.verified_claims(
            request.GET["code"], code_verifier=state["pkce_code_verifier"], nonce=state["data"]
        )
    return Person.from_claims(claims), state["next"]


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except (OAuth2Error, RequestException, LookupError, TypeError, ValueError) as error:
        logger.warning("A sign-on failed: %s", _cause_without_secrets(error))
        raise SignOnError(FAILED) from None


def _cause_without_secrets(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"the provider's answer lacks {error}"
    if not isinstance(error, OAuth2Error):
        return str(error)
    if error.__cause__:
        return f"the ID token is not valid: {error.__cause__}"
    # allauth quotes the provider's whole answer, which may hold a token. Only its error code is kept.
    what, _, answer = str(error).partition(":")
    code = re.search(r'"error"\s*:\s*"([a-z_]{1,40})"', answer)
    return f"{what} ({code[1]})" if code else what
