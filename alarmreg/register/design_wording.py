"""An alarm's suppression design in sentences, for its page, a workshop and the operator's guide."""

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.register.models import AlarmRevision


def design_in_words(revision: AlarmRevision) -> list[str]:
    """When the alarm is suppressed by design, and which modes have settings of their own."""
    unit = revision.mode_unit or "its unit"
    sentences = []
    if revision.suppressed_in_modes:
        sentences.append(
            f"Suppressed by design while {unit} is in {join_with_and(revision.suppressed_in_modes, 'or')}."
        )
    if revision.trigger_tag:
        trigger = f"{revision.trigger_tag} {revision.trigger_condition}".strip()
        limit = f", for at most {as_text(revision.suppress_for_min)} min" if revision.suppress_for_min else ""
        sentences.append(f"Suppressed by design while {trigger} is active{limit}.")
    if revision.suppressed_by_logic_h:
        hours = as_text(revision.suppressed_by_logic_h)
        sentences.append(f"Suppressed by design by the control system's logic, for at most {hours} h.")
    for mode in dict.fromkeys([*revision.mode_setpoints, *revision.mode_priorities]):
        sentences.append(f"While {unit} is in {mode}, {_settings_in(revision, mode)}.")
    return sentences


def _settings_in(revision: AlarmRevision, mode: str) -> str:
    settings = []
    if mode in revision.mode_setpoints:
        settings.append(f"the setpoint is {as_text(revision.mode_setpoints[mode])} {revision.units}".rstrip())
    if mode in revision.mode_priorities:
        settings.append(f"the priority is {revision.mode_priorities[mode]}")
    return join_with_and(settings)
