"""A session with the server. It only reads, browses, subscribes and asks for a refresh."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from asyncua import Client, ua
from asyncua.crypto import security_policies, uacrypto
from cryptography import x509

from alarmreg.collector.config import OpcUaConfig
from alarmreg.collector.errors import SourceError, describe

REQUEST_TIMEOUT_S = 30
WATCHDOG_S = 10  # with the default of 1 s, a burst of events is taken for a lost connection
SESSION_TIMEOUT_MS = 60_000  # a session whose link was cut stays on the server this long


@asynccontextmanager
async def session(config: OpcUaConfig) -> AsyncIterator[Client]:
    """It does not reconnect by itself, since that would hide that events were lost."""
    client = Client(config.url, timeout=REQUEST_TIMEOUT_S, watchdog_intervall=WATCHDOG_S, auto_reconnect=False)
    client.name = client.description = "alarmreg collector"
    client.session_timeout = SESSION_TIMEOUT_MS
    if config.username:
        client.set_user(config.username)
    if config.password:
        client.set_password(config.password)
    await _secure(client, config)
    try:
        async with client:
            yield client
    except (ua.UaError, ConnectionError, TimeoutError) as error:
        raise SourceError(f"The OPC UA server cannot be read. {describe(error)}") from None
    except AssertionError:  # which is all that asyncua makes of this refusal
        advice = "It must trust the `certificate`, and offer this `security`."
        raise SourceError(f"The OPC UA server has refused to open a secure channel. {advice}") from None


async def _secure(client: Client, config: OpcUaConfig) -> None:
    if not (config.certificate and config.private_key and config.server_certificate):
        return
    try:
        certificate = await uacrypto.load_certificate(config.certificate)
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        client.application_uri = names.get_values_for_type(x509.UniformResourceIdentifier)[0]
        await client.set_security(
            getattr(security_policies, f"SecurityPolicy{config.security}"),
            config.certificate,
            config.private_key,
            server_certificate=str(config.server_certificate),
            mode=ua.MessageSecurityMode.SignAndEncrypt,
        )
    except (OSError, ValueError, TypeError, IndexError, x509.ExtensionNotFound) as error:
        keys = "`certificate` (which needs an application URI), `private_key` or `server_certificate`"
        raise SourceError(f"The {keys} cannot be used. {describe(error)}") from None
