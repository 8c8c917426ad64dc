"""One claim's pages: all that is needed to work its verdict again by hand."""

from collections.abc import Iterator

from alarmreg.common.formatting import format_number, format_rounded_up
from alarmreg.register.limits_picture import picture_of
from assessments.reports import blocks
from assessments.reports.blocks import Block, Column, Table, number
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections import claim_plots, inputs, modes, permits
from assessments.reports.sections.verdicts import SOURCE_KEY, check_table
from assessments.verdicts.judge import Judgement, Snapshot
from assessments.verdicts.judge.mode_words import OPERATING_MODES_OF
from hrmodels.fields import STANDINGS

CHECK_GROUPS = {
    "gate": "Gates: failing one removes all credit",
    "cap": "Caps: failing one limits the credit",
    "advice": "Advice: these change no outcome",
}


def claim_pages(scope: ReportScope, case: ReportedClaim) -> Iterator[Block]:
    yield from verdict(scope, case)
    if judgement := case.record.judgement:
        yield from inputs.approved_inputs(scope, case.record.inputs)
        yield from modes.operating_modes(scope, case.record.inputs)
        yield from operating_limits(case.record.inputs)
        yield from working(judgement)
        yield from inputs.evidence(scope, case.record.inputs)
        yield blocks.caption("Checks")
        yield from checks(judgement)


def verdict(scope: ReportScope, case: ReportedClaim) -> Iterator[Block]:
    record = case.record
    judgement = case.record.judgement
    if judgement and record.judged_at and record.verdict:
        about = [record.inputs.alarm.description, record.inputs.scenario.description, f"Console {case.console}"]
        judged = f"Judged {scope.local(record.judged_at):%Y-%m-%d %H:%M} under {record.verdict.philosophy}"
        yield blocks.note(" · ".join(filter(None, [*about, judged])))
    yield from permits.warnings(scope.permits, case.claim.alarm_id)
    pfds = f"Claimed PFD {format_number(case.claimed_pfd)}, supported {format_rounded_up(case.supported_pfd)}."
    if case.valid is None:
        yield blocks.answer(case.state.state, f"{case.state.text}: no credit", [case.doubt], pfds)
        if judgement:
            yield blocks.warning(f"What follows is the stale verdict (“{judgement.headline}”). Do not rely on it.")
        return
    lines = [case.margin.sentence] if case.margin else case.valid.reasons
    yield blocks.answer(case.state.state, case.valid.headline, lines, f"{pfds} {case.valid.integrity}.")
    yield blocks.facts((_caveat_label(caveat), caveat) for caveat in case.valid.caveats)
    if case.remedies:
        yield blocks.caption(
            "Remedies", "any one, with all of its steps" if case.remedies[1:] else "every step is needed"
        )
        remedies = []
        for remedy in case.remedies:
            remedies.append((f"{remedy.title}.", remedy.sentence.removeprefix(f"{remedy.title}. ")))
        yield blocks.items(remedies)


def _caveat_label(caveat: str) -> str:
    return "Operating modes" if caveat.startswith(f"The credit rests on {OPERATING_MODES_OF}") else "Taken on trust"


def operating_limits(snapshot: Snapshot) -> Iterator[Block]:
    """The tag's setpoints within its limits, as the judge saw them."""
    picture = picture_of(snapshot.tag_view)
    if picture is None:
        return
    yield claim_plots.operating_limits(picture).block()
    yield blocks.note(picture.limits_in_words)
    yield from map(blocks.warning, picture.warnings)


def working(judgement: Judgement) -> Iterator[Block]:
    left_plots = [claim_plots.timeline(judgement), claim_plots.budget(judgement)]
    left = [plot.block() for plot in left_plots if plot]
    curve = claim_plots.curve(judgement)
    right = [curve.block()] if curve else []
    if left or right:
        yield blocks.beside(left, right)
    yield blocks.caption("Working")
    yield blocks.formulas(judgement.working)
    if judgement.methods:
        yield blocks.together(method_table(judgement).block(dense=True))
    assumed = list(judgement.assumptions)
    for method in judgement.methods:
        if method.governs:
            assumed += method.cautions
    yield blocks.facts([("Assumptions", " ".join(assumed) or "None: every input was used as the team entered it.")])


def method_table(judgement: Judgement) -> Table:
    columns = [
        Column("Method for the operator"),
        number("PFD", 18, format_rounded_up),
        Column("Governs", 20),
        Column("Version", 16),
        Column("Constants", 30),
    ]
    rows = []
    for method in sorted(judgement.methods, key=lambda method: not method.governs):
        constants = STANDINGS[method.standing].label
        rows.append((method.title, method.operator_pfd, method.governs, method.version, constants))
    return Table("Methods", columns, rows)


def checks(judgement: Judgement) -> Iterator[Block]:
    tables = {}
    for kind, heading in CHECK_GROUPS.items():
        tables[heading] = check_table(check for check in judgement.checks if check.kind == kind)
    yield blocks.join_under_bands(tables)
    yield blocks.note(SOURCE_KEY)
