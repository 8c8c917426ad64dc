"""Who knocks, and what each may do. This is written out here, so that it does not follow a mistake in the product."""

from dataclasses import dataclass

from django.test import Client

from alarmreg.core.services.tokens import create_token

READER = {"open", "user", "member", "read"}
ROLES = {
    "auditor": READER,
    "facilitator": READER | {"ingest", "edit"},
    "approver": READER | {"ingest", "edit", "approve"},
    "admin": READER | {"ingest", "edit", "approve", "administer"},
}
SCOPES = {"read": READER - {"member"}, "ingest": {"open", "ingest"}, "write": ROLES["admin"]}


@dataclass
class Caller:
    name: str
    client: Client
    may: set
    is_known: bool = True
    is_member: bool = True


def browser_of(actor):
    client = Client(raise_request_exception=False)
    client.force_login(actor.user, "django.contrib.auth.backends.ModelBackend")
    return client


def bearer(secret):
    return Client(raise_request_exception=False, headers={"Authorization": f"Bearer {secret}"})


def program_of(actor, scope="write"):
    return bearer(create_token(actor, scope=scope)[1])


def callers(plants, *, of_rest):
    cast, outsider = plants.ours.cast, plants.theirs.cast["admin"]
    yield Caller("a stranger", Client(raise_request_exception=False), {"open"}, is_known=False)
    yield Caller("an outsider", browser_of(outsider), {"open", "user"}, is_member=False)
    for role, may in ROLES.items():
        yield Caller(role, browser_of(cast[role]), may)
    if not of_rest:
        yield Caller("a token", program_of(cast["admin"]), {"open"}, is_known=False)
        return
    yield Caller("an outsider's token", program_of(outsider), {"open", "user"}, is_member=False)
    yield Caller("a facilitator's write token", program_of(cast["facilitator"]), ROLES["facilitator"])
    for scope, may in SCOPES.items():
        yield Caller(f"an admin's {scope} token", program_of(cast["admin"], scope), may)
