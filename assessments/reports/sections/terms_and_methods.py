"""What a reader needs to weigh a report: its terms, limits, definitions and methods, and how to check it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import hrmodels
from alarmreg.common.format_version import release
from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.proposals.selectors import asked_for_second_approver
from alarmreg.register.policy import Limits
from assessments.kpis.analysis import compare_with_targets
from assessments.kpis.results import Kpis
from assessments.reports import blocks
from assessments.reports.attachment import ATTACHMENT
from assessments.reports.blocks import Block, Column, Table
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections.consoles import ReportedRange
from assessments.verdicts.judge import versions
from assessments.verdicts.mode_inputs import has_mode_inputs
from hrmodels.fields import STANDINGS

TERMS = [
    (
        "IPL claim",
        "That one alarm, with the operator's response to it, fails in one scenario no more often than the risk study assumes.",
    ),
    (
        "PFD",
        "The probability of failure on demand. A PFD of 0.1 cuts the risk tenfold; a PFD of 1 does not cut it at all.",
    ),
    ("Gate", "A check that the claim must pass to earn any credit."),
    ("Cap", "A check that limits the credit if it fails."),
    ("Band floor", "The best PFD that an alarm of its kind, ordinary or safety-related, may be given."),
    ("Dead time", "The longest that the alarm may wait for the operator's attention."),
    ("T99", "The time after noticing by which 99 operators in 100 would know what to do."),
    ("Credited", "Every gate passes, and the evidence supports the PFD that is claimed."),
    ("Reduced", "Every gate passes, but the evidence supports less risk reduction than is claimed."),
    ("Incomplete", "An input is missing. What is unknown earns no credit."),
    ("Not credited", "A gate fails, or the chances of failure add up to 1."),
    ("No valid verdict", "The claim had not been judged, or its verdict was stale. It earns no credit here."),
    ("Observation", "The latest word on one fact about an alarm, from a journal, a DCS snapshot or an approver."),
    ("Ruling", "An approver's recorded statement of something that the journal cannot show, such as a shutdown."),
    ("LISIAF", "Low-integrity safety instrumented alarm function: an alarm credited with a risk reduction up to 10."),
    ("Window", "The console's most recent stretch of journal, on which the checks of load and alarm behaviour rest."),
]
MODE_TERMS = [
    ("Operating mode", "The state of a process unit, such as running or idle, as the journal tells it."),
    ("Designed suppression", "Suppression that the alarm's approved revision provides for in some modes."),
    ("Exposed time", "The time in which the unit is in a mode where the scenario can happen, or in an unknown one."),
    (
        "Late release",
        "Designed suppression that went on for over a minute after the unit left the modes that allow it.",
    ),
]
PERMIT_TERMS = [
    ("Bypass permit", "An approver's leave to have an alarm out of service for a stated time. It restores no credit."),
    ("Overrun", "A permit that is past its end and not closed, or closed while its alarm is still unavailable."),
]
MODE_RULES = (
    "Where an alarm follows a unit's operating modes, its share unavailable is taken over exposed time alone, so a late "
    "release counts in full. If the window holds less exposed time than the limit below, the latest that reaches it "
    "within a year is used, and failing that the whole window. A design that suppresses the alarm in a mode where its "
    "scenario can happen fails a gate."
)
PERMIT_RULES = (
    "A bypass permit changes no verdict. But from its start until it is closed, the alarm's scenarios take a PFD of 1 "
    "for it, whether or not a journal has shown the bypass."
)
ROUNDING = (
    "Values are shown to three significant digits. A supported PFD and a needed time are rounded up, and an available "
    "time down. The working has more digits, and the attached data has them all."
)
REFERENCES = [
    "H. T. Dearden and A. Brazier, Jump to it! A New Model for Safety Alarm Operator Response Time Requirements That "
    "Avoids Misplaced Conservatism.",
    "W. G. Bridges, Proven Approaches to Ensuring Operators Can Respond to Critical Process Deviations in Time (Human Response IPL), 2017.",
    "Stauffer and Clarke, Using Alarms as a Layer of Protection, exida, 2012.",
    "K. T. Kosmowski, Human Factors and Reliability in Functional Safety Analysis.",
    "ISA-18.2, EEMUA 191 and IEC 61511, through secondary sources.",
]


def notices(scope: ReportScope) -> list[str]:
    """The warnings that are printed under a report's title."""
    sentences = []
    if scope.is_past:
        sentences.append(f"This is the record as it stood at the end of {scope.day}. It is not today's.")
    if scope.from_files:
        sentences.append(
            "Made from files. Their approvals are taken at face value, and no audit trail stands behind them."
        )
    if scope.site.self_approval:
        sentences.append("This site allows authors to approve their own safety changes.")
    elif scope.allows_self_approval:
        sentences.append(
            "This site allows, or since this day has allowed, authors to approve their own safety changes."
        )
    return sentences


def terms(scope: ReportScope | None = None) -> Iterator[Block]:
    """The terms. Those of modes and permits are given only in a report that uses them."""
    used = list(TERMS)
    if scope and _has_modes(scope):
        used += MODE_TERMS
    if scope and scope.permits:
        used += PERMIT_TERMS
    yield blocks.chapter("How to read this report")
    yield blocks.facts(used)
    yield blocks.note(ROUNDING)


def _has_modes(scope: ReportScope) -> bool:
    return any(case.record.judgement and has_mode_inputs(case.record.inputs) for case in scope.cases)


def sign_off() -> Iterator[Block]:
    yield blocks.chapter("Sign-off")
    yield blocks.sign_off(
        "This report supports an engineer's judgement and certifies nothing. The team's answers are printed as they were given.",
        ["Prepared by", "Checked by", "Accepted by"],
    )


def definitions(scope: ReportScope, surveys: Sequence[ReportedRange], *, new_page: bool = True) -> Iterator[Block]:
    yield blocks.chapter("Definitions of the KPIs", new_page=new_page)
    yield blocks.note(
        "Other tools define these terms in other ways, and get other numbers. Time is cut into 10-minute periods on the UTC "
        "clock. A KPI marked 2009 is from that edition of ISA-18.2."
    )
    yield definition_table(scope, surveys).block()


def definition_table(scope: ReportScope, surveys: Sequence[ReportedRange]) -> Table:
    required = [name for name, info in Kpis.model_fields.items() if info.is_required()]
    zeros = Kpis.model_validate(dict.fromkeys(required, 0))
    kpis = list(compare_with_targets(zeros, scope.policy.targets, scope.policy.thresholds))  # if no console has data
    for survey in surveys:
        if len(survey.health.readings) > len(kpis):  # a console with designed suppression has one more
            kpis = list(survey.health.readings.values())
    rows = [(kpi.label, kpi.definition, kpi.target) for kpi in kpis]
    return Table("Definitions", [Column("KPI", 40), Column("Definition"), Column("Target", 22)], rows)


def rules_and_methods(scope: ReportScope) -> Iterator[Block]:
    yield blocks.chapter("Rules and methods", new_page=True)
    yield blocks.text(
        "The papers differ in places, and the rules are this product's reading of them. The operator's PFD is the worst of "
        "the governing methods that have inputs. To it are added the alarm's hardware, the response's hardware, and the "
        "share of the window in which the alarm was unavailable. The supported PFD is that sum, but no better than the floor "
        "of the alarm's band, nor than the cap if one fails. It is 1 if a gate fails or lacks an input."
    )
    if _has_modes(scope):
        yield blocks.text(MODE_RULES)
    if scope.permits:
        yield blocks.text(PERMIT_RULES)
    yield blocks.caption("Limits", f"of {scope.philosophy}; the default is given where the site has chosen otherwise")
    yield blocks.figures(_limits(scope.policy.limits), across=2)
    yield blocks.caption("Methods used")
    yield method_table(scope).block()
    yield blocks.facts((level.label, level.description) for level in STANDINGS.values())
    yield blocks.caption("Sources")
    yield blocks.items(("", work) for work in REFERENCES)


def _limits(limits: Limits) -> Iterator[tuple[str, str]]:
    for name, info in Limits.model_fields.items():
        value = getattr(limits, name)
        default = "" if value == info.default else f" (default {as_text(info.default) or 'none'})"
        yield str(info.title), (as_text(value) or "none") + default


def method_table(scope: ReportScope) -> Table:
    judgements = [case.record.judgement for case in scope.cases if case.record.judgement]
    used = defaultdict(set)  # how well a method's constants are sourced can depend on which of them a claim needs
    for judgement in judgements:
        for method in judgement.methods:
            used[method.governs, method.title, method.name, method.version].add(STANDINGS[method.standing].label)
    rows = []
    for (governs, title, name, version), constants in sorted(used.items(), reverse=True):
        source = hrmodels.METHODS[name].source if name in hrmodels.METHODS else ""
        rows.append((title, governs, version, ", ".join(sorted(constants)), source))
    columns = [
        Column("Method", 46),
        Column("Governs", 15),
        Column("Version", 14),
        Column("Constants", 22),
        Column("Source"),
    ]
    return Table("Methods", columns, rows, "No method had its inputs.")


def how_to_verify(scope: ReportScope, cases: Sequence[ReportedClaim]) -> Iterator[Block]:
    yield blocks.chapter("Checking this report")
    holds = "every verdict with all its inputs" if cases else "each console's KPIs"
    text = f"The file {ATTACHMENT}, attached to this PDF, holds {holds}."
    verify_does = []
    if cases:
        verify_does.append("works each verdict again from those inputs, on any machine")
    if scope.trail_head:
        verify_does.append("on the site's own installation checks the report against the audit trail")
    if verify_does:
        text += f" Given this PDF, the command “alarmreg verify” {', and '.join(verify_does)}."
        text += " It cannot show that the inputs were true of the plant."
    yield blocks.text(text)
    yield blocks.facts(provenance(scope, cases))


def provenance(scope: ReportScope, cases: Sequence[ReportedClaim]) -> Iterator[tuple[str, str]]:
    """What made the report: the versions, the philosophy and the head of the audit trail."""
    used = [case.record.verdict.versions for case in cases if case.record.verdict] or [versions()]
    rules = join_with_and(sorted({each["rules"] for each in used}))
    kpis = join_with_and(sorted({each["figures"] for each in used}))
    yield "Program", f"alarmreg {release()}; verdict rules version {rules}; KPI version {kpis}"
    yield "Philosophy", f"Version {scope.philosophy.version}"
    if asked_for_second_approver(scope.site, scope.entered_until):
        yield "Second approver", "The site asks for one on rulings, the philosophy and components"
    yield "Times", f"In the zone {scope.site.time_zone}"
    if scope.trail_head:
        entries, digest = scope.trail_head
        yield "Audit trail", f"{entries:,} entries when this report was made. The last has the SHA-256 digest"
        yield "", digest
