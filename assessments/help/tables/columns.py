"""The columns that each importer reads, with the other headers that it accepts for them."""

from collections.abc import Iterable, Mapping, Sequence

from alarmreg.dcs.columns import SNAPSHOT
from alarmreg.evidence.columns import EVIDENCE
from alarmreg.imports.design_columns import MODE_COLUMNS
from alarmreg.imports.operating_limit_columns import OPERATING_LIMIT_COLUMNS
from alarmreg.imports.register_columns import CLAIM_COLUMNS, FIELDS, REGISTER
from alarmreg.imports.schema import TableSchema, normalize_header
from alarmreg.safety.models import ScenarioRevision
from alarmreg.studies.columns import SCENARIOS, UNOWNED_COLUMNS
from assessments.help.tables.markdown import code, table

MAX_OTHER_HEADERS = 3
HEADERS = ("Column", "Some other headers")

_OF_A_CLAIM = {*CLAIM_COLUMNS, "claim_status"} - MODE_COLUMNS


def alarms() -> str:
    listed_elsewhere = {*_OF_A_CLAIM, *MODE_COLUMNS, *OPERATING_LIMIT_COLUMNS}
    return _by_name([name for name in REGISTER.fields if name not in listed_elsewhere])


def claims() -> str:
    return _by_name([name for name in REGISTER.fields if name in _OF_A_CLAIM])


def operating_limits() -> str:
    return _by_name(OPERATING_LIMIT_COLUMNS)


def designs() -> str:
    fields = {**FIELDS, "scenario_modes": ScenarioRevision._meta.get_field("scenario_modes")}
    rows = []
    for name in REGISTER.fields:
        if name in MODE_COLUMNS:
            rows.append((code(name), code(*other_headers(REGISTER, name)), getattr(fields[name], "help_text", "")))
    return table((*HEADERS, "Meaning"), rows)


def scenarios() -> str:
    return _by_label(SCENARIOS, [name for name in SCENARIOS.fields if name not in UNOWNED_COLUMNS.values()])


def snapshot() -> str:
    """The columns of a DCS snapshot, without the settings that have a register's headers."""
    as_in_a_register = {"setpoint", "units", "priority", "deadband", "on_delay_s", "off_delay_s"}
    return _by_label(SNAPSHOT, [name for name in SNAPSHOT.fields if name not in as_in_a_register])


def evidence() -> str:
    return _by_label(EVIDENCE, EVIDENCE.fields)


def other_headers(schema: TableSchema, name: str) -> list[str]:
    """The best few headers that lead to this column, other than its name and its label."""
    column = schema.fields[name]
    own = {normalize_header(name), normalize_header(column.label.removesuffix(" (claim)"))}
    headers = []
    for header in filter(None, f"{column.spellings}|{column.fallbacks}".split("|")):
        leads_to = schema.recognise(header) or schema.fallbacks.column_of(header)
        if leads_to == name and normalize_header(header) not in own:
            headers.append(header)
    return headers[:MAX_OTHER_HEADERS]


def _by_name(names: Iterable[str]) -> str:
    """Columns of a register, under the names that its export gives them."""
    return _listed({code(name): other_headers(REGISTER, name) for name in names})


def _by_label(schema: TableSchema, names: Iterable[str]) -> str:
    return _listed({schema.fields[name].label: other_headers(schema, name) for name in names})


def _listed(headers_by_column: Mapping[str, Sequence[str]]) -> str:
    """A table of the columns that have other headers, and a sentence that names the rest."""
    rows = [(column, code(*headers)) for column, headers in headers_by_column.items() if headers]
    others = [column for column, headers in headers_by_column.items() if not headers]
    rest = f"\n\nThe other columns are: {', '.join(others)}." if others else ""
    return table(HEADERS, rows) + rest
