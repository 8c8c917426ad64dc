"""The sources' printed figures beside ours, from running the published cases."""

from collections import defaultdict

from alarmreg.common.formatting import as_text
from assessments.help.tables.markdown import code, table
from hrmodels import METHODS
from hrmodels.published import CASES
from hrmodels.validation import PublishedCase

HEADERS = ("Source", "Inputs", "Output", "Printed", "Ours", "Result")


def misprints() -> str:
    items = [f"- **{case.source}.** {case.note}" for case in CASES if case.note]
    return "\n".join(dict.fromkeys(items))


def cases() -> str:
    rows_by_method = defaultdict(list)
    for case in CASES:
        rows_by_method[case.method].append(_row(case))

    parts = []
    for name, rows in rows_by_method.items():
        method = METHODS[name]
        parts += [f"### {method.title}", f"{code(name)}, version {method.version}.", table(HEADERS, rows)]
    return "\n\n".join(parts)


def _row(case: PublishedCase) -> tuple[str, ...]:
    ours = case.ours()
    if not isinstance(ours, str):
        ours = f"{ours:.4g}"
    return case.source, as_text(case.inputs), code(case.output), case.printed, ours, case.result()


def methods_without_cases() -> str:
    names = METHODS.keys() - {case.method for case in CASES}
    return "\n".join(f"- {METHODS[name].title} ({code(name)})" for name in sorted(names))
