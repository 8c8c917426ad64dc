"""The product's commands, from their own argument parsers."""

import argparse
from importlib import import_module

from django.core.management import get_commands, load_command_class
from django.core.management.base import CommandParser

from alarmreg.cli import PROGRAMS
from assessments.help.tables.markdown import code, table
from assessments.kpis.command import add_journal_options

OUR_PACKAGES = ("alarmreg.", "assessments.")
NOT_FOR_USERS = {"demo", "first_login", "flush"}  # `serve` runs the first two, and the last is Django's own


def every_command() -> str:
    parsers = _parsers()
    return "\n\n".join(_section(name, parsers[name]) for name in sorted(parsers))


def journal_options() -> str:
    return _arguments_table(_journal_arguments())


def _parsers() -> dict[str, argparse.ArgumentParser]:
    parsers = {}
    for name, main in PROGRAMS.items():
        parser = import_module(main.partition(":")[0]).argument_parser()
        if parser.prog == f"alarmreg {name}":  # and not a former name
            parsers[name] = parser
    for name, app in get_commands().items():
        if app.startswith(OUR_PACKAGES) and name not in NOT_FOR_USERS:
            command = load_command_class(app, name)
            without_djangos_options = CommandParser(prog=f"alarmreg {name}", description=command.help)
            command.add_arguments(without_djangos_options)
            parsers[name] = without_djangos_options
    return parsers


def _arguments(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    return [argument for argument in parser._actions if argument.dest != "help"]


def _journal_arguments() -> list[argparse.Action]:
    parser = argparse.ArgumentParser()
    add_journal_options(parser)
    return _arguments(parser)


def _section(name: str, parser: argparse.ArgumentParser) -> str:
    arguments = _arguments(parser)
    needed = [_as_typed(argument) for argument in arguments if argument.required or not argument.option_strings]
    parts = [f"## {name}", code(" ".join([parser.prog, *needed])), parser.description or ""]

    shared = {argument.dest for argument in _journal_arguments()}
    own = [argument for argument in arguments if argument.dest not in shared]
    if len(own) < len(arguments):
        parts[-1] += " It takes [the options for journals](#options-for-journals)."
    if explained := [argument for argument in own if argument.help]:
        parts.append(_arguments_table(explained))
    return "\n\n".join(parts)


def _arguments_table(arguments: list[argparse.Action]) -> str:
    return table(["Argument", "Meaning"], [[code(_as_typed(argument)), _meaning(argument)] for argument in arguments])


def _meaning(argument: argparse.Action) -> str:
    words = (argument.help or "") % vars(argument)
    return f"{words[0].upper()}{words[1:]}."


def _as_typed(argument: argparse.Action) -> str:
    if argument.nargs == 0:
        return argument.option_strings[0]
    value = _placeholder(argument)
    if argument.nargs in ("*", "+"):
        value += "..."
    if argument.nargs in ("*", "?"):
        value = f"[{value}]"
    return " ".join([*argument.option_strings, value])


def _placeholder(argument: argparse.Action) -> str:
    if argument.choices:
        return "|".join(argument.choices)
    if isinstance(argument.metavar, tuple):
        return " ".join(argument.metavar)
    return argument.metavar or argument.dest.upper()
