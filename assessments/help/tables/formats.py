"""The accepted forms of a cell and of a control system's own export, from the docstrings of their readers."""

from alarmreg.dcs.native_formats.reader import FORMATS
from alarmreg.tabular import quantities
from assessments.help.tables.markdown import docstring

CELL_PARSERS = (
    quantities.number,
    quantities.per_year,
    quantities.probability,
    quantities.minutes,
    quantities.months,
    quantities.yes_no,
)


def cells() -> str:
    return "\n".join("- " + " ".join(docstring(parser).split()) for parser in CELL_PARSERS)


def native_exports() -> str:
    return "\n\n".join(sorted(f"### {docstring(reader)}" for reader in FORMATS))
