import json
import subprocess
import sys
from typing import get_args

import pytest
from pydantic import BaseModel, ValidationError

import hrmodels
from hrmodels import METHODS, evaluate, levels_of

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def fields_within(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield name, field
            yield from fields_within(field.annotation)
    for argument in get_args(kind):
        yield from fields_within(argument)


@every_method
def test_the_example_gives_json_with_working_version_and_standing(method):
    result = evaluate(method.name, method.example)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert result[method.headline] is not None
    assert result["working"]
    assert result["version"] == method.version
    assert result["standing"] in hrmodels.STANDINGS


@every_method
def test_the_typed_function_gives_what_evaluate_gives(method):
    function = getattr(hrmodels, method.name.replace("-", "_"))
    assert function(**method.example).model_dump(mode="json") == evaluate(method.name, method.example)


@every_method
def test_every_field_is_labelled_for_a_form(method):
    assert [name for name, field in fields_within(method.input_model) if not (field.title and field.description)] == []
    assert [name for name, field in fields_within(method.result_model) if not field.title] == []


@every_method
def test_every_option_of_a_choice_is_described(method):
    for name, field in fields_within(method.input_model):
        options = [option for option in get_args(field.annotation) if isinstance(option, str)]
        assert list(levels_of(field)) == options, name
        assert all(level.label and level.description for level in levels_of(field).values())


@every_method
def test_both_models_give_a_json_schema(method):
    assert method.input_model.model_json_schema()["additionalProperties"] is False
    assert method.headline in json.loads(json.dumps(method.result_model.model_json_schema()))["properties"]


def test_the_schema_carries_limits_and_levels():
    assert METHODS["time-curve"].input_model.model_json_schema()["properties"]["t99_min"]["minimum"] == 2
    assert METHODS["drill-result"].input_model.model_json_schema()["properties"]["drills"]["minimum"] == 1
    behaviour = METHODS["hcr"].input_model.model_json_schema()["properties"]["behaviour"]
    assert behaviour["x-levels"]["rule"]["label"] == "Rule-based"


@every_method
def test_the_method_is_documented(method):
    assert "Source:" in method.formula.__doc__
    assert ">>>" in method.formula.__doc__


def test_a_result_cannot_be_changed():
    result = hrmodels.time_curve(available_min=5, dead_time_min=2)
    with pytest.raises(ValidationError, match="frozen"):
        result.operator_pfd = 0.01


def test_the_library_imports_nothing_heavy_and_nothing_of_the_application():
    program = "import sys, hrmodels, hrmodels.published; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"django", "alarmreg", "assessments", "scipy", "numpy"} & set(loaded)
