"""The collector's configuration file."""

import difflib
import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import pydantic
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from alarmreg.collector.presets import PRESETS
from alarmreg.collector.redaction import secrets_in_url
from alarmreg.common.errors import InputError
from alarmreg.tabular.dates import DateOrder

TOKEN_VARIABLE = "ALARMREG_TOKEN"
VARIABLE = re.compile(r"\$\{(\w+)\}")
SQLITE_URL = re.compile(r"(?P<scheme>sqlite[\w+]*:///)(?P<path>[^?]+)")
MAX_BYTES = 2**20
SECURITY_POLICIES = Literal["Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss"]


def _one_line(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise ValueError("it must be one line of text")
    return text.strip()


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    """A relative path starts at the configuration file, wherever the scheduler starts the collector."""
    folder = Path(info.context["folder"]) if info.context else Path()
    return folder / os.path.expanduser(path)  # noqa: PTH111 - pathlib's own fails on a user that it does not know


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone, such as UTC or Europe/Berlin") from None
    return name


def _plain_address(url: str) -> str:
    if url.partition("?")[0].count("@") > 1:
        raise ValueError("write an @ in the password as %40, or give the password under the key `password`")
    return url


Line = Annotated[str, AfterValidator(_one_line)]
Name = Annotated[str, Field(max_length=100), AfterValidator(_one_line)]
LocalPath = Annotated[Path, AfterValidator(_beside_the_file)]
Zone = Annotated[str, AfterValidator(_known_zone)]
Address = Annotated[Line, AfterValidator(_plain_address)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, hide_input_in_errors=True)


class SourceConfig(Section):
    kind: str = Field(description="`folder`, `sql` or `opcua`.")
    console: Name = Field(description="The console for rows that name none. It is made if it is new.")
    name: str = Field(
        "",
        max_length=100,
        description="The feed's name, on the site and in the state folder. By default it is the console's. "
        "It must differ from that of every other collector's feed.",
    )
    interval_s: float = Field(
        60,
        gt=0,
        le=86_400,
        description="The seconds between deliveries. Each delivery with rows is an import, and has the console measured again.",
    )
    max_silence_h: float = Field(
        24,
        ge=1,
        le=24 * 31,
        description="More hours than this without a row are a gap. Lower it for a console that is never calm for so long.",
    )

    @property
    def origin(self) -> str:
        """What is read. If it changes, the position in it means nothing any more."""
        raise NotImplementedError

    @property
    def secrets(self) -> list[str]:
        return []

    @property
    def import_options(self) -> dict[str, str | None]:
        """How the site is to read this source's rows."""
        return {"layout": "native", "timezone": "UTC"}


class JournalConfig(SourceConfig):
    """A source whose rows are in a layout of the plant's."""

    layout: Line | None = Field(None, description="A built-in or saved layout. By default it is recognised.")
    timezone: Zone | None = Field(None, description="The zone of times without an offset. By default it is the site's.")
    date_order: DateOrder | None = Field(
        None, description="The order of day and month. Set it for a file that grows, since a few rows may not show it."
    )

    @property
    def import_options(self) -> dict[str, str | None]:
        return {"layout": self.layout, "timezone": self.timezone, "date_order": self.date_order}


class ServerConfig(SourceConfig):
    url: Address = Field(repr=False)
    password: str | None = Field(None, repr=False, description="The login's password. It needs no escaping.")

    @property
    def secrets(self) -> list[str]:
        return [self.password or "", *secrets_in_url(self.url)]

    @property
    def server(self) -> str:
        """The address without the login and the parameters."""
        return self.url.rpartition("@")[2].partition("?")[0]


class FolderConfig(JournalConfig):
    path: LocalPath = Field(
        description=r"The folder. Write a Windows path in single quotes, and a share as `'\\server\share'`."
    )
    pattern: Line = Field(
        "*",
        description="The files to read, such as `*.csv`, or `**/*.txt` for subfolders too. It must also match "
        "a file's name after rotation.",
    )

    @field_validator("pattern")
    @classmethod
    def _stays_in_the_folder(cls, pattern: str) -> str:
        parts = Path(pattern).parts
        is_misused = any("**" in part for part in set(parts) - {"**"})
        if Path(pattern).anchor or is_misused or not parts:
            raise ValueError("it must be a pattern for files in the folder, such as *.csv or **/*.txt")
        return pattern

    @property
    def origin(self) -> str:
        return f"folder {self.console} {self.path}"


class SqlConfig(JournalConfig, ServerConfig):
    url: Address = Field(
        repr=False,
        description="The database, as SQLAlchemy writes it: `postgresql://`, `mariadb://`, `mysql://`, `mssql://` or `sqlite:///`.",
    )
    table: Line | None = Field(
        None,
        description="A table or a view, perhaps after its schema and a dot. All its columns are sent. "
        "By default it is the preset's.",
    )
    query: str | None = Field(
        None,
        description="One `SELECT` without `ORDER BY`, in place of `table`. The collector adds the order and the range of time.",
    )
    time_column: Line | None = Field(
        None, description="An indexed column of timestamps, ISO 8601 text or Unix times. By default it is the layout's."
    )
    order_column: Line | None = Field(
        None,
        description="A whole number that counts up as rows are written. By default it is `id`, `Ord` or `TicksTimeStamp`.",
    )
    overlap_min: float = Field(
        60,
        ge=0,
        le=7 * 24 * 60,
        description="How many minutes back each reading looks for rows that were committed late.",
    )
    recheck_days: float = Field(
        7,
        ge=0,
        le=366,
        description="How many days back it looks at each start and every hour. A row that is stored later still is missed.",
    )

    @field_validator("url")
    @classmethod
    def _names_a_database(cls, url: str) -> str:
        if not re.match(r"[\w+]+://", url):
            raise ValueError("it must be an address such as postgresql://reader@historian/plant")
        return url

    @field_validator("url")
    @classmethod
    def _finds_an_sqlite_file(cls, url: str, info: ValidationInfo) -> str:
        match = SQLITE_URL.fullmatch(url)
        if match is None:
            return url
        return f"{match['scheme']}{_beside_the_file(Path(match['path']), info)}"

    @model_validator(mode="after")
    def _has_one_table(self) -> Self:
        if self.table and self.query:
            raise ValueError("`table` and `query` exclude each other")
        if self.table or self.query:
            return self
        if self.layout not in PRESETS:
            raise ValueError("the key `table` is missing, and so is `query`")
        self.table = PRESETS[self.layout].table
        return self

    @property
    def origin(self) -> str:
        return f"sql {self.console} {self.server} {self.table or self.query} {self.time_column}"


class OpcUaConfig(ServerConfig):
    url: Address = Field(repr=False, description="The server, such as `opc.tcp://dcs-gateway:4840`.")
    username: Line | None = Field(None, description="The login. Without it, the session is anonymous.")
    node: Line | None = Field(
        None,
        description="The area whose alarms are this console's, such as `ns=2;s=Tanks`. By default it is the whole server.",
    )
    snapshot_h: float = Field(
        1,
        ge=0,
        le=24 * 31,
        description="The hours between DCS snapshots, or 0 for none. "
        "One is also taken on reconnecting, unless the last is under 10 minutes old.",
    )
    security: SECURITY_POLICIES | None = Field(
        None, description="The policy by which to sign and encrypt. It needs the next three files, in PEM or DER."
    )
    certificate: LocalPath | None = Field(None, description="The collector's certificate, which the server must trust.")
    private_key: LocalPath | None = Field(None, description="The key of that certificate.")
    server_certificate: LocalPath | None = Field(None, description="The server's certificate.")

    @field_validator("url")
    @classmethod
    def _names_a_server(cls, url: str) -> str:
        if "@" in url:
            raise ValueError("it takes no login: use the keys `username` and `password`")
        if not url.startswith("opc.tcp://"):
            raise ValueError("it must be an address such as opc.tcp://dcs-gateway:4840")
        return url

    @model_validator(mode="after")
    def _has_whole_security(self) -> Self:
        for key in ("certificate", "private_key", "server_certificate"):
            if self.security and not getattr(self, key):
                raise ValueError(f"the key `{key}` is missing, which `security` needs")
            if getattr(self, key) and not self.security:
                raise ValueError(f"the key `security` is missing, without which `{key}` is not used")
        return self

    @property
    def origin(self) -> str:
        return f"opcua {self.console} {self.server} {self.node}"


KINDS: dict[str, type[SourceConfig]] = {"folder": FolderConfig, "sql": SqlConfig, "opcua": OpcUaConfig}


class Config(Section):
    site_url: Line = Field(
        description="The site, such as `https://alarms.example.com/api/v1/sites/works`. A redirect is never followed."
    )
    state: LocalPath = Field(
        Path("collector-state"),
        validate_default=True,
        description="The folder for positions, and for what could not be sent yet. Only one collector can use it at a time.",
    )
    source: list[SourceConfig] = []

    @field_validator("site_url")
    @classmethod
    def _names_a_site(cls, url: str) -> str:
        if "@" in url:
            raise ValueError(f"it takes no login: the token comes from {TOKEN_VARIABLE}")
        if not re.fullmatch(r"https?://[!-~]+/sites/[\w-]+/?", url, re.ASCII) or urlsplit(url).port == 0:
            raise ValueError("it must be an address such as https://alarms.example.com/api/v1/sites/works")
        return url.rstrip("/")


S = TypeVar("S", bound=Section)


def load_config(path: Path) -> Config:
    """No message quotes a value that could be a secret."""
    values = _read_toml(path)
    sections = values.pop("source", None)
    config = _validated(Config, values, path, place=str(path))
    if not sections or not isinstance(sections, list):
        raise InputError(f"{path}: the key `source` is missing. Begin each source with the line [[source]].")
    for number, section in enumerate(sections, 1):
        place = f"{path}, source {number}"
        kind = section.get("kind") if isinstance(section, dict) else None
        if not isinstance(kind, str) or kind not in KINDS:
            raise InputError(f'{place}: the key `kind` must be "folder", "sql" or "opcua".')
        config.source.append(_validated(KINDS[kind], section, path, place=place))
    _name_sources(config.source, path)
    return config


def token_from_environment() -> str:
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if not token:
        raise InputError(f"{TOKEN_VARIABLE} is not set. Make an ingest token on the site's Settings page.")
    if not re.fullmatch(r"[!-~]+", token):
        raise InputError(f"{TOKEN_VARIABLE} holds more than a token.")
    return token


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: it is too large to be a configuration.")
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))  # as PowerShell and Notepad may save it
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeError:
        raise InputError(f"{path}: save it as UTF-8.") from None
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: {_syntax_fault(text, str(error))}") from None


def _syntax_fault(text: str, message: str) -> str:
    position = re.search(r"at line (\d+)", message)
    lines = text.rstrip("\n").split("\n")
    number = min(int(position[1]), len(lines)) if position else len(lines)
    line = lines[number - 1]
    key = re.match(r"\s*(\w+)\s*=", line)
    fault = f"the key `{key[1]}` cannot be read: {message}." if key else f"not TOML: {message}."
    if "\\" in line:
        return f"{fault} Put text with backslashes in single quotes."
    return fault


def _validated(model: type[S], values: Mapping[str, Any], path: Path, *, place: str) -> S:
    expanded = {}
    for key, value in values.items():
        expanded[key] = _with_variables(value, f"{place}: the key `{key}`")
    try:
        return model.model_validate(expanded, context={"folder": path.resolve().parent})
    except pydantic.ValidationError as error:
        faults = "; ".join(_fault(model, details) for details in error.errors())
        raise InputError(f"{place}: {faults}.") from None


def _with_variables(value: object, place: str) -> object:
    """`${NAME}` stands for that variable of the environment."""
    if not isinstance(value, str):
        return value
    for name in VARIABLE.findall(value):
        if name not in os.environ:
            raise InputError(f"{place} needs the environment variable {name}, which is not set.")
    return VARIABLE.sub(lambda match: os.environ[match[1]], value)


def _fault(model: type[Section], details: Mapping[str, Any]) -> str:
    cause = str(details["msg"]).removeprefix("Value error, ").replace("Input should", "it must")
    if not details["loc"]:
        return cause
    key = str(details["loc"][0])
    if details["type"] == "missing":
        return f"the key `{key}` is missing"
    if details["type"] == "extra_forbidden":
        known = difflib.get_close_matches(key, model.model_fields, n=1) or list(model.model_fields)
        return f"there is no key `{key}` (try {', '.join(known)})"
    return f"the key `{key}` is wrong: {cause}"


def _name_sources(sources: list[SourceConfig], path: Path) -> None:
    """A source is called after its console, unless it has a name of its own."""
    unnamed = Counter[str]()
    taken = set()
    for number, source in enumerate(sources, 1):
        source.name = " ".join(source.name.split())
        if not source.name:
            unnamed[source.console.casefold()] += 1
            count = unnamed[source.console.casefold()]
            source.name = source.console if count == 1 else f"{source.console[:90]} {count}"
        if source.name.casefold() in taken:
            raise InputError(f"{path}, source {number}: the key `name` is wrong: another source is {source.name!r}.")
        taken.add(source.name.casefold())
