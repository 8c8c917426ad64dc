"""The site's scenarios as a sheet, with a row for each layer."""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import Any

from alarmreg.core.models import Site
from alarmreg.imports.exports import cell
from alarmreg.safety.models import Scenario
from alarmreg.tabular.xlsx_writer import Sheet

SCENARIO_COLUMNS = [
    "name",
    "description",
    "initiating_event",
    "initiating_per_year",
    "initiator_is_bpcs",
    "initiator_equipment",
    "initiator_controller",
    "initiator_responder",
    "consequence",
    "tolerable_per_year",
    "time_to_hazard_min",
    "scenario_modes",
    "status",
]
ENTRY_COLUMNS = [
    "layer_name",
    "layer_kind",
    "layer_tag",
    "layer_pfd",
    "layer_equipment",
    "layer_controller",
    "layer_responder",
    "enabling_name",
    "enabling_probability",
    "conditional_name",
    "conditional_probability",
]


def scenario_sheet(site: Site) -> Sheet:
    """The latest revisions, in a form that imports again with no change."""
    columns = [*SCENARIO_COLUMNS, *ENTRY_COLUMNS]

    def rows() -> Iterator[list[object]]:
        for scenario in site.scenarios.filter(retired=False).select_related("latest"):
            for row in rows_of(scenario):
                yield [cell(row.get(column)) for column in columns]

    return columns, rows()


def rows_of(scenario: Scenario) -> Iterator[dict[str, Any]]:
    revision = scenario.latest
    own = {name: getattr(revision, name) for name in SCENARIO_COLUMNS[1:]}  # the name is the record's
    layers = map(partial(prefixed, "layer"), revision.layers)
    modifiers = []
    for modifier in revision.modifiers:
        modifiers.append(prefixed(modifier.get("kind", "conditional"), modifier))
    nothing: dict[str, Any] = {}
    for first, layer, modifier in zip_longest([own], layers, modifiers, fillvalue=nothing):
        yield {"name": scenario.name, **first, **layer, **modifier}


def prefixed(group: str, entry: dict[str, Any]) -> dict[str, Any]:
    return {f"{group}_{part}": value for part, value in entry.items()}
