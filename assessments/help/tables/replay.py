"""The columns of a design file, and the work that a plan offers."""

from assessments.help.tables.markdown import code, table
from assessments.replay.design import Change
from assessments.replay.design_file import COLUMNS
from assessments.replay.planning.delay_offers import DELAY_RULE
from assessments.replay.planning.removal_offers import REPAIR_RULE, WORKSHOP_RULE
from assessments.replay.planning.suppression_offers import MODE_RULE, TRIGGER_RULE


def design_columns() -> str:
    rows = [(code(name), Change.model_fields[name].description) for name in COLUMNS]
    return table(("Column", "Meaning"), rows)


def offered_work() -> str:
    return "\n".join(f"- {rule}" for rule in (REPAIR_RULE, DELAY_RULE, TRIGGER_RULE, MODE_RULE, WORKSHOP_RULE))
