"""The database, the stored files and the cache."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

from alarmreg.common.errors import InputError
from alarmreg.settings.environment import HOME, env, text, whole_number

_database_url = text(
    "DATABASE_URL", about="A PostgreSQL database, as `postgres://USER:PASSWORD@HOST/NAME`. Without it, SQLite is used."
)

POSTGRES_PLANNER = {"random_page_cost": "1.1", "jit": "off"}
if "options" in parse_qs(_database_url.partition("?")[2], keep_blank_values=True):
    POSTGRES_PLANNER = {}  # the address has its own, or with `?options=` asks for none


def _database(url: str) -> dict[str, Any]:
    if url.startswith(("postgres://", "postgresql://")):
        server = env.db_url_config(url)
        options = {"connect_timeout": 10, **server.get("OPTIONS", {})}
        return {**server, "OPTIONS": options, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    if url and not url.startswith("sqlite://"):
        raise InputError("DATABASE_URL must be like postgres://USER:PASSWORD@HOST/NAME, or unset for SQLite.")
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": env.db_url_config(url)["NAME"] if url else HOME / "alarmreg.sqlite3",
        # A writer takes the lock at once and others wait for it, rather than failing halfway through.
        "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 120},
        "CONN_MAX_AGE": 60,
    }


def bucket(url: str) -> dict[str, Any]:
    if not find_spec("storages"):
        raise InputError("ALARMREG_STORAGE names a bucket, so alarmreg must be installed with its extra `s3`.")
    name, _, folder = url.removeprefix("s3://").partition("/")
    options = {"bucket_name": name, "location": folder.strip("/"), "max_memory_size": 64 * 2**20}
    return {"BACKEND": "alarmreg.storage.s3.BucketStorage", "OPTIONS": options}


DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": _database(_database_url)}

_storage = text(
    "ALARMREG_STORAGE",
    about="A folder or `s3://BUCKET/FOLDER` for uploads, attachments, events and reports. By default it is `files` in the data folder.",
)
# A database that lasts only while a command runs leaves no files in the installation's storage.
_storage_location = "" if DATABASES["default"]["NAME"] == ":memory:" else _storage
_is_bucket = _storage_location.startswith("s3://")
MEDIA_ROOT = Path(_storage_location).expanduser().resolve() if _storage_location and not _is_bucket else HOME / "files"
STORAGE_TIMEOUT_S = whole_number(
    "ALARMREG_STORAGE_TIMEOUT_S",
    5,
    about="The seconds of silence after which a call to S3 is given up. Each call is tried twice.",
)
STORAGES = {
    "default": bucket(_storage_location) if _is_bucket else {"BACKEND": "alarmreg.storage.folder.FolderStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Holds only what can be worked out again, under keys that name all that it was worked out from.
CACHES = {
    "default": {
        "BACKEND": "alarmreg.storage.cache.ForgivingFileCache",
        "LOCATION": HOME / "cache",
        "VERSION": 2,  # entries are pickled, so raise this when a class that is cached moves or changes
        "TIMEOUT": 2 * 24 * 3600,
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}
