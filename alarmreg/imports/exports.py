"""The register as a workbook that imports again with no change."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse

from alarmreg.common.formatting import as_text
from alarmreg.core.models import Site
from alarmreg.core.web.downloads import XLSX, download
from alarmreg.imports.operating_limit_columns import SHORTHAND_COLUMNS
from alarmreg.imports.register_columns import ALARM_FIELDS, CLAIM_FIELDS, OUTSIDE, REGISTER
from alarmreg.imports.severity_columns import column_name
from alarmreg.imports.value_parsers import SPAR_H_PARTS
from alarmreg.names import fold
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.severities import spelled_as
from alarmreg.safety.models import Claim
from alarmreg.tabular.xlsx_writer import workbook

COLUMNS = [name for name in REGISTER.fields if name not in ("rrf", OUTSIDE, *SHORTHAND_COLUMNS)]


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
    categories = _categories_of(site, chosen)
    after_severity = COLUMNS.index("severity") + 1
    columns = [*COLUMNS[:after_severity], *map(column_name, categories), *COLUMNS[after_severity:]]
    claims = defaultdict(list)
    for claim in site.claims.filter(retired=False).select_related("latest", "scenario__latest"):
        claims[claim.alarm_id].append(claim)

    def rows() -> Iterator[list[object]]:
        for alarm in chosen:
            extra_cells = [alarm.latest.extra.get(name) for name in extras]
            rated = {}
            for category, severity in alarm.latest.severities.items():
                rated[column_name(spelled_as(category, categories))] = severity
            for values in rows_of(alarm, claims[alarm.pk]):
                values |= rated
                cells = [cell(values.get(name)) for name in columns]
                yield cells + extra_cells

    return workbook({"Register": ([*columns, *extras], rows())})


def _categories_of(site: Site, alarms: list[Alarm]) -> list[str]:
    """The philosophy's consequence categories, and any other in which one of these alarms is rated."""
    names = list(policy_of(site).categories)
    for alarm in alarms:
        names.extend(alarm.latest.severities)
    by_key: dict[str, str] = {}
    for name in names:
        by_key.setdefault(fold(name), name)
    return list(by_key.values())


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
