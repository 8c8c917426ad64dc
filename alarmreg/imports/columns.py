"""The columns that a table may have, and what teams call them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.text import capfirst

from alarmreg.core.models import Revision
from alarmreg.imports.vocabulary import Vocabulary
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.safety.models import ClaimRevision
from alarmreg.tabular.cells import header_key

Fields = dict[str, "models.Field[Any, Any]"]

EXTRA, LEFT_OUT = "", "ignore"  # what a header can stand for, besides a column
EXTRA_SUFFIX = " (extra)"
OUTSIDE = "outside_response"


def spelling(header: str) -> str:
    """Headers that differ only in case, spaces or punctuation are the same."""
    return header_key(header) or header


def content_of(model: type[Revision], *, without: Iterable[str] = ()) -> Fields:
    return {name: field for name, field in model.content_fields().items() if name not in without}


def text_column(name: str, max_length: int = 200) -> "models.Field[Any, Any]":
    field: models.CharField[str, str] = models.CharField(
        name.replace("_", " "), name=name, max_length=max_length, blank=True
    )
    return field


ALARM_FIELDS = content_of(AlarmRevision, without=["console", "extra"])
CLAIM_FIELDS = content_of(ClaimRevision, without=["worksheets"])
SPAR_H_PARTS = {"spar_h_diagnosis": "diagnosis", "spar_h_action": "action"}


@dataclass(frozen=True)
class Columns:
    key: str  # the column that every row needs
    fields: Fields
    synonyms: Mapping[str, str]  # column: other headers, with a bar between
    qualifiers: tuple[str, ...] = ()  # with the key, these tell one record from another
    continued: frozenset[str] = frozenset()  # text that may go on in the rows below
    telling: frozenset[str] = frozenset()  # columns that a cover sheet or a footer would not fill

    @property
    def identity(self) -> tuple[str, ...]:
        return (self.key, *self.qualifiers)

    def resembles(self, columns: Iterable[str]) -> bool:
        """Whether these columns look like data."""
        return len(self.telling.intersection(columns)) > 1

    def label(self, name: str) -> str:
        return capfirst(str(self.fields[name].verbose_name)) + (" (claim)" if name in CLAIM_FIELDS else "")

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """A column goes by its synonyms, and by its label in a form."""
        return Vocabulary(
            {name: f"{self.synonyms.get(name, '')}|{field.verbose_name}" for name, field in self.fields.items()}
        )

    def recognise(self, header: str) -> str | None:
        return None if header.endswith(EXTRA_SUFFIX) else self.vocabulary.column_of(header)


REGISTER = Columns(
    key="tag",
    qualifiers=("condition",),
    continued=frozenset({"cause", "consequence", "response", OUTSIDE, "confirmation", "notes"}),
    telling=frozenset({"condition", "setpoint", "cause", "response", "claimed_pfd"}),
    fields={
        "console": text_column("console", 100),
        "tag": Alarm._meta.get_field("tag"),
        "condition": Alarm._meta.get_field("condition"),
        **ALARM_FIELDS,
        OUTSIDE: text_column(OUTSIDE),
        "status": text_column("status"),
        "scenario": text_column("scenario"),
        **CLAIM_FIELDS,
        **{name: text_column(name, 1000) for name in SPAR_H_PARTS},
        "claim_status": text_column("claim_status"),
        "rrf": models.FloatField("RRF", name="rrf", null=True, blank=True),
    },
    synonyms={
        "console": "Operating Position|Operator Console|Operator Position|Console Name",
        "tag": "Tag Name|Tag No|Tag Number|Tag ID|Alarm Tag|Point|Point Name|Instrument Tag",
        "condition": "Alarm Type|Alarm Condition|Type|Condition Name",
        "area": "Plant Area|Process Area|Process Unit",
        "description": "Tag Description|Alarm Description|Alarm Message|Alarm Text|Service|Desc",
        "priority": "Alarm Priority|Rationalized Priority|Rationalised Priority",
        "classes": "Class|Alarm Class|Alarm Classes|Classification",
        "setpoint": "Alarm Setpoint|Limit|Alarm Limit|Trip Point|SP",
        "units": "Unit of Measure|Eng Units|Engineering Units|EU|UOM",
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
    },
)
