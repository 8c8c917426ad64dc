"""A connection to the plant's database that cannot write, and does not wait for ever."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SQLAlchemyError

from alarmreg.collector.config import SqlConfig
from alarmreg.collector.errors import SourceError
from alarmreg.common.errors import InputError

CONNECT_TIMEOUT_S = 30
QUERY_TIMEOUT_S = 900
TEXT_OID = 25  # PostgreSQL's number for its type `text`

DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
    "mssql": "mssql+pymssql",
}
TIMEOUTS: dict[str, dict[str, Any]] = {
    "psycopg": {"connect_timeout": CONNECT_TIMEOUT_S, "keepalives_idle": 60, "keepalives_interval": 10},
    "pymysql": {"connect_timeout": CONNECT_TIMEOUT_S, "read_timeout": QUERY_TIMEOUT_S},
    "pymssql": {"login_timeout": CONNECT_TIMEOUT_S, "timeout": QUERY_TIMEOUT_S},
}
# SQL Server has no such statement. There, only the rollback and the login's rights protect the plant.
READ_ONLY = {
    "postgresql": ["SET TRANSACTION READ ONLY", f"SET LOCAL statement_timeout = '{QUERY_TIMEOUT_S}s'"],
    "mysql": ["SET SESSION TRANSACTION READ ONLY"],
    "mariadb": ["SET SESSION TRANSACTION READ ONLY"],
    "oracle": ["SET TRANSACTION READ ONLY"],
    "sqlite": ["PRAGMA query_only = ON"],
}


class DatabaseError(SourceError):
    """The database cannot be reached, or has refused the query."""


def create_engine(config: SqlConfig) -> sa.Engine:
    try:
        url = sa.make_url(config.url)
        url = url.set(drivername=DRIVERS.get(url.drivername, url.drivername), password=config.password)
        if url.get_backend_name() == "sqlite" and "uri" not in url.query:  # or a mistyped path would make a database
            url = url.set(database=f"file:{quote(url.database or '')}", query={"mode": "ro", "uri": "true"})
        timeouts = TIMEOUTS.get(url.get_driver_name(), {})
        unset = {name: value for name, value in timeouts.items() if name not in url.query}
        return sa.create_engine(url, poolclass=sa.NullPool, connect_args=unset)
    except NoSuchModuleError:
        cause = "it must begin with postgresql, mysql, mariadb, mssql or sqlite"
    except (ArgumentError, ValueError):  # whose messages may quote the password
        cause = "it must be an address such as postgresql://reader@historian:5432/plant"
    raise InputError(f"The source {config.name}: the key `url` is wrong: {cause}.")


def fetch_as_text(connection: sa.Connection) -> bool:
    """Have psycopg leave whole numbers and plain timestamps as text, which they become anyway. False for another driver."""
    driver = connection.connection.driver_connection
    if driver is None or connection.dialect.driver != "psycopg":
        return False
    connection.exec_driver_sql("SET LOCAL DateStyle = ISO")
    for type_name in ("int2", "int4", "int8", "timestamp"):
        driver.adapters.register_loader(type_name, driver.adapters.get_loader(TEXT_OID, 0))
    return True


@contextmanager
def read_only_connection(engine: sa.Engine) -> Iterator[sa.Connection]:
    """Nothing is ever committed: the connection is rolled back, or after a failure just dropped."""
    try:
        with engine.connect() as connection:
            try:
                for statement in READ_ONLY.get(engine.dialect.name, []):
                    connection.exec_driver_sql(statement)
                yield connection
            except BaseException:
                connection.invalidate()  # MySQL would first fetch all the rows that are left
                raise
            connection.rollback()
    except DBAPIError as error:
        raise DatabaseError(f"The database cannot be read: {error.orig}") from None
    except (SQLAlchemyError, engine.dialect.loaded_dbapi.Error) as error:
        raise DatabaseError(f"The database cannot be read: {error}") from None
