"""The listing of the API is taken from its schema, so the schema must say what the routes really answer."""

import json
import re

import pytest
from jsonschema import Draft202012Validator, FormatChecker

from tests.frozen.offers import openapi_document
from tests.selection import sampled
from tests.system.access.plant import build_plant
from tests.system.access.routes import all_routes


def closed(schema):
    """Takes no field that it does not name."""
    is_record = schema.get("type") == "object" and "properties" in schema
    return {"additionalProperties": False, **schema} if is_record else schema


@pytest.mark.same_on_any_database
def test_every_read_answers_as_the_schema_says(db, api):
    plant, document = build_plant("works"), json.loads(json.dumps(openapi_document(), default=str), object_hook=closed)
    paths = {re.sub(r"\{\w+\}", "{}", path): operations for path, operations in document["paths"].items()}
    values = {"tag": plant.alarm.tag, "condition": plant.alarm.condition, "column": "cause"}
    client, faults = api(plant.cast["admin"]), []
    for route in sampled(all_routes(), one_in=4):
        operation = paths.get("/" + re.sub(r"<[\w:]+>", "{}", route.pattern), {}).get("get")
        if content := operation and operation["responses"]["200"]["content"].get("application/json"):
            asked = {each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"}
            answer = client.get(route.address(plant.ids), {name: values[name] for name in asked & values.keys()})
            schema = {**content["schema"], "components": document["components"]}
            errors = Draft202012Validator(schema, format_checker=FormatChecker(["email"])).iter_errors(answer.json())
            faults += [f"{route.pattern} {error.json_path}: {error.message[-100:]}" for error in errors]
    assert not faults, "\n".join(faults)
