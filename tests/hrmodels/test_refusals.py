import copy
import json
import math
import pickle

import pytest

import hrmodels
from hrmodels import METHODS, InvalidInputError, evaluate

NEVER_NUMBERS = [math.nan, math.inf, -math.inf, True, "5", 10**400, -1e300, [1], {"a": 1}]
ODDITIES = [*NEVER_NUMBERS, None, "", "\ud800", b"x", [], {}, [[]], [None], {1: 2}, {"\ud800": 1}, 0, 5e-324, object()]
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def places(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield (*path, key), child
        yield from places(child, (*path, key))


def changed(inputs, path, value):
    inputs = holder = copy.deepcopy(inputs)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return inputs


def faults(name, inputs):
    with pytest.raises(InvalidInputError) as refusal:
        evaluate(name, inputs)
    return refusal.value.faults


@every_method
def test_what_is_not_a_sane_number_is_refused_by_name(method):
    for path, value in places(method.example):
        for bad in NEVER_NUMBERS if type(value) in (int, float) else ():
            assert ".".join(map(str, path)) in faults(method.name, changed(method.example, path, bad)), bad
    assert "surprise" in faults(method.name, {**method.example, "surprise": 1})


@every_method
def test_odd_input_gives_json_or_a_printable_refusal(method):
    paths = [path for path, _ in places(method.example)] + [(name,) for name in method.input_model.model_fields]
    for path in paths:
        for odd in ODDITIES:
            try:
                answer = evaluate(method.name, changed(method.example, path, odd))
            except InvalidInputError as error:
                answer = error.faults
            assert json.dumps(answer, allow_nan=False, ensure_ascii=False).encode()


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("time-curve", {"t99_min": 1.99}, "t99_min"),
        ("time-curve", {"dead_time_min": -1}, "dead_time_min"),
        ("minimum-response-time", {"claimed_pfd": 10}, "claimed_pfd"),
        ("minimum-response-time", {"claimed_pfd": 0}, "claimed_pfd"),
        ("process-safety-time", {"rate_per_min": 0}, "rate_per_min"),
        ("dead-time", {"attendance": "field_rounds"}, "return_time_min"),
        ("spar-h", {"action": {"complexity": "obvious"}}, "action.complexity"),
        ("spar-h", {"diagnosis": {"stres": "high"}}, "diagnosis.stres"),
        ("spar-h", {"diagnosis": None, "action": None}, "diagnosis"),
        ("critical-cue", {"cues": []}, "cues"),
        (
            "critical-cue",
            {"cues": [{"name": "a", "presented_min": 9}, {"name": "b", "presented_min": 1}]},
            "cues.1.median_progress_min",
        ),
        ("critical-cue", {"cues": [{"name": "a", "presented_min": 1, "median_progress_min": 1}] * 2}, "cues.1.name"),
        ("practice-adjusted", {"practices_per_year": 0}, "practices_per_year"),
        ("response-category", {"trained": "no"}, "trained"),
        ("drill-result", {"drills": 5, "failures": 6}, "failures"),
        ("drill-result", {"drills": 5.5}, "drills"),
        ("z14-drill-plan", {"operators": 9, "alarms": 10}, "alarms"),
        ("layer-pfd", {"alarm": [0.1, 1.1]}, "alarm.1"),
        ("lopa", {"layers": [0.1] * 100_000}, "layers"),
        ("heart", {"conditions": [{"condition": "overload", "proportion": 1}] * 2}, "conditions.1.condition"),
        ("cream", {"time_of_day": "improving"}, "time_of_day"),
        ("slim", {"better_anchor": {"index": 20, "hep": 0.01}}, "better_anchor.index"),
        ("slim", {"better_anchor": {"index": 80, "hep": 0.5}}, "better_anchor.hep"),
    ],
)
def test_a_value_out_of_range_is_refused_by_name(name, change, field):
    assert list(faults(name, {**METHODS[name].example, **change})) == [field]


@pytest.mark.parametrize("name", ["thurp", None, ["therp"], "\ud800"], ids=ascii)
def test_an_unknown_method_is_refused_with_the_known_ones(name):
    assert "time-curve" in faults(name, {})["method"]


@pytest.mark.parametrize("inputs", [None, [], "time_min", dict.fromkeys(map(str, range(1000)))])
def test_inputs_must_be_a_small_mapping(inputs):
    assert list(faults("therp", inputs)) == ["inputs"]


def test_a_typed_call_is_checked_like_any_other():
    with pytest.raises(ValueError, match=r"^t99_min: should be greater than or equal to 2$"):
        hrmodels.time_curve(available_min=10, dead_time_min=1, t99_min=1)


def test_a_count_may_arrive_as_a_float():
    assert hrmodels.drill_plan(operators=20.0, alarms=130.0).population == 2600


def test_a_refusal_survives_the_trip_from_a_worker():
    assert pickle.loads(pickle.dumps(InvalidInputError({"a": "is required"}))).faults == {"a": "is required"}
