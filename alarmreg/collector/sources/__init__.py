"""The kinds of source. Each is imported only when it is used, since two of them need an extra."""

import pkgutil

from alarmreg.collector.config import SourceConfig
from alarmreg.collector.sources.base import Reading, Source
from alarmreg.common.errors import InputError

__all__ = ["Reading", "Source", "open_source"]

CLASSES = {
    "folder": "alarmreg.collector.sources.folder:FolderSource",
    "sql": "alarmreg.collector.sources.sql.source:SqlSource",
    "opcua": "alarmreg.collector.sources.opcua.source:OpcUaSource",
}
EXTRAS = {"sqlalchemy": "sql", "asyncua": "opcua", "pymysql": "mysql", "pymssql": "mssql"}  # by the library's module


def open_source(config: SourceConfig) -> Source:
    """It does not connect yet."""
    try:
        source: Source = pkgutil.resolve_name(CLASSES[config.kind])(config)
    except ModuleNotFoundError as error:
        library = (error.name or "").partition(".")[0]
        advice = f'In alarmreg\'s folder, run: pip install ".[{EXTRAS[library]}]"' if library in EXTRAS else ""
        raise InputError(
            f"The source {config.name} needs {library}, which is not installed. {advice}".strip()
        ) from None
    return source
