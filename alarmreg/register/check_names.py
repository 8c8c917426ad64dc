"""The caps and the advice that a philosophy may make stricter, by their ids. A test holds these to the judge's own."""

from typing import Literal

Cap = Literal["rationalized", "performance_measured", "performance_adequate", "credible"]
Advice = Literal[
    "single_response",
    "real_response",
    "matrix_priority",
    "t99_justified",
    "other_methods",
    "highly_managed",
    "recent_snapshot",
    "hardware_interval",
    "journal_complete",
    "short_mart",
    "measured_dead_time",
    "demand_rate",
    "availability",
    "falling_due",
    "last_layer",
    "taken_by_study",
    "before_the_trip",
    "flood_on_demand",
    "high_demand",
    "shared_controller",
    "high_integrity_basis",
]
Promotable = Literal[Cap, Advice]

CAP_TITLES = {
    "rationalized": "Console is rationalized",
    "performance_measured": "Performance is measured",
    "performance_adequate": "Performance is adequate",
    "credible": "Alarm is credible",
}
ADVICE_TITLES = {
    "single_response": "One cause, one response",
    "real_response": "Response acts on the process",
    "matrix_priority": "Priority follows the matrix",
    "t99_justified": "Short T99 is explained",
    "other_methods": "Other methods agree",
    "highly_managed": "In a highly managed class",
    "recent_snapshot": "Recent DCS snapshot",
    "hardware_interval": "Hardware PFD suits the interval",
    "journal_complete": "Journal shows all it should",
    "short_mart": "Enough time by Bridges's rule",
    "measured_dead_time": "Dead time against measurement",
    "demand_rate": "Demands match the scenario",
    "availability": "Available when needed",
    "falling_due": "Nothing falls due soon",
    "last_layer": "Not the last layer",
    "taken_by_study": "Taken by the study",
    "before_the_trip": "Acts before the trip",
    "flood_on_demand": "Not demanded in floods",
    "high_demand": "Low demand",
    "shared_controller": "Controllers are named",
    "high_integrity_basis": "Basis for a high-integrity claim",
}
