"""The invented plant: its equipment, and the register that follows from it."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from alarmreg.register.policy import Policy
from alarmreg.safety.questions import GATES, SAFETY_RELATED

Row = dict[str, Any]

# Console: (area, kind, letter, numbers)
EQUIPMENT = {
    "Reactors": [
        ("Esterification", "reactor", "R", range(101, 107)),
        ("Distillation", "column", "C", range(121, 124)),
        ("Distillation", "pump", "P", range(131, 141)),
        ("Distillation", "exchanger", "E", range(151, 157)),
        ("Vent treatment", "scrubber", "S", range(161, 163)),
        ("Batch resins", "batch", "R", range(171, 174)),
    ],
    "Tank farm": [
        ("Storage", "tank", "T", range(201, 217)),
        ("Storage", "pump", "P", range(231, 243)),
        ("Road loading", "bay", "L", range(251, 255)),
    ],
    "Utilities": [
        ("Steam", "boiler", "B", range(301, 304)),
        ("Vapour recovery", "compressor", "K", range(311, 315)),
        ("Cooling water", "tower", "W", range(321, 324)),
        ("Cooling water", "pump", "P", range(331, 343)),
        ("Cooling water", "exchanger", "E", range(351, 357)),
    ],
}
NOT_CLAIMED = {173, 252, 253, 254, 314}
NOT_RATIONALIZED = range(335, 357)

BASELINE_DAYS_AGO = 119
PROOF_TEST_INTERVAL_MONTHS = 12
BETWEEN_PROOF_TESTS = timedelta(days=335)

# What the baseline had in place of the values that have been approved since.
BASELINE_VALUES: dict[str, Row] = {"LAH-212": {"setpoint": 94, "process_safety_time_min": 20}}

SAFETY_RELATED_ALARM = {
    **dict.fromkeys(SAFETY_RELATED, "yes"),
    "claimed_pfd": 0.05,
    "priority": "Critical",
    "priority_reason": "A safety-related alarm takes the top priority",
    "alarm_pfd": 0.0115,
    "response_pfd": 0.0125,
}

FROM_THE_LIBRARY = {
    "alarm_pfd": "",
    "response_pfd": "",
    "alarm_components": "Radar level gauge; Generic logic solver; Generic operator station",
    "response_components": "Generic solenoid valve",
}

# What makes each claim differ from a sound one. `tested_days_ago` becomes the date of the proof test.
CLAIM_OVERRIDES: dict[str, Row] = {
    "TAHH-101": SAFETY_RELATED_ALARM,
    "TAHH-102": SAFETY_RELATED_ALARM,
    "TAHH-103": {**SAFETY_RELATED_ALARM, "performance_audited": "no"},
    "TAHH-104": {"process_safety_time_min": 17, "claim_notes": "The larger batch heats faster."},
    "TAHH-105": {"spar_h_diagnosis": "stress=high; procedures=poor", "spar_h_action": "stress=high"},
    "TAHH-106": {"spar_h_diagnosis": "stress=high; complexity=obvious", "spar_h_action": "stress=high"},
    "PAH-102": {
        "process_safety_time_min": 14,
        "t99_min": 10,
        "t99_reason": "One cause and one action, practised on the simulator",
        "response_invariant": "yes",
    },
    "PAH-105": {"tested_days_ago": 348},
    "PAH-123": {"trained": ""},
    "AAL-162": {"response_pfd": ""},
    "LAH-204": {"tested_days_ago": 401},
    "LAH-213": {
        "dead_time_min": 10,
        "process_safety_time_min": 26,
        "claim_notes": "At night the operator carries a pager.",
    },
    "LAH-216": {"claim_status": "draft"},
}


@dataclass(frozen=True)
class Point:
    """One alarm on one piece of equipment."""

    console: str
    area: str
    equipment: str
    number: int
    template: Row

    @cached_property
    def tag(self) -> str:
        return f"{self.template['prefix']}-{self.number}"

    @cached_property
    def claim(self) -> Row | None:
        if self.number in NOT_CLAIMED:
            return None
        for row in table("claims"):
            if row["kind"] == self.template["kind"] and row["prefix"] == self.template["prefix"]:
                return row
        return None

    @property
    def scenario(self) -> str:
        return f"LOPA-{self.number}{self.template['prefix'][0]}"

    @cached_property
    def priority(self) -> str:
        by_matrix = Policy().matrix_priority(self.template["severity"], float(self.template["time_to_respond_min"]))
        return str(CLAIM_OVERRIDES.get(self.tag, {}).get("priority", by_matrix))


@cache
def table(name: str) -> list[Row]:
    return list(csv.DictReader(Path(__file__).with_name(f"{name}.csv").read_text(encoding="utf-8").splitlines()))


@cache
def points() -> list[Point]:
    """Every alarm of the plant."""
    found = []
    for console, groups in EQUIPMENT.items():
        for area, kind, letter, numbers in groups:
            templates = [template for template in table("alarms") if template["kind"] == kind]
            for number, template in product(numbers, templates):
                found.append(Point(console, area, f"{letter}-{number}", number, template))
    return found


def register_rows(today: date) -> Iterator[Row]:
    for point in points():
        row = dict(point.template)
        del row["kind"], row["prefix"]
        row |= {
            "console": point.console,
            "area": point.area,
            "tag": point.tag,
            "description": f"{point.equipment} {row['description']}",
            "priority": point.priority,
            "category": "Safety" if row["severity"] == "Severe" else "Production",
            "classes": "General",
            "fix": f"Once {point.equipment} is steady, raise a work order for the cause. Only the shift manager may bypass the alarm.",
            "on_delay_s": 5 if point.tag[0] in "FP" else 0,
            "status": "approved",
        }
        if point.template["kind"] == "reactor" and row["units"] == "°C":
            normal_high = 130 if point.number == 104 else 125  # the larger batch runs hotter
            row |= {"normal_low": 100, "normal_high": normal_high, "trip_high": 170, "consequence_high": 180}
        if row["severity"] == "Severe" and point.number not in NOT_RATIONALIZED:
            row |= {"severity:Safety": "Severe", "severity:Environment": "Major", "severity:Production": "Major"}
        if point.number in NOT_RATIONALIZED:
            judged = (
                "cause",
                "consequence",
                "response",
                "confirmation",
                "fix",
                "category",
                "severity",
                "time_to_respond_min",
            )
            row |= {**dict.fromkeys(judged, ""), "status": "draft"}
        yield {**row, **claim_cells(point, point.claim, today)} if point.claim else row


def baseline_rows(today: date) -> Iterator[Row]:
    """The register as it was first loaded. A proof test that was yet to come gives way to the one before it."""
    for row in register_rows(today):
        if is_tested_since_the_baseline(row, today):
            row["proof_tested_on"] -= BETWEEN_PROOF_TESTS
        yield row | BASELINE_VALUES.get(row["tag"], {})


def is_tested_since_the_baseline(row: Row, today: date) -> bool:
    return "proof_tested_on" in row and (today - row["proof_tested_on"]).days < BASELINE_DAYS_AGO


def claim_cells(point: Point, template: Row, today: date) -> Row:
    columns = list(template)
    claim_columns = columns[columns.index("process_safety_time_min") :]
    cells = {
        **{name: template[name] for name in claim_columns},
        **dict.fromkeys(GATES, "yes"),
        "classes": "Safety IPL",
        "scenario": point.scenario,
        "claimed_pfd": 0.1,
        "dead_time_min": 2,
        "t99_min": 20,
        "proof_test_interval_months": PROOF_TEST_INTERVAL_MONTHS,
        "tested_days_ago": 20 + point.number * 37 % 240,
        "equipment": f"{point.tag[0]}T-{point.number}B; XV-{point.number}{point.tag[0]}",
        "responder": f"{point.console} board operator",
        "place": "control_room",
        **CLAIM_OVERRIDES.get(point.tag, {}),
    }
    if point.template["kind"] == "tank":
        cells |= FROM_THE_LIBRARY
    cells["proof_tested_on"] = today - timedelta(days=cells.pop("tested_days_ago"))
    return cells
