"""What bears on a claim besides its checks: worksheets, remedies, rulings, modes, logs of tests and notices."""

import hrmodels
from alarmreg.evidence.columns import RESULTS
from alarmreg.safety.models.rulings import RULING_EFFECTS, Ruling
from alarmreg.safety.worksheets import WORKSHEETS
from assessments.help.tables.markdown import code, summary, table
from assessments.kpis.modes.timeline import UNKNOWN_BECAUSE
from assessments.overview.notices import FINDERS
from assessments.verdicts.judge.methods.readers import READERS, WITHOUT_A_WORKSHEET
from assessments.verdicts.remedies.improvements import IMPROVEMENTS


def worksheets() -> str:
    rows = []
    for name, reader in READERS.items():
        worksheet = "Optional" if name in WITHOUT_A_WORKSHEET else "Needed"
        if name not in WORKSHEETS:
            worksheet = "None"
        rows.append((hrmodels.METHODS[name].title, worksheet, _inputs_from_the_record(name), summary(reader)))
    return table(("Method", "Worksheet", "Taken from the record", "The operator's PFD"), rows)


def _inputs_from_the_record(method: str) -> str:
    if method not in WORKSHEETS:
        return "All of its inputs"
    inputs = WORKSHEETS[method]
    fields = hrmodels.METHODS[method].input_model.model_fields
    return "; ".join(str(fields[name].title) for name in (*inputs.from_claim, *inputs.if_unknown))


def remedies() -> str:
    rows = []
    for name, (title, add_step) in IMPROVEMENTS.items():
        rows.append((title, code(name), summary(add_step)))
    return table(("Remedy", "Id", "What it does"), rows)


def rulings() -> str:
    return "\n".join(f"- **{kind.label}** ({code(kind)}). {RULING_EFFECTS[kind]}" for kind in Ruling.Kind)


def unknown_modes() -> str:
    return ";\n".join(f"- {reason}" for reason in UNKNOWN_BECAUSE.values()) + "."


def result_words() -> str:
    passes = [word for word, passed in RESULTS.items() if passed]
    failures = [word for word, passed in RESULTS.items() if not passed]
    return f"- A pass is {code(*passes)} or a yes.\n- A failure is {code(*failures)} or a no."


def notices() -> str:
    lines = []
    for kind, finder in FINDERS.items():
        when = " ".join(summary(finder).split())
        lines.append(f"- {code(kind)}: {when}")
    return "\n".join(lines)
