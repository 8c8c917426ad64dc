"""Single sign-on by OpenID Connect. Unless ALARMREG_OIDC_ISSUER is set, it is off and nothing of allauth is loaded."""

import re
from importlib.util import find_spec
from typing import NamedTuple
from urllib.parse import urlsplit

from alarmreg.common.errors import InputError
from alarmreg.settings.environment import flag, text

ALLAUTH_APPS = ["allauth.account", "allauth.socialaccount"]
ALLAUTH_MIDDLEWARE = "allauth.account.middleware.AccountMiddleware"
# allauth speaks the protocol and stores nothing. It gets no tables, so the data is the same with sign-on on or off.
ALLAUTH_WITHOUT_TABLES = {"account": None, "socialaccount": None}

ROLE_NAMES = ["auditor", "facilitator", "approver", "admin"]  # from the fewest rights to the most
EVERY_SITE = "*"
LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "::1"]


class GroupRule(NamedTuple):
    """That the people in a group have a role on a site."""

    group: str
    site: str
    role: str


def group_rules(rules: str) -> list[GroupRule]:
    """Read `GROUP=SITE:ROLE;…`. A group's name may hold commas and equals signs, as a directory's names do."""
    found = []
    for rule in filter(None, map(str.strip, re.split(r"[;\n]", rules))):
        parts = re.fullmatch(r"(.+?)\s*=\s*([\w-]+|\*)\s*:\s*(\w+)", rule)
        if not parts or parts[3].lower() not in ROLE_NAMES:
            raise InputError(
                f"ALARMREG_OIDC_ROLES has {rule!r}. Each rule is GROUP=SITE:ROLE, with semicolons between the rules. "
                f"The roles are {', '.join(ROLE_NAMES)}."
            )
        found.append(GroupRule(group=parts[1], site=parts[2], role=parts[3].lower()))
    return found


def _check_sign_on() -> None:
    for name in (
        "ALARMREG_OIDC_ISSUER",
        "ALARMREG_OIDC_CLIENT_ID",
        "ALARMREG_OIDC_CLIENT_SECRET",
        "ALARMREG_OIDC_ROLES",
    ):
        if not text(name):
            raise InputError(f"Single sign-on also needs {name}.")
    issuer = urlsplit(OIDC_ISSUER)
    is_on_this_machine = issuer.scheme == "http" and issuer.hostname in LOOPBACK_HOSTS
    if issuer.scheme != "https" and not is_on_this_machine:
        raise InputError("ALARMREG_OIDC_ISSUER must start with https://.")
    if not find_spec("allauth"):
        raise InputError("ALARMREG_OIDC_ISSUER is set, so alarmreg must be installed with its extra `sso`.")


_issuer = text(
    "ALARMREG_OIDC_ISSUER",
    about="The provider's issuer, such as `https://login.example.com/realms/plant`. It turns sign-on on. "
    "It must use HTTPS, unless it is on this machine.",
)
OIDC_ISSUER = _issuer.removesuffix("/.well-known/openid-configuration").rstrip("/")
OIDC_CLIENT_ID = text("ALARMREG_OIDC_CLIENT_ID", about="The client's ID, as registered with the provider.")
OIDC_CLIENT_SECRET = text("ALARMREG_OIDC_CLIENT_SECRET", about="The client's secret.")
_roles = text(
    "ALARMREG_OIDC_ROLES",
    about="Rules of the form `GROUP=SITE:ROLE`, such as `alarm-team=north:facilitator;safety=*:auditor`. "
    "`SITE` is a short name, or `*` for every site. Write each group exactly as the provider sends it.",
)
OIDC_GROUP_RULES = group_rules(_roles)
OIDC_GROUPS_CLAIM = text(
    "ALARMREG_OIDC_GROUPS_CLAIM",
    "groups",
    about="The claim that lists a person's groups, in the ID token or the user info.",
)
_scopes = text(
    "ALARMREG_OIDC_SCOPES",
    "profile email",
    about="The scopes to ask for besides `openid`. Add `groups` if the provider has such a scope.",
)
OIDC_SCOPES = ["openid", *_scopes.replace(",", " ").split()]
OIDC_CREATES_USERS = flag(
    "ALARMREG_OIDC_CREATE_USERS", True, about="With `0`, only people who link an existing user get in."
)

if OIDC_ISSUER or OIDC_CLIENT_ID:
    _check_sign_on()
