"""The register as a workbook that imports again with no change."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse

from alarmreg.common.formatting import as_text
from alarmreg.core.models import Site
from alarmreg.core.web.downloads import XLSX, download
from alarmreg.imports.register_columns import ALARM_FIELDS, CLAIM_FIELDS, OUTSIDE, REGISTER
from alarmreg.imports.value_parsers import SPAR_H_PARTS
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim
from alarmreg.tabular.xlsx_writer import workbook

COLUMNS = [name for name in REGISTER.fields if name not in ("rrf", OUTSIDE)]


def register_download(site: Site, alarms: QuerySet[Alarm]) -> HttpResponse:
    return download(f"{site.slug}-register-{site.today()}.xlsx", register_workbook(site, alarms), XLSX)


def register_workbook(site: Site, alarms: QuerySet[Alarm]) -> bytes:
    """The register as an .xlsx file.

    The latest revisions, drafts included. An alarm has a row for each of its claims.
    """
    chosen = list(alarms.select_related("latest__console"))
    extras: dict[str, None] = {}  # their names, in the order in which they come
    for alarm in chosen:
        extras |= dict.fromkeys(alarm.latest.extra)
    claims = defaultdict(list)
    for claim in site.claims.filter(retired=False).select_related("latest", "scenario__latest"):
        claims[claim.alarm_id].append(claim)

    def rows() -> Iterator[list[object]]:
        for alarm in chosen:
            extra_cells = [alarm.latest.extra.get(name) for name in extras]
            for values in rows_of(alarm, claims[alarm.pk]):
                cells = [cell(values.get(name)) for name in COLUMNS]
                yield cells + extra_cells

    return workbook({"Register": ([*COLUMNS, *extras], rows())})


def rows_of(alarm: Alarm, claims: list[Claim]) -> Iterator[dict[str, Any]]:
    revision = alarm.latest
    own = {name: getattr(revision, name) for name in ALARM_FIELDS}
    own |= {"console": revision.console.name, "tag": alarm.tag, "condition": alarm.condition, "status": revision.status}
    if not claims:
        yield own
    for claim in claims:
        values = {name: getattr(claim.latest, name) for name in CLAIM_FIELDS}
        values["scenario_modes"] = claim.scenario.latest.scenario_modes
        if sheet := claim.latest.worksheets.get("spar-h"):
            for name, part in SPAR_H_PARTS.items():
                values[name] = sheet.get("inputs", {}).get(part) or "nominal"
        yield {**own, **values, "scenario": claim.scenario.name, "claim_status": claim.latest.status}


def cell(value: object) -> object:
    return as_text(value) if isinstance(value, bool | list | dict) else value
