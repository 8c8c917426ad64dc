"""The columns of a register, and what teams call them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.db import models
from django.utils.text import capfirst

from alarmreg.core.models import Revision
from alarmreg.imports.design_columns import DESIGN_COLUMNS, MODE_COLUMNS, SCENARIO_MODES, without_lookalikes
from alarmreg.imports.limit_columns import PART_WORDS, SETTINGS, Limit, limit_of
from alarmreg.imports.operating_limit_columns import OPERATING_LIMIT_COLUMNS, without_stray_limits
from alarmreg.imports.schema import EXTRA, Column, TableSchema
from alarmreg.imports.severity_columns import severity_column
from alarmreg.imports.value_parsers import SPAR_H_PARTS, field_parser, optional, setpoint
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.safety.models import ClaimRevision
from alarmreg.tabular import limits

Fields = dict[str, "models.Field[Any, Any]"]

OUTSIDE = "outside_response"
LIMIT_PREFIX = "limit:"
MINOR_COLUMNS = {"area", "description", "notes", "claim_notes", "fix", "confirmation", "category", "priority_reason"}
# A plain list of alarms has such columns too, and means no claim by them.
COLUMNS_NOT_IMPLYING_A_CLAIM = frozenset({"equipment", "controller", "responder", "place"})
UNITS_BY_ENDING = {"_min": "min", "_s": "s", "_months": "months"}


def content_fields_of(model: type[Revision], *, without: Iterable[str] = ()) -> Fields:
    """The fields that a revision of this model holds, by name."""
    fields = dict(model.content_fields())
    for name in without:
        fields.pop(name, None)
    return fields


def text_column(name: str, max_length: int = 200) -> "models.Field[Any, Any]":
    field: models.CharField[str, str] = models.CharField(
        name.replace("_", " "), name=name, max_length=max_length, blank=True
    )
    return field


ALARM_FIELDS = content_fields_of(AlarmRevision, without=["console", "extra", "severities"])
CLAIM_FIELDS = content_fields_of(ClaimRevision, without=["worksheets"])
CLAIM_COLUMNS = {"scenario", "scenario_modes", "rrf", *CLAIM_FIELDS, *SPAR_H_PARTS}
FIELDS: Fields = {
    "console": text_column("console", 100),
    "tag": Alarm._meta.get_field("tag"),
    "condition": Alarm._meta.get_field("condition"),
    **ALARM_FIELDS,
    OUTSIDE: text_column(OUTSIDE),
    "status": text_column("status"),
    "scenario": text_column("scenario"),
    "scenario_modes": text_column("scenario_modes"),
    **CLAIM_FIELDS,
    **{name: text_column(name, 1000) for name in SPAR_H_PARTS},
    "claim_status": text_column("claim_status"),
    "rrf": models.FloatField("RRF", name="rrf", null=True, blank=True),
}
SYNONYMS = {
    "console": "Operating Position|Operator Console|Operator Position|Console Name",
    "tag": "Tag Name|Tag No|Tag Number|Tag ID|Alarm Tag|Point|Point Name|Instrument Tag",
    "condition": "Alarm Type|Alarm Condition|Type|Condition Name",
    "area": "Plant Area|Process Area|Process Unit",
    "description": "Tag Description|Alarm Description|Alarm Message|Alarm Text|Service|Desc",
    "priority": "Alarm Priority|Rationalized Priority|Rationalised Priority",
    "classes": "Class|Alarm Class|Alarm Classes|Classification",
    "setpoint": "Alarm Setpoint|Limit|Alarm Limit|Trip Point|SP",
    "units": "Unit of Measure|Eng Units|Engineering Units|EU|EUDESC|UOM",
    "deadband": "Hysteresis|Alarm Deadband",
    "on_delay_s": "On Delay|On Delay Time|Delay On|Alarm On Delay",
    "off_delay_s": "Off Delay|Off Delay Time|Delay Off|Alarm Off Delay",
    "cause": "Causes|Probable Cause|Likely Cause|Possible Cause|Possible Causes",
    "consequence": "Consequences|Consequence of Inaction|Consequence of No Action",
    "response": "Responses|Inside Action|Inside Actions|Operator Action|Operator Response|Corrective Action|Action",
    OUTSIDE: "Outside Action|Outside Actions|Field Action|Field Actions|Field Operator Action",
    "status": "Alarm Status|Approval Status|Rationalization Status|Rationalisation Status",
    "confirmation": "Verification|Confirm|How to Confirm",
    "category": "Category",
    "severity": "Consequence Severity|Max Severity",
    "time_to_respond_min": "Allowable Time to Respond|Time to Respond|Allowable Response Time|Response Time",
    "notes": "Comments|Comment|Remarks",
    "scenario": "Scenario ID|Scenario Name|LOPA Scenario|LOPA Ref|LOPA Reference",
    "claimed_pfd": "PFD|PFD Claimed|IPL PFD",
    "rrf": "Risk Reduction Factor|Claimed RRF|RRF Claimed",
    "process_safety_time_min": "Process Safety Time|PST",
    "action_time_min": "Action Time",
    "process_reaction_min": "Process Reaction|Process Reaction Time|Process Lag",
    "sensor_delay_min": "Sensor Delay|Sensor Lag",
    "dead_time_min": "Dead Time",
    "t99_min": "T99",
    "proof_tested_on": "Last Proof Test|Last Tested|Proof Test Date",
    "proof_test_interval_months": "Proof Test Interval|Test Interval",
}


def column_of(name: str, field: "models.Field[Any, Any]", synonyms: Mapping[str, str]) -> Column:
    """The column for a model's field. It goes by its synonyms, and by its label in a form."""
    label = capfirst(str(field.verbose_name))
    ending = "_" + name.rpartition("_")[2]
    return Column(
        label=f"{label} (claim)" if name in CLAIM_FIELDS else label,
        spellings=f"{synonyms.get(name, '')}|{label}",
        parse=field_parser(field),
        unit=UNITS_BY_ENDING.get(ending, ""),
        is_minor=name in MINOR_COLUMNS,
        defers_unknowns=name in CLAIM_COLUMNS,  # they are errors only if the row has a claim
    )


def limit_name(limit: Limit) -> str:
    return f"{LIMIT_PREFIX}{limit.condition}:{limit.part}"


def limit_named(name: str) -> Limit | None:
    """The reverse of `limit_name`."""
    condition, _, part = name.removeprefix(LIMIT_PREFIX).rpartition(":")
    if not name.startswith(LIMIT_PREFIX) or not condition or part not in PART_WORDS:
        return None
    return Limit(condition, part)


def column_for_limit(limit: Limit, column: Column) -> tuple[str, Column]:
    """The name and the column that a wide sheet has for this part of one limit."""
    return limit_name(limit), replace(column, label=f"{column.label} of the {limit.condition} alarm")


def limit_column(header: str) -> tuple[str, Column] | None:
    limit = limit_named(header) or limit_of(header)
    if limit is None or limit.part not in SETTINGS:
        return None
    column = REGISTER.fields[limit.part]
    if limit.part == "setpoint":
        column = replace(column, parse=optional(setpoint, blanks=("nan",)))
    return column_for_limit(limit, column)


def lacks_its_setpoint(name: str, names: Sequence[str]) -> bool:
    """Whether the column is a part of a limit that the sheet does not have."""
    limit = limit_named(name)
    return limit is not None and limit_name(Limit(limit.condition, "setpoint")) not in names


def _is_setpoint_of_a_limit(name: str) -> bool:
    return name.startswith(LIMIT_PREFIX) and name.endswith(":setpoint")


def rename_by_context(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, corrected by what else the sheet has.

    Limits count only in a sheet that has a row for each point, and `Equipment` only beside a claim.
    """
    names = without_stray_limits(headers, without_lookalikes(headers, names))
    has_limits = any(map(_is_setpoint_of_a_limit, names))
    is_wide = has_limits and "setpoint" not in names and "condition" not in names
    has_claims = not (CLAIM_COLUMNS - COLUMNS_NOT_IMPLYING_A_CLAIM).isdisjoint(names)
    renamed = []
    for header, name in zip(headers, names, strict=True):
        is_stray_limit = (name.startswith(LIMIT_PREFIX) and not is_wide) or lacks_its_setpoint(name, names)
        is_everyday = name in COLUMNS_NOT_IMPLYING_A_CLAIM and header != name and not has_claims
        renamed.append(EXTRA if is_stray_limit or is_everyday else name)
    return renamed


_PLAIN_COLUMNS = {name: column_of(name, field, SYNONYMS) for name, field in FIELDS.items()}
_CONDITIONS_OFFERED = ("HIHI", "HI", "LO", "LOLO")
OFFERED_LIMITS = tuple(limit_name(Limit(name, "setpoint")) for name in _CONDITIONS_OFFERED)

REGISTER: TableSchema = TableSchema(
    kind="register",
    title="Register",
    key="tag",
    qualifiers=("condition",),
    fields=_PLAIN_COLUMNS | DESIGN_COLUMNS | OPERATING_LIMIT_COLUMNS | {"scenario_modes": SCENARIO_MODES},
    continued=frozenset({"cause", "consequence", "response", OUTSIDE, "confirmation", "notes"}),
    telling=frozenset({"condition", "setpoint", "cause", "response", "claimed_pfd"}),
    grouping=frozenset({"area", "console"}),
    revisable=frozenset({"setpoint", "priority", "deadband", "on_delay_s", "off_delay_s", "classes", "claimed_pfd"}),
    plain_extras=COLUMNS_NOT_IMPLYING_A_CLAIM | MODE_COLUMNS | frozenset(OPERATING_LIMIT_COLUMNS),
    family=lambda header: severity_column(header) or limit_column(header),
    offered=OFFERED_LIMITS,
    rename=rename_by_context,
    keeps_extras=True,
    most_rows=limits.ROWS_OF_RECORDS,
)
