"""`alarmreg plan`: the work that would bring each console of some journal files towards its targets."""

import argparse
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.spans import Span
from alarmreg.journal.reading import Summary
from alarmreg.names import split_names
from assessments.kpis import command as kpi
from assessments.kpis.analysis import Analysis
from assessments.offline.command import add_register_options, temporary_database
from assessments.replay import Plan, PlanOptions, StruckLine, Work, design_as_csv, plan
from assessments.replay.planning.options import DEFAULT_LINES, MAX_LINES
from assessments.replay.terminal import plan_lines

KINDS_OF_WORK: dict[str, Work] = {
    "delays": "delay",
    "repairs": "repair",
    "suppression": "suppress",
    "workshop": "workshop",
}
FLAGS = {"changes": "--changes", "max_on_delay_s": "--max-on-delay", "max_off_delay_s": "--max-off-delay"}


class ConsolePlan(NamedTuple):
    name: str
    coverage: tuple[Span, ...]
    plan: Plan


def main(arguments: list[str]) -> None:
    args = argument_parser().parse_intermixed_args(arguments)
    options = _plan_options(args)
    _refuse_to_overwrite_an_input(args)
    summaries: list[Summary] = []
    warnings: list[str] = []
    if args.register:
        plans = _plans_with_register(args, options)
    else:
        with kpi.terminal_progress() as progress:
            summaries, journals = kpi.read_consoles(args, progress)
            plans = []
            for name, journal in journals.items():
                plans.append(ConsolePlan(name, journal.coverage, plan(Analysis(journal), options, progress=progress)))
        warnings = kpi.journal_warnings(summaries, journals)

    for console in plans:
        warnings += [warning for warning in console.plan.warnings if warning not in warnings]
    kpi.print_warnings(warnings)
    if args.design:
        _write_design(args.design, plans)
    if args.json:
        kpi.print_json([_as_json(console) for console in plans], summaries, warnings)
        return
    for console in plans:
        kpi.print_lines([kpi.heading(console.name, console.coverage), *plan_lines(console.plan), ""])
    kpi.print_lines([kpi.accounting(summary) for summary in summaries])


def argument_parser() -> argparse.ArgumentParser:
    description = "An ordered list of work for each console, with what each line saves. It needs no site."
    parser = argparse.ArgumentParser("alarmreg plan", description=description)
    add = parser.add_argument
    add("journals", type=Path, nargs="+", metavar="JOURNAL")
    add("--register", type=Path, metavar="FILE", help="protect its safety alarms, and say which credits come back")
    add(
        "--changes",
        type=int,
        metavar="N",
        help=f"the most lines for a console, up to {MAX_LINES} (default: as the targets need, up to {DEFAULT_LINES})",
    )
    add("--only", type=_kinds, metavar="KINDS", help=f"any of {', '.join(KINDS_OF_WORK)}, with commas between")
    add("--max-on-delay", type=float, dest="max_on_delay_s", metavar="SECONDS", help="the longest to add (default: 30)")
    add(
        "--max-off-delay",
        type=float,
        dest="max_off_delay_s",
        metavar="SECONDS",
        help="the longest to add (default: 120)",
    )
    add(
        "--strike",
        nargs=2,
        action="append",
        default=[],
        metavar=("TAG", "CONDITION"),
        help="offer no work on this alarm; may be repeated",
    )
    add(
        "--design",
        type=Path,
        metavar="OUT.csv",
        help="also write the plan as a design for `alarmreg replay`, with repairs and workshops as removals",
    )
    add("--json", action="store_true", help="print each plan in full")
    add_register_options(parser)
    kpi.add_journal_options(parser)
    return parser


def _kinds(text: str) -> tuple[Work, ...]:
    kinds = []
    for name in split_names(text.lower()) or [text]:
        if name not in KINDS_OF_WORK:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(KINDS_OF_WORK)}")
        kinds.append(KINDS_OF_WORK[name])
    return tuple(kinds)


def _plan_options(args: argparse.Namespace) -> PlanOptions:
    struck = [StruckLine(tag=tag, condition=name) for tag, name in args.strike]
    given = {"struck": struck}
    for name in ("only", *FLAGS):
        if getattr(args, name) is not None:
            given[name] = getattr(args, name)
    try:
        return PlanOptions.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{FLAGS[str(problem['loc'][0])]}: {problem['msg']}.") from None


def _refuse_to_overwrite_an_input(args: argparse.Namespace) -> None:
    for path in filter(None, [args.register, *args.journals]):
        if args.design and args.design.resolve() == path.resolve():
            raise InputError(f"--design would overwrite {path}. Name a new file for the design.")


def _plans_with_register(args: argparse.Namespace, options: PlanOptions) -> list[ConsolePlan]:
    """The plans on a temporary site, loaded as `alarmreg assess` loads it."""
    with temporary_database():
        # These need Django to be set up.
        from assessments.offline.services import load, temporary_site
        from assessments.performance.console_range import ConsoleRange
        from assessments.replay.site_guard import guard_for

        actor = temporary_site(args.register.stem, args.timezone)
        load(actor, args)
        plans = []
        with kpi.terminal_progress() as progress:
            for console in actor.site.consoles.all():
                extent = ConsoleRange(console).journal.extent
                if extent is None:
                    continue
                whole = ConsoleRange(console, extent.start, extent.end)
                guard = guard_for(console, args.as_of)
                made = plan(whole.analysis, options, policy=whole.policy, guard=guard, progress=progress)
                plans.append(ConsolePlan(console.name, whole.covered.spans, made))
        return plans


def _write_design(path: Path, plans: list[ConsolePlan]) -> None:
    text = design_as_csv({console.name: console.plan.design for console in plans})
    try:
        path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error


def _as_json(console: ConsolePlan) -> dict[str, object]:
    coverage = [[start.isoformat(), end.isoformat()] for start, end in console.coverage]
    return {"console": console.name, "coverage": coverage, **console.plan.model_dump(mode="json")}
