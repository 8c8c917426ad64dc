"""How the DCS differed from the approved register."""

from collections.abc import Iterator, Mapping

from alarmreg.common.formatting import as_text, join_with_and, pluralize_count
from alarmreg.core.models import Console, Status
from alarmreg.core.services.selections import abbreviated_list
from alarmreg.dcs.comparison import LABELS, Difference, Setting
from alarmreg.dcs.designs import NO_DESIGN, DesignInForce, ModeDifference, has_design
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.dcs.selectors import AuditResult, settings_in
from alarmreg.modes.models import Unit
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from assessments.reports import blocks
from assessments.reports.blocks import Block, Column, Table
from assessments.reports.scope import ReportScope
from assessments.verdicts.as_of import revisions_at
from assessments.verdicts.observations.snapshot_designs import SnapshotDesigns

MAX_ROWS = 200


def audits(scope: ReportScope) -> dict[Console, AuditResult | None]:
    """Each console's latest snapshot, against the revisions that were approved on the report's day."""
    policy = scope.policy
    until = scope.entered_until
    fields = [
        "record__tag",
        "record__condition",
        "record__tag_key",
        "record__condition_key",
        "record__site",
        "console",
        "status",
        "decided_at",
        "units",
        *LABELS,
    ]
    fields += AlarmRevision.SUPPRESSION_DESIGN
    revisions = revisions_at(Alarm, scope.site, until).select_related("record").only(*fields)
    register = {}
    for revision in revisions:
        register[policy.key(revision.record.tag, revision.record.condition)] = revision
    snapshots = scope.site.dcs_snapshots.filter(taken_at__lt=scope.until, job__created_at__lt=until)
    snapshots = snapshots.exclude(withdrawn_at__lt=until)
    is_retired = dict.fromkeys(_retired(scope), True) | dict.fromkeys(register, False)
    split_off = set(scope.site.splits.values_list("alarm", flat=True))  # no export has their names
    found: dict[Console, AuditResult | None] = dict.fromkeys(scope.consoles)
    for console in found:
        if snapshot := snapshots.filter(console=console).first():
            settings = settings_in(snapshot, policy)
            found[console] = audit = AuditResult(snapshot)
            audit.note_others(settings, is_retired)
            compared = {}
            for key, revision in register.items():
                if revision.record_id in split_off and key not in settings:
                    continue
                if revision.console_id == console.pk and scope.is_approved(revision):
                    compared[revision] = settings.get(key)
            designs = _designs(scope, snapshot, compared)
            for revision, setting in compared.items():
                audit.note(revision.record, revision, setting, policy, designs.get(revision.record, NO_DESIGN))
                audit.note_uncompared(revision, setting)
    return found


def _designs(
    scope: ReportScope, snapshot: DcsSnapshot, compared: Mapping[AlarmRevision, Setting | None]
) -> dict[Alarm, DesignInForce]:
    """The designs at the time of the snapshot, under the units as they were approved on the report's day."""
    designed = {}
    for revision, setting in compared.items():
        if setting and has_design(revision):
            designed[revision.record] = (revision, setting)
    if not designed:
        return {}
    units = dict.fromkeys(scope.site.units.values_list("pk", flat=True))
    for revision in revisions_at(Unit, scope.site, scope.entered_until):
        if scope.is_approved(revision):
            units[revision.record_id] = revision
    return SnapshotDesigns(snapshot, scope.measurement_rules, units).read(designed)


def _retired(scope: ReportScope) -> list[AlarmKey]:
    retirements = AlarmRevision.objects.filter(
        record__site=scope.site, status=Status.RETIRED, decided_at__lt=scope.entered_until
    )
    names = retirements.values_list("record__tag", "record__condition")
    return [scope.policy.key(tag, condition) for tag, condition in names]


def difference_table(scope: ReportScope, audit: AuditResult | None) -> Table:
    columns = [
        Column("Alarm"),
        Column("Claimed", 18),
        Column("Difference", 42),
        Column("Approved", 30, shown=as_text),
        Column("In the DCS", 30, shown=as_text),
    ]
    claimed = {case.claim.alarm_id for case in scope.cases}
    rows: list[tuple[str, bool, str, object, object]] = []
    if audit:
        for alarm, difference, approved, found in _differences(audit):
            rows.append((str(alarm), alarm.pk in claimed, difference, approved, found))
        rows.sort(key=lambda row: (not row[1], row[0]))  # claimed alarms first, and then by name
        for each in audit.retired:
            rows.append((f"{each.tag} {each.condition}".strip(), False, "Retired, but still in the DCS", None, None))
        for each in audit.unregistered:
            rows.append((f"{each.tag} {each.condition}".strip(), False, "Not in the register", None, None))
    return Table("DCS differences", columns, rows, "Nothing differs.")


def _differences(audit: AuditResult) -> Iterator[tuple[Alarm, str, object, object]]:
    for alarm in audit.missing:
        yield alarm, "Missing from the DCS", None, None
    for alarm in audit.disabled:
        yield alarm, "Disabled", "enabled", "disabled"
    for alarm, differences in audit.changed:
        for difference in differences:
            yield alarm, _setting_in_words(difference), difference.approved, difference.found


def _setting_in_words(difference: Difference) -> str:
    words = difference.label.capitalize()
    if not isinstance(difference, ModeDifference):
        return words
    if difference.mode:
        words += f" in {difference.mode}"
    if difference.approved_in:
        words += f" (the DCS has that of {join_with_and(difference.approved_in, 'or')})"
    return words


def dcs_differences(scope: ReportScope, audits: Mapping[Console, AuditResult | None]) -> Iterator[Block]:
    yield blocks.chapter("DCS differences", new_page=True)
    yield blocks.note("Each console's latest DCS snapshot, against the approved revisions. Claimed alarms come first.")
    for console, audit in audits.items():
        if audit is None:
            yield blocks.caption(console.name)
            yield blocks.text("No snapshot has been imported, so whether the DCS matches the register is unknown.")
        else:
            taken = scope.local(audit.snapshot.taken_at)
            changed = audit.unauthorised_changes
            approved = changed + audit.matching + audit.unconfirmed
            count = f"{changed:,} of {pluralize_count(approved, 'approved alarm')} changed"
            yield blocks.caption(console.name, f"snapshot of {taken:%Y-%m-%d %H:%M}; {count}")
            yield difference_table(scope, audit).block(MAX_ROWS)
            if audit.modes:
                yield blocks.note(f"When the snapshot was taken, {'; '.join(map(str, audit.modes))}.")
            if audit.designed:
                yield blocks.note(f"Suppressed by design, which is no difference: {abbreviated_list(audit.designed)}.")
            if audit.uncompared:
                settings = []
                for name, alarms in audit.uncompared.items():
                    settings.append(f"the {LABELS[name]} of {pluralize_count(alarms, 'alarm')}")
                yield blocks.note(f"The snapshot does not show {join_with_and(settings)}, so these were not compared.")
