"""A replay and a plan as lines of text, for the commands to print."""

from textwrap import wrap

from alarmreg.common.formatting import format_number, format_rounded_up, pluralize_count
from alarmreg.names import AlarmKey
from assessments.kpis.command import STATUS_WORDS
from assessments.replay.planning.results import ClaimResult, Plan, PlanLine, TargetResult
from assessments.replay.results import KpiComparison, Replay

MAX_ALARMS_SHOWN = 20
WIDTH = 110
INDENT = " " * 7


def replay_lines(result: Replay) -> list[str]:
    lines = [_kpi_header()]
    for kpi in result.kpis:
        lines.append(_kpi_row(kpi, STATUS_WORDS[kpi.status_after]))
    if result.floods:
        ended = sum(not flood.flood_min_after for flood in result.floods)
        lines.append(f"  The design ends {ended:,} of {pluralize_count(result.before.floods, 'flood')} altogether.")
    for alarm in result.alarms[:MAX_ALARMS_SHOWN]:
        name = AlarmKey(alarm.tag, alarm.condition)
        lines.append(f"  {name}: from {alarm.before:,} to {alarm.after:,}, by {alarm.change}.")
    if len(result.alarms) > MAX_ALARMS_SHOWN:
        lines.append(f"  --json lists the other {len(result.alarms) - MAX_ALARMS_SHOWN:,} changed alarms too.")
    return lines


def plan_lines(plan: Plan) -> list[str]:
    lines = _paragraph(_summary(plan), "  ")
    for line in plan.lines:
        lines += _work_lines(plan, line)
    lines += ["", _kpi_header()]
    for target in plan.targets:
        lines.append(_kpi_row(target, _where_reached(target)))
    if plan.claims:
        lines += ["", "  IPL claims"]
    for claim in plan.claims:
        lines += _paragraph(_claim_in_words(claim), "  ")
        for reason in claim.after.reasons:
            lines += _paragraph(reason, INDENT)
    return lines


def _summary(plan: Plan) -> str:
    before = format_number(plan.before.per_hour)
    if not plan.lines:
        return f"No work was found that would lower the rate of {before} alarms an hour."
    summary = (
        f"With {pluralize_count(len(plan.lines), 'line')} of work, the rate falls from {before} to "
        f"{format_number(plan.after.per_hour)} alarms an hour, or by {plan.cut_pct:.0f}%."
    )
    unseen = plan.unseen
    if unseen is None:
        return f"{summary} The journal is too short to try a plan on time that it has not seen."
    return (
        f"{summary} Expect about {unseen.cut_pct:.0f}%: a plan made from the first half of the journal took the second "
        f"half from {format_number(unseen.before.per_hour)} to {format_number(unseen.after.per_hour)}."
    )


def _work_lines(plan: Plan, line: PlanLine) -> list[str]:
    result = (
        f"It saves {line.saved:,}, which leaves {format_number(line.after.per_hour)} an hour and "
        f"{format_number(line.after.flood_time_pct)}% of the time in flood."
    )
    for target in plan.targets:
        if target.line == line.number:
            result += f" The target for {target.label.lower()} is met from here."
    for claim in plan.claims:
        if claim.line == line.number and claim.credit_returns:
            result += f" The credit of {claim.after.label} comes back."
    return ["", f"  {line.number:3}. {line.action}", *_paragraph(line.evidence, INDENT), *_paragraph(result, INDENT)]


def _where_reached(target: TargetResult) -> str:
    if target.after is None:
        return "unknown"
    if target.line is None:
        return "NOT REACHED by this plan"
    return f"met from line {target.line}" if target.line else "met already"


def _claim_in_words(claim: ClaimResult) -> str:
    after = claim.after
    outcome = after.outcome.replace("_", " ")
    if after.outcome == "reduced":
        outcome += f" to a PFD of {format_rounded_up(after.supported_pfd)}"
    if claim.line is None:
        return f"{after.label} stays {outcome}."
    return f"{after.label} was {claim.before.outcome.replace('_', ' ')}, and is {outcome} from line {claim.line}."


def _kpi_header() -> str:
    return f"  {'':24}{'Before':>11}{'After':>11}  Target"


def _kpi_row(kpi: KpiComparison, remark: str) -> str:
    before = _value(kpi.before, kpi.unit)
    after = _value(kpi.after, kpi.unit)
    return f"  {kpi.label:24}{before:>11}{after:>11}  {kpi.target:13}{remark}".rstrip()


def _value(value: float | None, unit: str) -> str:
    return "unknown" if value is None else format_number(value) + unit


def _paragraph(text: str, indent: str) -> list[str]:
    return wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)
