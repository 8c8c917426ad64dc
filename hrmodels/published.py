"""The worked figures of the sources. The tests and the validation page both run them.

>>> all(case.agrees() for case in CASES)
True
"""

from collections.abc import Iterator
from typing import Any

from hrmodels.validation import PublishedCase as Case

ROW_4 = (
    "Row 4 of the table prints 5, 9 and 18 minutes. The paper's equation 8 gives 5, 10 and 20, as it must: the row "
    "needs 99% success, which is reached at T99 by definition."
)
FORTY_MINUTES = (
    "Bridges, like the CCPS guidelines, puts 99% success at 40 minutes. Dearden and Brazier show that the handbook "
    "which both cite puts it at 20; the curve reads lower at 40."
)
TWO_PRACTICES = (
    "The formula beside the table gives (250/2)^0.6 = 18.12 for two practices a year, not 16.5, and so an error "
    "probability of 0.087, not 0.079. The response earns its 0.1 either way."
)
QUOTED = "The example is quoted as 0.81. Its own formula gives 0.01 × 400 / (0.01 × 399 + 1) = 0.80."


def _dearden_and_brazier() -> Iterator[Case]:
    table = "Dearden and Brazier, table 1"
    text = "Dearden and Brazier, text"
    for claimed, hardware, success, times in (
        (0.1, 0.05, "0.96", ("3", "7", "13")),
        (0.25, 0.05, "0.81", ("2", "4", "8")),
        (0.1, 0.01, "0.92", ("3", "5", "11")),
        (0.03, 0.01, "0.99", ("5", "9", "18")),
    ):
        row = {"claimed_pfd": claimed, "hardware_pfd": hardware, "dead_time_min": 0}
        yield Case(table, "minimum-response-time", row, "diagnosis_success_required", success)
        for t99_min, printed in zip((5, 10, 20), times, strict=True):
            misprint = (str(t99_min), ROW_4) if claimed == 0.03 and t99_min > 5 else ()
            yield Case(table, "minimum-response-time", row | {"t99_min": t99_min}, "minimum_min", printed, *misprint)
    claim = {"claimed_pfd": 0.1, "hardware_pfd": 0.05, "dead_time_min": 1}
    yield Case(text, "minimum-response-time", claim, "minimum_min", "14")
    for minutes, t99_min, printed in ((10, 20, "0.10"), (20, 20, "0.010"), (10, 10, "0.010"), (15, 15, "0.010")):
        point = {"available_min": minutes, "dead_time_min": 0, "t99_min": t99_min}
        yield Case(text, "time-curve", point, "diagnosis_failure", printed)
    for action_min, printed in ((15, "15"), (10, "20")):
        times_min = {"process_safety_time_min": 30, "action_time_min": action_min}
        yield Case(text, "timeline", times_min, "available_min", printed)
    yield Case(text, "hardware-pfd", {"failures_per_year": 0.1, "test_interval_years": 1}, "pfd", "0.05")
    for minutes, curve, printed in ((10, "median", "0.10"), (20, "median", "0.010"), (10, "lower", "0.010")):
        yield Case(text, "therp", {"time_min": minutes, "curve": curve}, "diagnosis_failure", printed)


def _critical_cue_paper() -> Iterator[Case]:
    for minutes, printed in (
        (8, "2.02e-1"), (13, "1.11e-1"), (23, "2.37e-2"), (33, "6.18e-3"),
        (38, "3.87e-3"), (43, "2.56e-3"), (86, "6.55e-4"), (439, "2.04e-4"),
    ):  # fmt: skip
        point = {"time_min": minutes, "curve": "k-hra"}
        yield Case("Critical-cue paper, table I", "therp", point, "diagnosis_failure", printed, is_fitted=True)
    outputs = ("critical_cue", "time_for_diagnosis_min", "diagnosis_failure")
    for scenario, total_min, generator_min, progress_min, valve_min, figures in (
        ("A", 293, 205, 23, 268, ("valve", "23", "2.37e-2")),
        ("B", 497, 56, 23, 452, ("valve", "43", "2.56e-3")),
        ("C", 78, 38, 23, 43, ("generator", "38", "3.87e-3")),
        ("D", 40, 25, 9, 30, ("generator", "13", "1.11e-1")),
    ):
        cues = [
            {"name": "generator", "presented_min": generator_min, "median_progress_min": progress_min},
            {"name": "valve", "presented_min": valve_min},
        ]
        event = {"total_time_min": total_min, "recognition_min": 1, "execution_min": 1, "sigma": 0.3403, "cues": cues}
        for output, printed in zip(outputs, figures, strict=True):
            source = f"Critical-cue paper, table II, {scenario}"
            yield Case(source, "critical-cue", event, output, printed, is_fitted=output == "diagnosis_failure")
    percentile = {"available_min": 40.25, "median_min": 23, "sigma": 0.3403}
    yield Case("Critical-cue paper, table II, 95th percentile", "hcr-ore", percentile, "hep", "0.05")


def _stauffer_and_clarke() -> Iterator[Case]:
    basic = [0.00111, 0.00616, 0.011]
    rated = [0.000419, 6.85e-5, 0.011]
    for alarm, operator, valve, printed in (
        (basic, 0.1, 0.0271, "1.45e-1"),
        (basic, 0.01, 0.0271, "5.54e-2"),
        (basic, 0.5, 0.0271, "5.45e-1"),
        (rated, 0.1, 0.0125, "1.24e-1"),
        (rated, 0.01, 0.0125, "3.40e-2"),
        (rated, 0.5, 0.0125, "5.24e-1"),
        (rated, 0.01, 0.00911, "3.06e-2"),
    ):
        parts = {"alarm": alarm, "operator": operator, "response": [valve]}
        yield Case("Stauffer and Clarke, table 5", "layer-pfd", parts, "pfd", printed)
    conditions = {"ample_indication": True, "trained": True, "always_attended": True}
    for minutes, drilled, printed in ((25, False, "0.1"), (25, True, "0.01"), (15, True, "1.0")):
        response = {"available_min": minutes, **conditions, "drilled": drilled}
        yield Case("Stauffer and Clarke, table 4", "response-category", response, "operator_pfd", printed)
    scenario = {"initiating_per_year": 0.5, "layers": [0.01, 0.2, 0.07], "modifiers": [0.3]}
    yield Case("Stauffer and Clarke, figure 7", "lopa", scenario, "mitigated_per_year", "2.10e-5")


def _kosmowski() -> Iterator[Case]:
    tree = {"initiating_per_year": 0.1, "alarm_pfd": 0.1, "operator_pfd": 0.5, "layers": [0.01, 0.01]}
    for index, printed in enumerate(("0.45e-1", "0.45e-1", "0.45e-3", "0.45e-5", "0.99e-2", "0.99e-4", "1.00e-6")):
        yield Case(f"Kosmowski, table 1, S{index + 1}", "event-tree", tree, f"sequences_per_year.{index}", printed)
    yield Case("Kosmowski, text", "event-tree", tree, "hazard_per_year", "0.55e-5")
    yield Case("Kosmowski, text", "event-tree", tree | {"operator_pfd": 1}, "hazard_per_year", "1.0e-5")
    for behaviour in ("skill", "rule", "knowledge"):
        at_median = {"available_min": 4, "median_min": 4, "behaviour": behaviour}
        yield Case("Kosmowski, equation 1, at the median", "hcr", at_median, "hep", "0.50")


def _bridges() -> Iterator[Case]:
    forty = {"time_min": 40, "curve": "median"}
    yield Case("Bridges, section 5.1.1", "therp", forty, "diagnosis_failure", "0.01", "0.0004", FORTY_MINUTES)
    site = {"factors": {"fitness": "slight_fatigue", "communication": "no_standard"}, "practices_per_year": 2}
    yield Case("Bridges, table 5", "practice-adjusted", site, "practice_factor", "16.5", "18.12", TWO_PRACTICES)
    yield Case("Bridges, table 5", "practice-adjusted", site, "hep", "0.0790", "0.087", TWO_PRACTICES)
    yield Case("Bridges, table 5", "practice-adjusted", site, "granted_pfd", "0.10")
    outputs = ("sample_size", "reject_at", "reject_at_with_stress")
    for name, alarms, figures in (("A", 130, ("131", "8", "4")), ("B", 13, ("91", "6", "3"))):
        for output, printed in zip(outputs, figures, strict=True):
            drilled = {"operators": 20, "alarms": alarms}
            yield Case(
                f"Bridges, case {name}", "drill-plan", drilled, output, printed, is_fitted=output != "sample_size"
            )
    yield Case("Bridges, 100% plan", "drill-plan", {"operators": 20, "alarms": 130}, "full_plan_staff_hours", "4.3e2")
    sizes = {5: ("33", "44"), 10: ("49", "80"), 20: ("65", "132"), 50: ("81", "217"), 100: ("88", "278")}
    for alarms, pair in sizes.items():
        for margin, printed in zip((0.1, 0.05), pair, strict=True):
            group = {"operators": 10, "alarms": alarms, "margin": margin, "success": 0.5}
            yield Case("Bridges, list of sample sizes", "drill-plan", group, "sample_size", printed)


def _second_hand() -> Iterator[Case]:
    diagnosis = {"diagnosis": {"procedures": "incomplete", "ergonomics": "poor", "complexity": "moderate"}}
    yield Case("NUREG/CR-6883's example, second-hand", "spar-h", diagnosis, "hep", "0.81", "0.80", QUOTED)
    shares = {"inexperience": 0.4, "unlearning": 1, "risk_misjudged": 0.8, "conflicting_aims": 0.8, "low_morale": 0.6}
    conditions = []
    for condition, share in shares.items():
        conditions.append({"condition": condition, "proportion": share})
    task: dict[str, Any] = {"task": "F", "conditions": conditions}
    yield Case("HEART's usual example, second-hand", "heart", task, "hep", "0.27")


CASES = (
    *_dearden_and_brazier(),
    *_critical_cue_paper(),
    *_stauffer_and_clarke(),
    *_kosmowski(),
    *_bridges(),
    *_second_hand(),
)
