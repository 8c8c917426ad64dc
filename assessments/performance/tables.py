"""Every table of a console's performance."""

from operator import methodcaller

import polars as pl

from assessments.kpis.analysis import correlated_pairs, priority_shares
from assessments.kpis.analysis.definitions import (
    COMPARISON_OF,
    DEFINITIONS,
    SHELVED_UNDER,
    STANDING_UNDER,
    KpiDefinition,
)
from assessments.kpis.analysis.rates import PERIODS_A_DAY, Step
from assessments.kpis.analysis.shifts import kpis_by_shift
from assessments.kpis.results import Kpis
from assessments.performance import suppression, whole_tags
from assessments.performance.columns import Column, Kind, Table
from assessments.performance.console_range import ConsoleRange
from assessments.performance.events import events_of
from assessments.performance.shared_names import shared_names_of
from assessments.performance.trend import monthly_kpis
from assessments.performance.unregistered import unregistered_alarms

ALARM = Column("", "Alarm", "alarm")
PRIORITY = Column("priority", "Priority", "text")
ANNUNCIATIONS = Column("annunciations", "Annunciations", "count")
SHARE = Column("share_pct", "Share (%)", "figure", "Of the console's annunciations.")
PEAK = Column("peak_10min", "Peak in a period", "count", "The most in one 10-minute period.")
HOURS = Column("duration_h", "Hours", "figure")
UNCERTAIN = Column("uncertain", "Across a gap", "flag", "Its return may have been lost with the missing events.")
OCCASIONS = (ALARM, Column("times", "Times", "count"), Column("first", "First", "time"), Column("last", "Last", "time"))
UNAVAILABLE_FROM = Column("start", "From", "time", "Blank if it began before the journal did.")
UNAVAILABLE_STATE = (
    ALARM,
    Column("state", "State", "term"),
    UNAVAILABLE_FROM,
    Column("end", "Until", "time", "Blank if the journal leaves it unavailable."),
    HOURS,
)
TAG_AND_TIMES = (
    Column("tag", "Tag", "tag"),
    Column("conditions", "Conditions", "text"),
    Column("times", "Times", "count"),
)
LATE = Column(
    "late_min", "Late by (min)", "figure", "How long it outlasted its design or its permit.", is_optional=True
)
LATEST_RELEASE = LATE._replace(label="Late by at most (min)")
DESIGN = Column("design", "Suppressed", "text", "As the approved design has it.")
DESIGNED_HOURS = Column("designed_h", "Hours by design", "figure")
RATES = (
    Column("covered_periods", "Covered periods", "count", "Of 10 minutes each."),
    ANNUNCIATIONS,
    Column("per_hour", "Alarms an hour", "figure"),
    PEAK,
    Column("flood_periods", "Periods in flood", "count"),
)
TRENDED = tuple(COMPARISON_OF)


def _rate(console_range: ConsoleRange, step: Step = "1h") -> pl.DataFrame:
    return console_range.remembered(("rate", step), lambda analysis: analysis.rate(step, console_range.site.time_zone))


def _days(console_range: ConsoleRange) -> pl.DataFrame:
    return console_range.remembered("days", lambda analysis: analysis.days(console_range.site.time_zone))


def _shifts(console_range: ConsoleRange) -> pl.DataFrame:
    site = console_range.site
    return console_range.remembered(
        ("shifts", site.shifts), lambda analysis: kpis_by_shift(analysis.measures, site.shifts, site.zone)
    )


def _trend_column(kpi: KpiDefinition) -> Column:
    label = f"{kpi.label} ({kpi.unit})" if kpi.unit else kpi.label
    kind: Kind = "count" if Kpis.model_fields[kpi.key].annotation in (int, int | None) else "figure"
    return Column(kpi.key, label, kind, on_page=kpi.key in TRENDED)


def _trend(console_range: ConsoleRange) -> pl.DataFrame:
    rows = []
    for first_day, kpis in monthly_kpis(console_range).items():
        row = {"month": first_day, "covered_days": kpis.covered_periods / PERIODS_A_DAY if kpis else 0.0}
        for definition in DEFINITIONS:
            row[definition.key] = getattr(kpis, definition.key, None)
        rows.append(row)
    return pl.DataFrame(rows, infer_schema_length=None)


def _priorities(console_range: ConsoleRange) -> pl.DataFrame:
    assert console_range.figures
    shares = priority_shares(console_range.figures.priority_mix, console_range.policy)
    return pl.DataFrame([share._asdict() for share in shares], infer_schema_length=None)


def _sequence(console_range: ConsoleRange) -> pl.DataFrame:
    span = console_range.span
    assert span
    return console_range.remembered("sequence", lambda analysis: analysis.sequence(span))


def _bad_actors(console_range: ConsoleRange) -> pl.DataFrame:
    return whole_tags.merge_alarms(console_range.frame("alarms"), console_range.frame("hidden_states"))


def _shelved(console_range: ConsoleRange) -> pl.DataFrame:
    return whole_tags.merge_states(console_range.frame("shelved"))


RATE = Table(
    "rate", "Rate", "The load at each step. A gap has no counts.", (Column("time", "From", "period"), *RATES), _rate
)
DAYS = Table(
    "days",
    "Days",
    "The load on each of the site's days. A gap has no counts.",
    (Column("day", "Day", "day"), *RATES, Column("stale_alarms", "Stale alarms", "count")),
    _days,
)
SHIFTS = Table(
    "shifts",
    "Shifts",
    "The load of each shift over its covered time. A 10-minute period belongs to the shift that is on duty as it begins, "
    "and a flood counts for the shift in which it began.",
    (
        Column("shift", "Shift", "text"),
        Column("start", "From", "term"),
        Column("end", "Until", "term"),
        Column("covered_hours", "Hours of data", "figure"),
        ANNUNCIATIONS,
        SHARE._replace(on_page=False),
        Column("per_hour", "Alarms an hour", "figure"),
        PEAK,
        Column("periods_over_10_pct", "Periods over 10 (%)", "figure"),
        Column("floods", "Floods", "count", "Those that began in the shift."),
        Column("flood_time_pct", "Time in flood (%)", "figure"),
        Column("chattering_alarms", "Chattering alarms", "count"),
        Column("ack_median_s", "Median to acknowledge (s)", "figure", "Of the alarms that came in the shift."),
    ),
    _shifts,
    needs_shifts=True,
    details="Each period of a flood is time in flood for its own shift. A shift without covered time has unknown KPIs.",
)
TREND = Table(
    "trend",
    "Monthly trend",
    "Whole calendar months: those that a chosen range touches, or else all that the journal has. No ruling applies.",
    (
        Column("month", "Month", "month"),
        Column("covered_days", "Days of data", "figure"),
        *map(_trend_column, DEFINITIONS),
    ),
    _trend,
    details="If an import changes a much earlier month, as the end of a long suppression can, that shows the next day.",
)
PRIORITIES = Table(
    "priorities",
    "Priority mix",
    "Annunciations by priority, the lowest first. A priority guides the operator only if the high ones are rare.",
    (PRIORITY, ANNUNCIATIONS, SHARE, Column("target", "Target", "text")),
    _priorities,
)
BAD_ACTORS = Table(
    "bad-actors",
    "Bad actors",
    "Every alarm that was active, shelved, suppressed or out of service, the most frequent first.",
    (
        ALARM,
        PRIORITY,
        ANNUNCIATIONS,
        SHARE,
        Column("cumulative_pct", "Running share (%)", "figure"),
        Column(
            "chatter_index",
            "Chatter index",
            "figure",
            "The mean of 1/r, where r is the seconds between annunciations, and at least 1. From 0.05 it points to "
            "chatter, unless there are only a few annunciations.",
        ),
        Column(
            "ack_median_s",
            "Median to acknowledge (s)",
            "figure",
            "From an annunciation to the first acknowledgement before the next activation. Annunciations without one "
            "are left out.",
        ),
        Column(
            "ack_p95_s",
            "95% acknowledged in (s)",
            "figure",
            "The shortest measured time that 95% do not exceed.",
            on_page=False,
        ),
        Column("times_chattering", "Times chattering", "count", on_page=False),
        Column("times_fleeting", "Times fleeting", "count", on_page=False),
        Column("activations", "Times activated", "count", on_page=False),
        Column("active_pct", "Time active (%)", "figure", "Only episodes of known length count.", on_page=False),
        Column("times_stale", "Times stale", "count", on_page=False),
        Column("times_shelved", "Times shelved", "count", on_page=False),
        Column("shelved_pct", "Time shelved (%)", "figure", on_page=False),
        Column("times_out_of_service", "Times out of service", "count", on_page=False),
        Column("out_of_service_pct", "Time out of service (%)", "figure", on_page=False),
        Column("times_suppressed", "Times suppressed", "count", on_page=False),
        Column("suppressed_pct", "Time suppressed (%)", "figure", on_page=False),
    ),
    _bad_actors,
    details="A state of a whole tag is listed once, with the condition `*`, but each of its alarms counts the time. A "
    "name for changes or messages, such as `LOAD`, is listed only if it has annunciated or is registered.",
)
CHATTERING = Table(
    "chattering",
    "Chattering",
    "Alarms that annunciated {chatter_count} times within {chatter_within_s:g} s. A deadband or an off-delay usually cures it.",
    OCCASIONS,
    methodcaller("frame", "chattering"),
    details="The last of these annunciations must be in the range.",
)
FLEETING = Table(
    "fleeting",
    "Fleeting",
    "Alarms that came alone and were gone in under {fleeting_under_s:g} s. An on-delay usually cures it.",
    OCCASIONS,
    methodcaller("frame", "fleeting"),
    needs_returns=True,
)
STALE = Table(
    "stale",
    "Stale",
    "Each time that an alarm stayed on for more than {stale_after_h:g} hours, the longest first.",
    (
        ALARM,
        Column("start", "From", "time"),
        Column("end", "Until", "time", "Its return, or else the end of the journal."),
        HOURS,
        Column("returned", "Returned", "flag"),
        UNCERTAIN,
    ),
    methodcaller("frame", "stale"),
    needs_returns=True,
)
POSSIBLY_STALE = Table(
    "possibly-stale",
    "Possibly stale",
    "Alarms that may have stayed on for more than {stale_after_h:g} hours while events were lost. They do not count as stale.",
    (ALARM, Column("reason", "Why", "text"), Column("start", "Since", "time")),
    methodcaller("frame", "possibly_stale"),
    needs_returns=True,
    details="Such an alarm still annunciates that long after an activation, with no return since. Or its first return "
    "comes that long into the journal, with no activation before it.",
)
STANDING = Table(
    "standing",
    "Standing",
    f"Alarms that are on as the range ends. EEMUA 191 asks for under {STANDING_UNDER}.",
    (ALARM, Column("start", "Since", "time"), HOURS, UNCERTAIN),
    methodcaller("frame", "standing"),
    needs_returns=True,
)
SHELVED = Table(
    "shelved",
    "Shelved",
    f"Alarms that are shelved as the range ends. EEMUA 191 asks for under {SHELVED_UNDER}.",
    (ALARM, UNAVAILABLE_FROM, HOURS),
    _shelved,
)
UNAUTHORISED = Table(
    "unauthorised",
    "Unauthorised suppression",
    "Each time that an alarm was shelved, suppressed or out of service for more than {shelve_limit_h:g} hours. No time "
    "at all is allowed if its class may not be shelved, or if the console's register lacks it.",
    (
        *UNAVAILABLE_STATE,
        Column("limit_h", "Limit (h)", "figure", on_page=False),
        Column("reason", "Why", "text"),
        LATE,
    ),
    suppression.unauthorised_intervals,
    details="Time that an approved design or permit covers is authorised. The count has each time, while the page and "
    "the PDF have a row for each tag.",
)
UNAUTHORISED_BY_TAG = Table(
    "unauthorised-by-tag",
    "Unauthorised by tag",
    "Unauthorised suppression, summed for each tag.",
    (
        *TAG_AND_TIMES,
        Column("unauthorised_h", "Hours", "figure", "Without the time that a design or a permit covers."),
        Column("last", "Last began", "time"),
        Column("reasons", "Why", "text"),
        LATEST_RELEASE,
    ),
    suppression.unauthorised_by_tag,
)
DESIGNED = Table(
    "designed",
    "Designed suppression",
    "Each time that an alarm was suppressed, disabled or out of service as its approved design allows. One that was "
    "released late counts as unauthorised too.",
    (*UNAVAILABLE_STATE, DESIGNED_HOURS, LATE, DESIGN._replace(on_page=False)),
    suppression.designed_intervals,
    needs_designs=True,
)
DESIGNED_BY_TAG = Table(
    "designed-by-tag",
    "Designed by tag",
    "Designed suppression, summed for each tag.",
    (*TAG_AND_TIMES, DESIGNED_HOURS, DESIGN, Column("times_late", "Times late", "count"), LATEST_RELEASE),
    suppression.designed_by_tag,
    needs_designs=True,
)
FLOODS = Table(
    "floods",
    "Floods",
    "A flood begins with more than {flood_start} alarms in 10 minutes, and lasts while each next period has {flood_end} or more.",
    (
        Column("start", "From", "period"),
        Column("end", "Until", "period"),
        ANNUNCIATIONS,
        PEAK._replace(on_page=False),
        Column("first_10min", "First 10 min", "count", "Annunciations in the 10 minutes from the first out."),
        Column("eemua", "EEMUA 191", "text"),
        Column("", "First out", "alarm"),
        Column("first_out", "First out at", "time", on_page=False),
    ),
    methodcaller("frame", "floods"),
    details="The first out is the first annunciation in the flood's first period, so the upset may have begun earlier. "
    "The first 10 minutes run from the first out.",
)
SEQUENCE = Table(
    "sequence",
    "Sequence",
    "Each alarm once, in the order in which they first came.",
    (Column("time", "First at", "time"), Column("after_s", "After (s)", "figure"), ALARM, PRIORITY, ANNUNCIATIONS),
    _sequence,
    details="For a flood, give its start and end as the range.",
)
PAIRS = Table(
    "pairs",
    "Pairs",
    "Alarms that nearly always come within a minute of each other. One of them may be all that the operator needs.",
    (
        ALARM,
        Column("other_", "Comes with", "alarm"),
        Column("times", "Times together", "count"),
        Column("share_pct", "Share (%)", "figure", "Each of the two brings the other at least this often."),
    ),
    methodcaller("frame", "pairs"),
    details=correlated_pairs.RULE,
)
UNREGISTERED = Table(
    "unregistered",
    "Not in the register",
    "Alarms that annunciated on this console, though the register does not put them here. They count as not rationalized.",
    (
        ALARM,
        Column("description", "Description", "text", "The one that the journal gives most often.", is_optional=True),
        PRIORITY,
        ANNUNCIATIONS,
        SHARE,
        Column("near_match", "May be", "text", "What the register has under nearly the same name.", is_optional=True),
    ),
    unregistered_alarms,
)
SHARED_NAMES = Table(
    "shared-names",
    "Shared names",
    "Names that the journal gives plainly different descriptions, as two blocks of one module have. Open one to split it.",
    (
        ALARM,
        Column("description", "Description", "text"),
        PRIORITY,
        Column("activations", "Times activated", "count"),
        Column("first", "First", "time"),
        Column("last", "Last", "time"),
    ),
    shared_names_of,
)
EVENTS = Table(
    "events",
    "Events",
    "The journal's rows of every kind, annunciated or not.",
    (
        Column("time", "Time", "time"),
        ALARM,
        Column("kind", "Event", "term"),
        PRIORITY,
        Column("log_only", "Log only", "flag"),
        Column("hidden", "Suppressed", "flag", "The row itself is flagged as shelved, suppressed or disabled."),
        Column("description", "Description", "text", is_optional=True),
        Column("value", "Value", "text", is_optional=True),
    ),
    events_of,
)

NUISANCES = (CHATTERING, FLEETING, STALE, POSSIBLY_STALE, STANDING, SHELVED, UNAUTHORISED, DESIGNED)
# These can run to thousands of rows, so pages and PDFs show them summed.
BY_TAG = {UNAUTHORISED: UNAUTHORISED_BY_TAG, DESIGNED: DESIGNED_BY_TAG}
IN_THE_WORKBOOK = (PRIORITIES, DAYS, SHIFTS, BAD_ACTORS, *NUISANCES, FLOODS, PAIRS, UNREGISTERED)
_EVERY_TABLE = (*IN_THE_WORKBOOK, *BY_TAG.values(), SHARED_NAMES, TREND, RATE, SEQUENCE, EVENTS)
TABLES = {table.name: table for table in _EVERY_TABLE}
