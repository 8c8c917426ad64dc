"""The accepted forms of a cell and of a control system's own export, and the questions that their readers ask."""

from alarmreg.dcs.native_formats.reader import FORMATS
from alarmreg.tabular import quantities
from alarmreg.tabular.questions import TOPICS
from assessments.help.tables.markdown import code, docstring, table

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


def questions() -> str:
    rows = []
    for name, topic in TOPICS.items():
        rows.append((code(f"{name}.{topic.subject}"), topic.asked_when, code(*topic.choices.split())))
    return table(("Key", "Asked when", "Choices"), rows)


def native_exports() -> str:
    return "\n\n".join(sorted(f"### {docstring(reader)}" for reader in FORMATS))
