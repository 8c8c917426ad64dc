"""Planning the import of a table of scenarios."""

from collections.abc import Sequence

from alarmreg.imports.columns import SCENARIO_FIELDS
from alarmreg.imports.plans import Plan
from alarmreg.imports.rows import Row
from alarmreg.names import fold
from alarmreg.safety.services import new_scenario


def plan_scenarios(plan: Plan, rows: Sequence[Row]) -> None:
    site, lines = plan.actor.site, dict[str, int]()
    known = {scenario.key: scenario for scenario in site.scenarios.select_related("latest")}
    for header in dict.fromkeys(header for row in rows for header, text in row.extra.items() if text):
        plan.findings.warn(rows[0].place, header, "A scenario has no such field, so the column is not used.")
    for row in rows:
        key = fold(row.values["name"])
        if key and lines.setdefault(key, row.place.line) != row.place.line:
            plan.findings.error(row.place, "name", f"Line {lines[key]} already has this scenario.")
            continue
        with plan.findings.at(row.place):
            values = {name: value for name, value in row.values.items() if name in SCENARIO_FIELDS}
            plan.add(
                row.place,
                known.get(key) or new_scenario(site, row.values["name"]),
                values,
                row.values.get("status", ""),
            )
