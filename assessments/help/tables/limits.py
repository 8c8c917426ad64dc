"""The limits on requests and files, from the constants that enforce them. They are this installation's own."""

from django.conf import settings

from alarmreg.core.web import input_limits
from alarmreg.dcs.native_formats import base as native
from alarmreg.journal import services as journal
from alarmreg.journal.api import MAX_BATCH_BYTES
from alarmreg.journal.console_routing import MAX_CONSOLES
from alarmreg.runtime.web_server import MAX_CONNECTIONS
from alarmreg.studies import open_pha_file
from alarmreg.tabular import limits as tabular
from assessments.help.tables.markdown import table
from assessments.performance import console_range


def requests() -> str:
    lockout_min = round(settings.AXES_COOLOFF_TIME * 60)
    rows = [
        ("Requests a minute from one token or user", settings.REQUESTS_PER_MINUTE, 429),
        ("Requests a minute from one address without a login", settings.STRANGER_REQUESTS_PER_MINUTE, 429),
        ("Wrong tokens a minute from one address", settings.STRANGER_REQUESTS_PER_MINUTE, 429),
        ("Passwords and sign-ons a minute from one address", settings.LOGINS_PER_MINUTE, 429),
        (
            f"Wrong passwords for one user from one address, before a {lockout_min}-minute lockout",
            settings.AXES_FAILURE_LIMIT,
            429,
        ),
        ("An upload", _size(settings.MAX_UPLOAD_BYTES), 413),
        ("Files in an upload", settings.DATA_UPLOAD_MAX_NUMBER_FILES, 413),
        ("An attachment", _size(settings.MAX_ATTACHMENT_BYTES), 413),
        ("A JSON body, or a form without its files", _size(settings.DATA_UPLOAD_MAX_MEMORY_SIZE), 413),
        ("Fields of a form", settings.DATA_UPLOAD_MAX_NUMBER_FIELDS, 413),
        ("Values in JSON", input_limits.MAX_JSON_COMMAS, 400),
        ("Levels of nesting in JSON", input_limits.MAX_JSON_DEPTH, 400),
        ("A whole number in JSON", input_limits.MAX_INTEGER, 400),
        ("A batch of events", _size(MAX_BATCH_BYTES), 413),
        ("Events in a batch", journal.MAX_BATCH_EVENTS, 400),
        ("Journal imports withdrawn at once", journal.MAX_WITHDRAWALS, 400),
        ("Journal imports read again at once", journal.MAX_REREADINGS, 400),
        ("Covered days in a chosen range of KPIs", console_range.MAX_COVERED.days, 400),
        ("Events in the months that such a range touches", console_range.MAX_EVENTS, 400),
        ("Open connections to one web server", MAX_CONNECTIONS, "Others wait"),
    ]
    return table(["What", "Limit", "Answer"], [(what, _shown(limit), answer) for what, limit, answer in rows])


def files() -> str:
    rows = [
        ("A file or an archive, unpacked", _size(tabular.UNPACKED_BYTES)),
        ("A workbook, unpacked", _size(tabular.WORKBOOK_BYTES)),
        ("Cells in a sheet", tabular.WORKBOOK_CELLS),
        ("Files in an archive", tabular.ARCHIVE_FILES),
        ("Levels of archives", tabular.ARCHIVE_DEPTH),
        ("Rows of a journal", tabular.ROWS),
        ("Consoles in one journal file", MAX_CONSOLES),
        ("Rows of a register or of scenarios, in one import", tabular.ROWS_OF_RECORDS),
        ("Rows of any other table, in one import", tabular.ROWS_ONE_BY_ONE),
        ("Columns", tabular.COLUMNS),
        ("Characters in a cell", tabular.CELL_CHARACTERS),
        ("A line", _size(tabular.LINE_BYTES)),
        ("Alarms of native DCS exports, in one import", native.MAX_ALARMS),
        ("Levels of nesting in a native export", native.MAX_DEPTH),
        ("Characters in one text of a native export", native.MAX_ITEM_CHARACTERS),
        ("Ignition tags, or attributes of DeltaV classes", native.MAX_ITEMS),
        ("An Open-PHA study", _size(open_pha_file.MAX_BYTES)),
        ("Values in an Open-PHA study", open_pha_file.MAX_VALUES),
    ]
    return table(["What", "Limit"], [(what, _shown(limit)) for what, limit in rows])


def _size(size_bytes: int) -> str:
    return f"{size_bytes // 2**20:,} MB"


def _shown(limit: object) -> str:
    return f"{limit:,}" if isinstance(limit, int) else str(limit)
