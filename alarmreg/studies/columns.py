"""The columns of a LOPA sheet, and what teams call them."""

import math
import re
from collections.abc import Callable, Sequence

from alarmreg.common.errors import InputError
from alarmreg.imports import value_parsers
from alarmreg.imports.design_columns import SCENARIO_MODES
from alarmreg.imports.headers import REPEAT
from alarmreg.imports.schema import EXTRA, LEFT_OUT, Column, TableSchema, normalize_header
from alarmreg.imports.value_parsers import from_text, optional
from alarmreg.studies.causes import FURTHER, further_cause_column, with_numbered_causes
from alarmreg.studies.layer_columns import EntryColumns, EntryField, entry_field, field_name
from alarmreg.studies.layer_headers import EntryHeader, entry_header, is_uncredited_group
from alarmreg.tabular import limits, quantities
from alarmreg.tabular.cell import Cell, CellParser, assumed_answer

# These headers are a layer's where they stand among its columns, and otherwise the scenario's or its vessel's.
SHARED_HEADERS = {"description", "tag", "tagno", "tagnumber", "equipment"}
UNOWNED_COLUMNS = {"layer_tag": "loose_tag", "layer_equipment": "loose_equipment"}
DITTO = re.compile(r"[\"”〃-]|''|ditto|(same )?as above|same|see above", re.IGNORECASE)
EVENT_COLUMNS = {"initiating_event", "initiating_per_year"}

MINUTES = value_parsers.with_unit_question(quantities.minutes, value_parsers.TIME_UNITS, "min", most=7 * 24 * 60)
PART_PARSERS: dict[str, CellParser] = {
    "pfd": optional(quantities.plausible(quantities.probability, 1e-7, 1, "one layer's PFD")),
    "probability": optional(quantities.probability),
    "rrf": optional(quantities.risk_reduction),
    "credit": optional(quantities.number),
    "credited": optional(quantities.yes_no),
    "qualifies": optional(quantities.yes_no),
    "equipment": from_text(value_parsers.names),
    "controller": from_text(value_parsers.name),
    "responder": from_text(value_parsers.name),
}


def text_unless_ditto(cell: Cell) -> str:
    """The cell's text, or blank for a ditto mark. A blank goes on from the row above."""
    return "" if DITTO.fullmatch(cell.text) else cell.text


def frequency_if_readable(cell: Cell) -> float | None:
    """The frequency or None, for a column that is only compared and so must not hold up an import."""
    try:
        return quantities.per_year(cell.but(answer_to=assumed_answer))
    except InputError:
        return None


FIELDS = {
    "scenario": Column(
        "Scenario",
        fallbacks="Scenario ID|Scenario Name|Scenario No|Scenario Number|Scenario Ref|Scenario Reference|LOPA Scenario"
        "|LOPA Ref|LOPA Reference|LOPA No|LOPA Number|LOPA ID|ID|Name|Ref|Ref No|Reference|No|Number|Item|Item No",
    ),
    "description": Column("Description", "Scenario Description|Scenario Title", fallbacks="Title", is_minor=True),
    "initiating_event": Column(
        "Initiating event",
        "Cause|Causes|Initiating Cause|Initiating Causes|Initiating Events|Initiator|Initiating Event Description"
        "|Cause Description|Initiating Cause Description",
        fallbacks="IE",
        parse=text_unless_ditto,
    ),
    "initiating_per_year": Column(
        "Initiating frequency",
        "Initiating Event Frequency|Initiating Cause Frequency|Cause Frequency|IEF|IE Frequency|IE Freq|ICF|ICL"
        "|Initiating Freq|Initiating Event Freq|Frequency Initiating|Frequency of Initiating Event|Initiation Likelihood"
        "|Initiating Likelihood|Initiating Event Likelihood|Initiating Cause Likelihood|Cause Likelihood",
        fallbacks="Frequency|Freq|Event Frequency",
        parse=optional(quantities.plausible(quantities.per_year, 1e-12, math.inf, "an initiating frequency")),
        unit="a year",
    ),
    "initiator_is_bpcs": Column("The control system starts it", "BPCS Initiator", parse=optional(quantities.yes_no)),
    "initiator_equipment": Column("Initiating equipment", parse=from_text(value_parsers.names)),
    "initiator_controller": Column("Initiating controller", parse=from_text(value_parsers.name)),
    "initiator_responder": Column("Initiating post", parse=from_text(value_parsers.name)),
    "consequence": Column(
        "Consequence",
        "Consequences|Consequence Description",
        fallbacks="Impact Event|Impact Event Description",
        parse=text_unless_ditto,
    ),
    "tolerable_per_year": Column(
        "Tolerable frequency",
        "Target Frequency|TMEL|TEF|Tolerable Event Frequency|Target Mitigated Event Likelihood|Tolerable Freq"
        "|Target Mitigated Frequency|Tolerable Risk Frequency|Target Likelihood|Tolerable Likelihood|Frequency Target"
        "|Frequency Tolerable|Acceptable Frequency|Consequence Tolerable Frequency|Consequence TMEL"
        "|TMEL Safety|Safety TMEL|TMEL Environment|TMEL Environmental|Environmental TMEL|TMEL Asset|Asset TMEL",
        fallbacks="Tolerable Risk|Risk Tolerance Criteria|Risk Tolerance|Risk Target|Target Risk|Tolerable|Target",
        parse=optional(quantities.plausible(quantities.per_year, 0, 1, "a tolerable frequency")),
        unit="a year",
    ),
    "time_to_hazard_min": Column(
        "Time to hazard",
        parse=optional(quantities.at_least(MINUTES)),
        unit="min",
    ),
    "scenario_modes": Column(
        "Scenario modes",
        SCENARIO_MODES.spellings,
        fallbacks="Operating Modes|Operating Mode|Modes of Operation|Mode of Operation|Applicable Modes|Modes|Mode",
    ),
    "status": Column("Status", fallbacks="Scenario Status|Approval Status"),
    "mitigated_per_year": Column(
        "Mitigated frequency (only compared)",
        "Mitigated Frequency|Mitigated Event Frequency|Mitigated Event Likelihood|MEL|MEF|Mitigated Likelihood"
        "|Mitigated Consequence Frequency|Frequency Mitigated|Residual Frequency",
        parse=frequency_if_readable,
        unit="a year",
        is_minor=True,
    ),
    "loose_tag": Column("Tag of the vessel or of the layer"),
    "loose_equipment": Column("Equipment of the scenario or of the layer", parse=from_text(value_parsers.names)),
}


def _offered_columns() -> tuple[str, ...]:
    """The columns of layers, modifiers and further causes that the mapping page lists."""
    names = []
    for part in ("name", "kind", "tag", "pfd", "rrf", "credit", "credited", "equipment", "controller", "responder"):
        names.append(f"layer_{part}")
    for number in range(1, 7):
        names += [f"layer_{number}_name", f"layer_{number}_tag", f"layer_{number}_pfd"]
    for number in (2, 3):
        names += [f"initiating_event_{number}", f"initiating_per_year_{number}"]
    names += ["bpcs_pfd", "alarm_tag", "alarm_pfd", "sif_tag", "sif_pfd", "relief_tag", "relief_pfd", "other_pfd"]
    names += ["enabling_name", "enabling_probability", "conditional_name", "conditional_probability"]
    names += ["ignition_probability", "presence_probability", "harm_probability"]
    return tuple(names)


OFFERED = _offered_columns()


def entry_column(header: str) -> tuple[str, Column] | None:
    """The column that a header names by itself. `in_context` then gives a bare `PFD` or `Tag` to the layer beside it."""
    if FURTHER.fullmatch(header):
        return further_cause_column(header, SCENARIOS)
    name = header if entry_field(header) else _field_named_by(header)
    field = entry_field(name)
    if field is None:
        return None
    return name, Column(field.label, parse=PART_PARSERS.get(field.part), show=_wording_of(field))


def _field_named_by(header: str) -> str:
    parsed = entry_header(header)
    if parsed is None or (not parsed.family and parsed.part == "name"):  # a bare `Name` may be the scenario's
        return ""
    return field_name(parsed if parsed.family else EntryHeader("layer"), parsed.part)


def _wording_of(field: EntryField) -> Callable[[float], str] | None:
    if field.part == "rrf":
        return lambda factor: f"a PFD of {1 / factor:.6g}"
    if field.part == "credit":
        return lambda probability: f"a factor of {probability:.6g}"
    return None


def is_vague_mode_header(header: str) -> bool:
    """Whether a header that is taken for the scenario's modes may be something else, such as a SIF's demand mode."""
    return SCENARIOS.recognise(header) != "scenario_modes"


def rename_by_context(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, corrected by where each stands in the sheet.

    A bare `Mode` has no say in how the others are read, and is not the scenario's if it stands among a layer's columns.
    """
    at = names.index("scenario_modes") if "scenario_modes" in names else None
    if at is None or not is_vague_mode_header(headers[at]):
        return _renamed_by_place(headers, names)
    renamed = _renamed_by_place(headers, [*names[:at], EXTRA, *names[at + 1 :]])
    is_among_layers = any(map(entry_field, renamed[:at])) and any(map(entry_field, renamed[at:]))
    is_a_study = len(set(renamed) - {EXTRA, LEFT_OUT}) > 1
    if renamed[at] == EXTRA and is_a_study and not is_among_layers:
        renamed[at] = "scenario_modes"
    return renamed


def _renamed_by_place(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    names = with_numbered_causes(headers, names, SCENARIOS)
    own = {at for at, name in enumerate(names) if _is_the_scenarios(name)}
    shared = set()
    for at in own:
        if normalize_header(REPEAT.sub("", headers[at])) in SHARED_HEADERS and _follows_entry(names, at):
            shared.add(at)
    entries = EntryColumns(headers, own - shared)
    renamed = []
    for at, name in enumerate(names):
        if at in entries.fields:
            renamed.append(entries.fields[at])
        else:
            renamed.append(name if at in own else EXTRA)
    for at, name in enumerate(renamed):
        if (
            name in UNOWNED_COLUMNS
            and normalize_header(headers[at]) in SHARED_HEADERS
            and _stands_before_the_event(renamed, at)
        ):
            renamed[at] = UNOWNED_COLUMNS[name]
    if "scenario" not in renamed and "#" in headers:
        renamed[headers.index("#")] = "scenario"
    return renamed


def _is_the_scenarios(name: str) -> bool:
    """Whether the column is no layer's or modifier's."""
    return name in FIELDS or name == LEFT_OUT or bool(FURTHER.fullmatch(name))


def _follows_entry(names: Sequence[str], at: int) -> bool:
    return at > 0 and entry_field(names[at - 1]) is not None and not names[at - 1].endswith(("_tag", "_equipment"))


def _stands_before_the_event(names: Sequence[str], at: int) -> bool:
    """Whether the initiating event comes between this column and the first that describes a layer."""
    for name in names[at + 1 :]:
        if name in EVENT_COLUMNS:
            return not any(entry_field(earlier) and earlier not in UNOWNED_COLUMNS for earlier in names[:at])
        if entry_field(name) and name not in UNOWNED_COLUMNS:
            return False
    return False


SCENARIOS: TableSchema = TableSchema(
    kind="scenarios",
    title="Scenarios",
    key="scenario",
    fields=FIELDS,
    telling=frozenset({"initiating_event", "initiating_per_year", "tolerable_per_year", "layer_pfd", "layer_1_pfd"}),
    family=entry_column,
    offered=OFFERED,
    rename=rename_by_context,
    group_qualifies=is_uncredited_group,
    is_data=lambda names: len(names) > 1,
    needs="a scenario column and one more, such as initiating event or IPL",
    unused_warning="A scenario has no such field, so the column is not used.",
    skips_headings=False,  # a scenario's name may stand alone above its rows
    blanks_struck_cells=True,
    most_rows=limits.ROWS_OF_RECORDS,
)
