"""A site's library of components, as the judge is shown it."""

from typing import Any

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.core.models import AuditEntry, Site
from alarmreg.safety.generic_components import GENERIC_COMPONENTS

FAILURE_DATA_LABELS = {"pfd": "PFD", "test_interval_months": "test interval", "failures_per_year": "failure rate"}


def library_of(site: Site) -> dict[str, dict[str, Any]]:
    """Each component by its key, with the last change of its failure data in words. The site's own outrank the generic."""
    rows = site.components.values("pk", "key", "name", *FAILURE_DATA_LABELS)
    components = {str(row["pk"]): dict(row) for row in rows}
    entries = site.audit_entries.filter(subject_type="component").order_by("sequence")
    for entry in entries if components else ():
        changes = entry.changes
        if entry.action == "created":
            changes = _against_generic(components[entry.subject_id]["key"], changes)
        if change := describe_failure_data_change(changes):
            day = entry.at.astimezone(site.zone).date()
            people = join_with_and(filter(None, author_and_second_approver(entry)))
            components[entry.subject_id]["last_change"] = f"On {day} {people} changed {change}"
    generic = {key: component.values() for key, component in GENERIC_COMPONENTS.items()}
    return generic | {component["key"]: component for component in components.values()}


def _against_generic(key: str, created: dict[str, list[str]]) -> dict[str, list[str]]:
    """How a new component differs from the generic one of the same name, which it replaces in every claim."""
    if key not in GENERIC_COMPONENTS:
        return {}
    changes = {}
    for name in FAILURE_DATA_LABELS:
        old = as_text(GENERIC_COMPONENTS[key].values()[name])
        new = created[name][1] if name in created else ""
        if old != new:
            changes[name] = [old, new]
    return changes


def describe_failure_data_change(changes: dict[str, list[str]]) -> str:
    """The change of failure data in an audit entry, in words. Blank if only the component's source changed."""
    parts = []
    for name, label in FAILURE_DATA_LABELS.items():
        if name in changes:
            old, new = changes[name]
            parts.append(f"its {label} from {old or 'blank'} to {new or 'blank'}")
    return " and ".join(parts)


def author_and_second_approver(entry: AuditEntry) -> tuple[str, str]:
    """Who made a change, and the second approver if it had one."""
    if "proposed_by" in entry.changes:
        return entry.changes["proposed_by"][1], entry.actor
    return entry.actor, ""
