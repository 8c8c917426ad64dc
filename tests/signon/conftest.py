"""Sign-on switched on in this process, against a provider whose answers are mocked."""

import time
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
import responses
from cryptography.hazmat.primitives.asymmetric import ec
from django.test import Client

from alarmreg.settings import sign_on

ISSUER = "https://login.example/plant"
SECRET = "the-client-secret"
RULES = "Alarm readers=*:auditor; CN=Engineers,OU=Works=works:facilitator; approvers=works:approver; far=nowhere:admin"


class MockProvider:
    def __init__(self, mock):
        self.mock = mock
        self.key = self.signing_key = ec.generate_private_key(ec.SECP256R1())
        public = jwt.algorithms.ECAlgorithm.to_jwk(self.key.public_key(), as_dict=True)
        places = {f"{name}_endpoint": f"{ISSUER}/{name}" for name in ("authorization", "token", "userinfo")}
        self.answer(
            "GET", ".well-known/openid-configuration", {"issuer": ISSUER, "jwks_uri": f"{ISSUER}/keys", **places}
        )
        self.answer("GET", "keys", {"keys": [{**public, "kid": "1", "alg": "ES256"}]})

    def answer(self, method, path, content, status=200):
        self.mock.upsert(method, f"{ISSUER}/{path}", json=content, status=status)

    def begin(self, client, next_url=""):
        """The parameters that the browser takes to the provider."""
        address = client.post("/sign-on/", {"next": next_url})["Refresh"].removeprefix("0; url=")
        return dict(parse_qsl(urlsplit(address).query))

    def sign_on(self, name="kim", groups=("approvers",), *, client=None, next_url="", **claims):
        """The last page of a sign-on. Its `client` is the browser."""
        client = client or Client()
        sent = self.begin(client, next_url)
        usual = {"iss": ISSUER, "aud": "alarmreg", "exp": time.time() + 60, "nonce": sent["nonce"]}
        usual |= {"sub": f"id-of-{name}", "preferred_username": name, "groups": groups}
        claims = {claim: value for claim, value in (usual | claims).items() if value is not None}
        self.id_token = jwt.encode(claims, self.signing_key, "ES256", {"kid": "1"})
        self.answer("POST", "token", {"access_token": "the-access-token", "id_token": self.id_token})
        return client.get("/sign-on/callback/", {"state": sent["state"], "code": "the-code"}, follow=True)

    def join(self, *args, **claims):
        """The browser of someone who has signed on for the first time, and said that they are new."""
        client = self.sign_on(*args, **claims).client
        assert client.post("/sign-on/link/", {"is_new": ""}).status_code == 302
        return client


@pytest.fixture
def provider(site, settings):
    settings.MIDDLEWARE = [*settings.MIDDLEWARE, sign_on.ALLAUTH_MIDDLEWARE]
    settings.INSTALLED_APPS = [*settings.INSTALLED_APPS, *sign_on.ALLAUTH_APPS]
    settings.OIDC_ISSUER = ISSUER
    settings.OIDC_CLIENT_ID = "alarmreg"
    settings.OIDC_CLIENT_SECRET = SECRET
    settings.OIDC_GROUP_RULES = sign_on.group_rules(RULES)
    settings.LOGINS_PER_MINUTE = settings.STRANGER_REQUESTS_PER_MINUTE = 10**6
    with responses.RequestsMock(assert_all_requests_are_fired=False) as mock:
        yield MockProvider(mock)
