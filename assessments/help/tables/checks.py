"""The checks of a verdict, and the philosophy's limits for them."""

from pydantic.fields import FieldInfo

import hrmodels
from alarmreg.common.formatting import format_number
from alarmreg.register.policy import Limits
from alarmreg.safety.questions import SAFETY_RELATED
from assessments.help.tables.markdown import code, table
from assessments.verdicts.judge import IN_ORDER
from assessments.verdicts.judge.result import CheckKind


def gates() -> str:
    return _sections("gate")


def caps() -> str:
    return _sections("cap")


def advice() -> str:
    return _sections("advice")


def _sections(kind: CheckKind) -> str:
    sections = []
    for rule in IN_ORDER:
        if rule.kind == kind:
            sections.append(f"### {rule.title}\n\n{rule.documentation}\n\n{code(rule.id)} · Source: {rule.source}")
    return "\n\n".join(sections)


def safety_related_questions() -> str:
    return "\n".join(f"- {question.prompt}" for question in SAFETY_RELATED.values())


def limits() -> str:
    rows = []
    for name, field in Limits.model_fields.items():
        rows.append((field.title, _default_in_words(field), code(name)))
    return table(("Limit", "Default", "Name in the API"), rows)


def _default_in_words(field: FieldInfo) -> str:
    if field.default is None:
        return str(field.description)
    if isinstance(field.default, int | float):
        return format_number(field.default)
    choices = hrmodels.levels_of(field)
    chosen = [field.default] if isinstance(field.default, str) else field.default
    return ", ".join(choices[name].label for name in chosen) or "None"
