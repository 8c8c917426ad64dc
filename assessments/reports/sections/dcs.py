"""How the DCS differed from the approved register."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from alarmreg.core.models import Console
from alarmreg.dcs.selectors import settings_in
from alarmreg.dcs.settings import LABELS, Setting, differences
from alarmreg.display import as_text, counted
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from assessments.reports import blocks
from assessments.reports.blocks import Block, Column, Table
from assessments.reports.scope import Scope
from assessments.verdicts.history import revisions_at

MOST_ROWS = 200
UNREGISTERED = "Not in the register"


class Difference(NamedTuple):
    alarm: str
    is_claimed: bool
    what: str
    approved: float | str | None = None
    found: float | str | None = None


class Comparison(NamedTuple):
    taken_at: datetime
    compared: int
    differences: list[Difference]

    @property
    def unauthorised_changes(self) -> int:
        return len({each.alarm for each in self.differences if each.what != UNREGISTERED})


Comparisons = Mapping[Console, Comparison | None]


def comparisons(scope: Scope) -> Comparisons:
    """Each console's latest snapshot, against the revisions that were approved on the report's day."""
    policy, until = scope.policy, scope.entered_until
    fields = ["record__tag", "record__condition", "console", "status", "decided_at", *LABELS]
    revisions = revisions_at(Alarm, scope.site, until).select_related("record").only(*fields)
    register = {policy.key(each.record.tag, each.record.condition): each for each in revisions}
    snapshots = scope.site.dcs_snapshots.filter(taken_at__lt=scope.until, job__created_at__lt=until)
    claimed = set(scope.site.claims.filter(retired=False).values_list("alarm", flat=True))
    found: dict[Console, Comparison | None] = dict.fromkeys(scope.consoles)
    for console in found:
        if snapshot := snapshots.filter(console=console).first():
            settings = settings_in(snapshot, policy)
            own = {
                key: each for key, each in register.items() if each.console_id == console.pk and scope.is_approved(each)
            }
            rows = [
                Difference(str(revision.record), revision.record_id in claimed, *difference)
                for key, revision in own.items()
                for difference in _differences(revision, settings.get(key), policy)
            ]
            rows.sort(key=lambda row: (not row.is_claimed, row.alarm))
            found[console] = Comparison(snapshot.taken_at, len(own), [*rows, *_unregistered(settings, register)])
    return found


def _differences(
    revision: AlarmRevision, setting: Setting | None, policy: Policy
) -> Iterator[tuple[str, float | str | None, float | str | None]]:
    if setting is None:
        yield "Missing from the DCS", None, None
        return
    if setting.enabled is False:
        yield "Disabled", "enabled", "disabled"
    yield from ((each.label.capitalize(), each.approved, each.found) for each in differences(revision, setting, policy))


def _unregistered(settings: Mapping[AlarmKey, Setting], register: Mapping[AlarmKey, object]) -> Iterator[Difference]:
    for key, setting in settings.items():
        if key not in register and setting.enabled is not False:
            yield Difference(f"{setting.tag} {setting.condition}".strip(), False, UNREGISTERED)


def difference_table(comparison: Comparison | None) -> Table:
    columns = [
        Column("Alarm"),
        Column("Claimed", 18),
        Column("Difference", 42),
        Column("Approved", 30, shown=as_text),
        Column("In the DCS", 30, shown=as_text),
    ]
    return Table("DCS differences", columns, comparison.differences if comparison else [], "Nothing differs.")


def dcs_differences(scope: Scope, compared: Comparisons) -> Iterator[Block]:
    yield blocks.chapter("DCS differences", new_page=True)
    yield blocks.note("Each console's latest DCS snapshot, against the approved revisions. Claimed alarms come first.")
    for console, comparison in compared.items():
        if comparison is None:
            yield blocks.caption(console.name)
            yield blocks.text("No snapshot has been imported, so whether the DCS matches the register is unknown.")
        else:
            count = f"{comparison.unauthorised_changes:,} of {counted(comparison.compared, 'approved alarm')} changed"
            yield blocks.caption(
                console.name, f"snapshot of {scope.local(comparison.taken_at):%Y-%m-%d %H:%M}; {count}"
            )
            yield difference_table(comparison).block(MOST_ROWS)
