"""The invented plant's risk study, its evidence and its DCS configuration."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from assessments.demo.plant import Point, Row, is_tested_since_the_baseline, points, register_rows

# For each kind of equipment: (kind, name, tag prefix, PFD), before and behind the alarm.
LAYERS_BEFORE_ALARM = {"column": [("bpcs", "Pressure control", "PIC", 0.1)]}
LAYERS_AFTER_ALARM = {
    "reactor": [("sif", "Feed trip", "SIF", 0.02), ("relief", "Bursting disc", "BD", 0.05)],
    "batch": [("sif", "Monomer trip", "SIF", 0.02), ("relief", "Bursting disc", "BD", 0.04)],
    "column": [("relief", "Relief valve", "PSV", 0.05)],
    "scrubber": [],
    "tank": [("sif", "Inlet trip on very high level", "SIF", 0.02)],
    "bay": [("sif", "Overfill probe", "SIF", 0.05)],
    "boiler": [("sif", "Low-water trip", "SIF", 0.02)],
    "compressor": [("sif", "High-level trip", "SIF", 0.05)],
}
MODIFIERS = {
    "tank": ("The vapour ignites", 0.3),
    "boiler": ("Somebody is in the boiler house", 0.25),
    "scrubber": ("The wind is towards the fence", 0.1),
}

# As at Buncefield, the gauge on which the transfer is run also raises the alarm.
SHARED_GAUGE = "LAH-209"

DCS_DRIFT: dict[str, Row] = {
    "LAH-215": {"setpoint": 93},
    "TAH-153": {"setpoint": 52},
    "VAH-236": {"enabled": "no"},
    "FAL-356": {"on_delay_s": 120},
    "LAH-302": {"priority": "Low"},
    "LAH-211": {"enabled": "no"},
}

# The proof tests that were not routine: (tag, days ago, result).
PROOF_TESTS = [
    ("PAH-103", 78, "fail"),
    ("PAH-103", 64, "pass"),
    ("PAH-101", 31, "pass"),
    ("LAH-214", 15, "pass"),
    ("PAH-122", 2, "fail"),
]


def scenario_rows() -> Iterator[Row]:
    for point in points():
        if claim := point.claim:
            kind = point.template["kind"]
            yield {
                "initiating_per_year": claim["initiating_per_year"],
                "tolerable_per_year": claim["tolerable_per_year"],
                "time_to_hazard_min": claim["time_to_hazard_min"],
                **dict(zip(("modifier", "modifier_probability"), MODIFIERS.get(kind, ()), strict=False)),
                **initiator(point),
                "name": point.scenario,
                "description": f"{claim['scenario']} {point.equipment}",
                "consequence": point.template["consequence"],
                "status": "approved",
            }
            yield from layer_rows(point, LAYERS_BEFORE_ALARM.get(kind, []))
            yield {"name": point.scenario, "layer_kind": "alarm", "layer_tag": point.tag}
            yield from layer_rows(point, LAYERS_AFTER_ALARM[kind])


def initiator(point: Point) -> Row:
    if point.tag == SHARED_GAUGE:
        event = "The level gauge sticks during a transfer"
        equipment = f"LT-{point.number}B"
    else:
        event = point.template["cause"]
        equipment = f"{point.tag[0]}V-{point.number}"
    return {
        "initiating_event": event,
        "initiator_equipment": equipment,
        "initiator_is_bpcs": "yes" if point.template["kind"] == "boiler" else "no",
    }


def layer_rows(point: Point, layers: list[tuple[str, str, str, float]]) -> Iterator[Row]:
    for kind, name, prefix, pfd in layers:
        tag = f"{prefix}-{point.number}"
        yield {
            "name": point.scenario,
            "layer_kind": kind,
            "layer_name": name,
            "layer_tag": tag,
            "layer_pfd": pfd,
            "layer_equipment": tag,
        }


PROOF_TEST_SHEET = """\
PROOF TEST SHEET (invented for the demo)

Alarm:       {test.alarm}
Work order:  {test.reference}
Date:        {test.done_on}

1. Isolate the transmitter, and raise the test pressure to the setpoint.    Done
2. The alarm is annunciated at the console.                                 NO
3. The alarm clears below the deadband.                                     Not reached

Result:      FAILED. The impulse line is blocked.
Tested by:   Instrument technician, shift B
"""


def evidence_rows(today: date) -> Iterator[Row]:
    for point in points():
        if point.claim:
            named = {"tag": point.tag, "result": "pass"}
            yield {
                **named,
                "kind": "training",
                "date": today - timedelta(days=40 + point.number % 3 * 70),
                "reference": "Shift training",
            }
            yield {**named, "kind": "audit", "date": today - timedelta(days=150), "reference": "Yearly alarm audit"}
    routine_tests = []
    for row in register_rows(today):
        if is_tested_since_the_baseline(row, today):
            routine_tests.append((row["tag"], (today - row["proof_tested_on"]).days, "pass"))
    for tag, days_ago, result in [*routine_tests, *PROOF_TESTS]:
        yield {
            "tag": tag,
            "kind": "proof test",
            "date": today - timedelta(days=days_ago),
            "result": result,
            "reference": f"WO-{7300 - days_ago}",
        }


def dcs_rows(register: Iterator[Row], drift: Mapping[str, Row] = DCS_DRIFT) -> Iterator[Row]:
    """The register's settings, but for some that have drifted, one that has gone and three that nobody registered."""
    for row in register:
        if row["tag"] != "PDAH-314":
            columns = ("console", "tag", "condition", "setpoint", "priority", "on_delay_s")
            settings = {name: row[name] for name in columns}
            yield {**settings, "enabled": "yes", **drift.get(row["tag"], {})}
    for tag in ("XA-391", "XA-392", "XA-395"):
        yield {
            "console": "Utilities",
            "tag": tag,
            "condition": "FAULT",
            "priority": "Low",
            "enabled": "yes",
            "description": "Package panel fault",
        }
