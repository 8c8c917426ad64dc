"""`alarmreg replay`: the KPIs that journal files would have had under a design, with no database and nothing written."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from alarmreg.journal.events import Journal
from alarmreg.names import fold
from assessments.kpis import command as kpi
from assessments.kpis.analysis import Analysis
from assessments.replay.comparison import replay, unknown_alarm_warnings
from assessments.replay.design_file import DesignFile, read_design
from assessments.replay.results import Replay
from assessments.replay.terminal import replay_lines


def main(arguments: list[str]) -> None:
    args = argument_parser().parse_intermixed_args(arguments)
    design_file = read_design(args.design)
    with kpi.terminal_progress() as progress:
        summaries, journals = kpi.read_consoles(args, progress)
        results = {}
        for name, journal in journals.items():
            design = design_file.design(name)
            results[name] = replay(Analysis(journal), design, timezone=args.timezone, progress=progress)
    warnings = kpi.journal_warnings(summaries, journals) + _design_warnings(design_file, results)
    kpi.print_warnings(warnings)
    if args.json:
        consoles = [_as_json(name, journals[name], results[name]) for name in journals]
        kpi.print_json(consoles, summaries, warnings)
        return
    for name, journal in journals.items():
        kpi.print_lines([kpi.heading(name, journal.coverage), *replay_lines(results[name]), ""])
    kpi.print_lines([kpi.accounting(summary) for summary in summaries])


def argument_parser() -> argparse.ArgumentParser:
    description = (
        "Replay journals under a changed design, and compare each console's KPIs before and after. It needs no site."
    )
    parser = argparse.ArgumentParser("alarmreg replay", description=description)
    parser.add_argument("journals", type=Path, nargs="+", metavar="JOURNAL")
    parser.add_argument("--design", type=Path, required=True, metavar="FILE", help="the changes, a row for each alarm")
    parser.add_argument(
        "--json",
        action="store_true",
        help="print as `kpi` does; each console also has its KPIs as logged in `before`, the annunciations of its "
        "`changed_alarms`, and `each_flood` before and after",
    )
    kpi.add_journal_options(parser)
    return parser


def _design_warnings(design_file: DesignFile, results: Mapping[str, Replay]) -> list[str]:
    """The warnings of the design. An alarm is unknown only if no console that the design applies it to has it."""
    warnings = list(design_file.warnings)
    for console in sorted(design_file.by_console.keys() - {"", *map(fold, results)}):
        warnings.append(f"The design names the console {console}, which the journal does not have.")

    unknown: set[str] = set()
    known: set[str] = set()
    for name, result in results.items():
        unknown.update(result.unknown_alarms)
        for change in design_file.design(name).changes:
            known |= {str(change.key()), str(change.trigger())}.difference(result.unknown_alarms)
        said_below = unknown_alarm_warnings(result.unknown_alarms)
        warnings += [warning for warning in result.warnings if warning not in said_below]
    return [*dict.fromkeys(warnings), *unknown_alarm_warnings(sorted(unknown - known))]


def _as_json(name: str, journal: Journal, result: Replay) -> dict[str, object]:
    details = result.model_dump(mode="json", include={"before", "alarms", "floods"})
    return kpi.console_as_json(name, journal, result.after) | {
        "before": details["before"],
        "changed_alarms": details["alarms"],
        "each_flood": details["floods"],
    }
