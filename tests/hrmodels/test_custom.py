"""Time sufficiency, the site's multipliers and influence diagrams, each against a separate calculation."""

import math
import random
from itertools import product
from statistics import NormalDist

import pytest

from hrmodels import METHODS, InvalidInputError, evaluate

TABLE = METHODS["multipliers"].example
NETWORK = METHODS["influence-diagram"].example
STAFFING, WORKLOAD, PROCEDURE = NETWORK["influences"]


def refusal(name, inputs):
    with pytest.raises(InvalidInputError) as refused:
        evaluate(name, inputs)
    return str(refused.value)


@pytest.mark.parametrize("times", [(10, 0.4, 25, 0.3), (30, 0.2, 20, 0.6), (2, 0.3, 40, 0.5)])
def test_time_sufficiency_agrees_with_a_numerical_integral(times):
    required, required_sigma, available, available_sigma = times
    log_required = NormalDist(math.log(required), required_sigma)
    log_available = NormalDist(math.log(available), available_sigma)
    step = 0.005
    points = [index * step for index in range(-1000, 2000)]
    integral = sum(log_required.pdf(point) * log_available.cdf(point) * step for point in points)
    inputs = dict(zip(("required_min", "required_sigma", "available_min", "available_sigma"), times, strict=True))
    assert evaluate("time-sufficiency", inputs)["hep"] == pytest.approx(integral, rel=1e-5)


def test_two_certain_times_are_refused():
    inputs = {"required_min": 5, "required_sigma": 0, "available_min": 9, "available_sigma": 0}
    assert refusal("time-sufficiency", inputs).startswith("required_sigma:")


def rated(**levels):
    return {**TABLE, "ratings": [{"factor": factor, "level": level} for factor, level in levels.items()]}


@pytest.mark.parametrize(
    ("time", "workload", "available_min", "expected"),
    [
        ("Ample", "Heavy", 60, 0.012),  # 0.01 × 0.3 × 4
        ("Ample", "Heavy", None, 0.012),
        ("Ample", "Heavy", 59, 0.04),  # only enough
        ("Ample", "Usual", 14, 1),
        ("enough", " USUAL ", 600, 0.01),  # more time than was rated earns nothing
        ("Too short", "Usual", 600, 1),
    ],
)
def test_multipliers_agree_with_a_product_worked_by_hand(time, workload, available_min, expected):
    inputs = rated(Time=time, Workload=workload) | {"available_min": available_min}
    assert evaluate("multipliers", inputs)["hep"] == pytest.approx(expected)


def test_the_product_is_at_most_1():
    assert evaluate("multipliers", TABLE | {"nominal_hep": 0.5})["hep"] == 1


def test_failure_is_certain_where_the_time_bears_out_no_level():
    assert evaluate("multipliers", TABLE | {"levels": TABLE["levels"][1:], "available_min": 14})["hep"] == 1


def with_level(**level):
    return TABLE | {"levels": [*TABLE["levels"], {"factor": "Time", "level": "More", **level}]}


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (rated(Time="Enough"), "ratings: no level is chosen for “Workload”"),
        (rated(Time="Enough", Workload="Light"), "ratings.1.level: “Workload” has no level “Light”"),
        (rated(Time="Enough", Workload="Usual", Luck="Good"), "ratings.2.factor: the table has no factor “Luck”"),
        (rated(Time="Enough", Workload="Usual", time="Ample"), "ratings.2.factor: “time” is rated twice"),
        (with_level(), "levels.5.multiplier: “More” of “Time” needs either"),
        (with_level(multiplier=2, certain_failure=True), "levels.5.multiplier: “More” of “Time” needs either"),
        (with_level(multiplier=0), "levels.5.multiplier: should be greater"),
        (with_level(level="ample", multiplier=2), "levels.5.level: “Time” has the level “ample” twice"),
        (with_level(multiplier=0.1), "levels.5.needs_min: “More” is a better level of “Time” than “Enough”"),
    ],
)
def test_a_table_or_a_rating_at_fault_is_refused_by_name(inputs, message):
    assert refusal("multipliers", inputs).startswith(message)


def random_network(seed, size):
    """Each influence is a parent of the next, so all lead to the error. They are listed in any order."""
    draw = random.Random(seed)
    names = [f"N{index}" for index in range(size)]

    def node(index):
        others = draw.sample(names[: max(index - 1, 0)], min(draw.randint(0, 3), max(index - 1, 0)))
        parents = [*others, names[index - 1]] if index else []
        draw.shuffle(parents)
        return parents, [draw.random() for _ in range(2 ** len(parents))]

    influences = []
    for index, name in enumerate(names):
        parents, table = node(index)
        influences.append({"name": name, "parents": parents, "chance_good": table})
    draw.shuffle(influences)
    hep_parents, hep_table = node(size)
    return {"influences": influences, "hep_parents": hep_parents, "hep_table": hep_table}


def brute_force(network):
    names = [influence["name"] for influence in network["influences"]]
    total = 0
    for digits in product("01", repeat=len(names)):
        is_poor = dict(zip(names, digits, strict=True))
        term = network["hep_table"][int("".join(is_poor[name] for name in network["hep_parents"]), 2)]
        for influence in network["influences"]:
            good = influence["chance_good"][int("0" + "".join(is_poor[name] for name in influence["parents"]), 2)]
            term *= 1 - good if is_poor[influence["name"]] == "1" else good
        total += term
    return total


@pytest.mark.parametrize("size", range(1, 11))
def test_an_influence_diagram_agrees_with_a_brute_force_sum(size):
    network = random_network(size, size)
    assert evaluate("influence-diagram", network)["hep"] == pytest.approx(brute_force(network), rel=1e-12)


def test_an_influence_diagram_agrees_with_a_sum_worked_by_hand():
    result = evaluate("influence-diagram", NETWORK)
    # The workload is good 0.8 × 0.9 + 0.2 × 0.4 = 0.8 of the time. The HEP is then 0.022, and otherwise 0.16.
    assert result["hep"] == pytest.approx(0.8 * 0.022 + 0.2 * 0.16)
    if_good = {each["name"]: each["if_good_hep"] for each in result["influences"]}
    assert if_good == pytest.approx({"Staffing": 0.9 * 0.022 + 0.1 * 0.16, "Workload": 0.022, "Procedure": 0.028})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"influences": [STAFFING | {"parents": ["Workload"]}, WORKLOAD, PROCEDURE]},
            "influences.0.parents: the influences form a cycle: Staffing → Workload → Staffing",
        ),
        ({"influences": [STAFFING, WORKLOAD | {"parents": ["Workload"]}, PROCEDURE]}, "cycle: Workload → Workload"),
        (
            {"influences": [STAFFING, WORKLOAD | {"chance_good": [0.9]}, PROCEDURE]},
            "influences.1.chance_good: the table of “Workload” should have 2 values, not 1; it ends before Staffing poor",
        ),
        ({"hep_table": [0.1] * 5}, "hep_table: the table of the HEP should have 4 values, not 5"),
        ({"hep_parents": ["Workload", "Luck"]}, "hep_parents: there is no influence “Luck”"),
        ({"hep_parents": ["Workload", "workload"]}, "hep_parents: “workload” is listed twice"),
        ({"hep_parents": ["Workload"], "hep_table": [0, 1]}, "influences.2.name: nothing depends on “Procedure”"),
        ({"influences": [STAFFING, WORKLOAD, PROCEDURE, STAFFING]}, "influences.3.name: “Staffing” is listed twice"),
        (random_network(1, 11), "influences: should have at most 10 items"),
        ({"hep_parents": list("abcde")}, "hep_parents: should have at most 4 items"),
    ],
)
def test_an_unsound_network_is_refused_by_name(change, message):
    assert message in refusal("influence-diagram", NETWORK | change)
