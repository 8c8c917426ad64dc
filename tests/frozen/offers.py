"""The listing of each interface, from the code as it is now."""

import argparse
import inspect
import pkgutil
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import get_args
from unittest import mock

from django.core.management import BaseCommand, get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from pydantic import BaseModel

import hrmodels
from alarmreg import cli
from tests.frozen.listings import REQUIRED, choice, line, of_schema
from tests.system.access.routes import all_routes

STORED = Path(__file__).with_name("offered")


@cache
def openapi_document():
    return SchemaGenerator().get_schema(public=True)


def api(document=None):
    document = document or openapi_document()
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            address = re.sub(r"\{\w+\}", "{}", path.removeprefix("/api/v1"))
            yield from _operation(f"{method.upper()} {address}", operation)
    for name, schema in document["components"]["schemas"].items():
        yield from of_schema(f"@{name}", "", schema)


def _operation(route, operation):
    for each in operation.get("parameters", ()):
        if each["in"] != "path":
            yield from of_schema(route, f"?{each['name']}", each["schema"], required=each.get("required", False))
    body = operation.get("requestBody", {})
    yield line(route, "body", [REQUIRED]) if body.get("required") else line(route)
    for kind, content in body.get("content", {}).items():
        yield from of_schema(route, f"in {_short(kind)}", content.get("schema", {}))
    for status, response in operation["responses"].items():
        for kind, content in response.get("content", {"": {}}).items():
            yield from of_schema(route, f"out {status} {_short(kind)}".strip(), content.get("schema", {}))


def _short(media_type):
    return re.split(r"[/.]", media_type)[-1]


def methods():
    for name, method in hrmodels.METHODS.items():
        yield from _model(f"evaluate {name}", "in", method.input_model)
        yield from _model(f"evaluate {name}", "out", method.result_model)
    for name in hrmodels.__all__:
        yield from _public(f"hrmodels.{name}", getattr(hrmodels, name))


def _model(owner, place, model):
    schema = model.model_json_schema(mode="serialization" if place == "out" else "validation")
    for name, shape in {**schema.pop("$defs", {}), model.__name__: schema}.items():
        yield from of_schema(f"@{place}:{name}", "", shape, shapes=f"{place}:")
    yield line(owner, place, [f"@{place}:{model.__name__}"])


def _public(name, value):
    yield line(name)
    if isinstance(value, Mapping):
        yield line(name, "out", map(choice, value))
    elif get_args(value) and all(isinstance(each, str) for each in get_args(value)):
        yield line(name, "out", map(choice, get_args(value)))
    elif _is_model(value):
        yield from _model(name, "in", value)
    elif inspect.isclass(value):
        members = {*vars(value), *inspect.get_annotations(value)}
        yield line(name, "out", [each for each in [*members, value.__base__.__name__] if not each.startswith("_")])
    elif inspect.isfunction(value):
        signature = inspect.signature(value)
        for position, each in enumerate(signature.parameters.values(), 1):
            facts = [REQUIRED] * (each.default is each.empty) + [f"#{position}"] * (each.kind != each.KEYWORD_ONLY)
            yield line(name, f"({each.name})", facts)
        if _is_model(signature.return_annotation):
            yield from _model(name, "out", signature.return_annotation)


def _is_model(value):
    return inspect.isclass(value) and issubclass(value, BaseModel)


def pages():
    """Every address outside the OpenAPI schema, since people keep links."""
    for route in all_routes():
        if not route.is_rest or route.name == "schema":
            yield line("/" + re.sub(r"<[\w:]+>", "{}", route.pattern))


def commands():
    parsers = {name: _parser_of(pkgutil.resolve_name(main)) for name, main in cli.PROGRAMS.items()}
    for name, app in get_commands().items():
        if app.startswith(("alarmreg", "assessments")):
            parsers[name] = load_command_class(app, name).create_parser("alarmreg", name)
    from_django = BaseCommand().create_parser("alarmreg", "")._option_string_actions
    for name, parser in parsers.items():
        yield line(f"alarmreg {name}")
        positions = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            for flag in action.option_strings or [f"#{positions.index(action) + 1}"]:
                if flag not in from_django:
                    yield line(f"alarmreg {name}", flag, _argument(action))


def _argument(action):
    takes = ["switch"] if action.nargs == 0 else list(map(choice, action.choices or ())) or ["string"]
    return takes + ["several"] * (action.nargs in ("*", "+")) + [REQUIRED] * (action.required and action.nargs != "*")


class ParserReachedError(Exception):
    pass


def _parser_of(main):
    """A program is run as far as the parsing of its arguments."""

    def stop(parser, *arguments):
        raise ParserReachedError(parser)

    try:
        with mock.patch.multiple(argparse.ArgumentParser, parse_args=stop, parse_intermixed_args=stop):
            main([])
    except ParserReachedError as reached:
        return reached.args[0]
    raise AssertionError(f"{main} has no arguments to parse.")


INTERFACES = {"api": api, "hrmodels": methods, "pages": pages, "commands": commands}


def listings_of(name):
    """The file of each release that lists this interface. The first release's has no number in its name."""
    return sorted(STORED.glob(f"{name}*.txt"))


def read(path):
    return path.read_text(encoding="utf-8").splitlines()


def store(path, lines):
    in_order = sorted(set(lines), key=lambda each: each.split(" | "))
    path.write_text("".join(f"{each}\n" for each in in_order), encoding="utf-8", newline="\n")
