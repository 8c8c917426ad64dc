import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hrmodels
from hrmodels import METHODS, InvalidInputError, evaluate

PROBABILITY = re.compile(r"(pfd|hep|failure|rate|bound|chance)(_with_stress)?$")
seeded = settings(max_examples=50)  # with fewer, some methods would refuse them all
minutes = st.floats(0, 100)


def allowed_by(schema, definitions):
    """Any value that a schema allows, so that the declared ranges themselves are what is tested."""
    if "$ref" in schema:
        return allowed_by(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return st.one_of([allowed_by(option, definitions) for option in schema["anyOf"]])
    if "enum" in schema:
        return st.sampled_from(schema["enum"])
    if schema["type"] == "object":
        fields = {name: allowed_by(field, definitions) for name, field in schema["properties"].items()}
        return st.fixed_dictionaries(fields)
    if schema["type"] == "array":
        return st.lists(allowed_by(schema["items"], definitions), min_size=schema.get("minItems", 0), max_size=5)
    if schema["type"] in ("integer", "number"):
        return numbers(schema)
    return {"boolean": st.booleans(), "null": st.none(), "string": st.text("abcdef", min_size=1)}[schema["type"]]


def numbers(schema):
    low, high = (
        schema.get("minimum", schema.get("exclusiveMinimum")),
        schema.get("maximum", schema.get("exclusiveMaximum")),
    )
    if schema["type"] == "integer":
        return st.integers(low, min(high, 100)) | st.integers(low, high)
    limits = {"exclude_min": "exclusiveMinimum" in schema, "exclude_max": "exclusiveMaximum" in schema}
    return st.floats(max(low, 0), min(high, 100), **limits) | st.floats(low, high, **limits)


# Random names never fit together as a table or a network; test_custom.py has sound ones.
@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if method.family != "custom"])
def test_every_probability_is_within_0_and_1_and_every_figure_finite(name):
    schema = METHODS[name].input_model.model_json_schema()
    answered = []

    @seeded
    @given(allowed_by(schema, schema.get("$defs")))
    def check(inputs):
        try:
            result = evaluate(name, inputs)
        except InvalidInputError:
            return
        answered.append(json.dumps(result, allow_nan=False))
        for output, value in result.items():
            if PROBABILITY.search(output) and isinstance(value, float):
                assert 0 <= value <= 1, output

    check()
    assert answered


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        *[("time-curve", {"dead_time_min": 2, "t99_min": t99_min}) for t99_min in (2, 20)],
        *[("therp-response", {"dead_time_min": 2, "curve": curve}) for curve in ("median", "lower", "upper", "k-hra")],
        *[("hcr", {"median_min": 5, "behaviour": behaviour}) for behaviour in ("skill", "rule", "knowledge")],
        ("hcr-ore", {"median_min": 5, "sigma": 0.57}),
        ("time-sufficiency", METHODS["time-sufficiency"].example),
        ("multipliers", METHODS["multipliers"].example),
        ("response-category", METHODS["response-category"].example),
    ],
)
def test_more_time_is_never_worse(name, inputs):
    times = [eighths / 8 for eighths in range(-8, 560)] + [1499, 1502, 1e7]
    pfds = [evaluate(name, {**inputs, "available_min": time})[METHODS[name].headline] for time in times]
    assert pfds == sorted(pfds, reverse=True)
    assert pfds[0] == 1


@seeded
@given(minutes, minutes)
def test_more_total_time_is_never_worse_for_the_critical_cue(total_min, extra_min):
    less, more = (
        hrmodels.critical_cue(**{**METHODS["critical-cue"].example, "total_time_min": total}).operator_pfd
        for total in (total_min, total_min + extra_min)
    )
    assert more <= less + 1e-12


@seeded
@given(st.floats(0.02, 0.6), st.floats(0, 0.3), minutes, st.floats(2, 60))
def test_the_minimum_time_supports_the_claim_and_less_does_not(headroom, hardware_pfd, dead_time_min, t99_min):
    curve = {"dead_time_min": dead_time_min, "t99_min": t99_min}
    needed = hrmodels.minimum_response_time(claimed_pfd=headroom + hardware_pfd, hardware_pfd=hardware_pfd, **curve)
    assert hrmodels.time_curve(available_min=needed.minimum_min, **curve).operator_pfd == pytest.approx(headroom)
    assert hrmodels.time_curve(available_min=needed.minimum_min - 0.01, **curve).operator_pfd > headroom


@seeded
@given(st.floats(0, 2000))
def test_the_therp_bounds_enclose_the_median(time_min):
    lower, median, upper, mean = (
        hrmodels.therp(time_min=time_min, curve=curve).diagnosis_failure
        for curve in ("lower", "median", "upper", "k-hra")
    )
    assert lower <= median <= min(upper, mean)


@seeded
@given(st.integers(0, 50), st.integers(1, 500))
def test_a_failed_drill_never_helps_and_a_passed_one_never_hurts(failures, passes):
    def bound(failed, passed):
        return hrmodels.drill_result(drills=failed + passed, failures=failed).upper_bound

    assert bound(failures, passes + 1) < bound(failures, passes) < bound(failures + 1, passes)


@seeded
@given(st.floats(0, 1), st.floats(0, 1), st.lists(st.floats(0, 1), max_size=5))
def test_the_branches_of_an_event_tree_add_up_to_the_initiating_frequency(alarm_pfd, operator_pfd, layers):
    tree = hrmodels.event_tree(initiating_per_year=0.3, alarm_pfd=alarm_pfd, operator_pfd=operator_pfd, layers=layers)
    assert sum(tree.sequences_per_year) == pytest.approx(0.3)
    either_fails = alarm_pfd + operator_pfd - alarm_pfd * operator_pfd
    product = hrmodels.lopa(initiating_per_year=0.3, layers=[min(1, either_fails), *layers])
    assert tree.hazard_per_year == pytest.approx(product.mitigated_per_year)
