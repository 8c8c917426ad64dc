"""Planning the import of a register: its alarms and their claims."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.core.models import Console, Site, Status
from alarmreg.core.services.revisions import batches
from alarmreg.imports.alarm_rows import alarm_cells, extra_cells, is_blank
from alarmreg.imports.design_planner import DesignPlanner
from alarmreg.imports.findings import Location
from alarmreg.imports.operating_limit_columns import gather_limits
from alarmreg.imports.plans import ImportPlan
from alarmreg.imports.reader import Row
from alarmreg.imports.register_columns import CLAIM_COLUMNS, CLAIM_FIELDS
from alarmreg.imports.setpoint_check import SetpointCheck
from alarmreg.imports.severity_columns import gather_severities
from alarmreg.imports.statuses import status_named
from alarmreg.imports.value_parsers import SPAR_H_PARTS
from alarmreg.names import DEFAULT_CONSOLE, AlarmKey, fold
from alarmreg.register.models import Alarm, alarms_with_tags, policy_of
from alarmreg.register.services import new_alarm
from alarmreg.register.tag_matching import TagMatcher
from alarmreg.safety.models import Claim, Scenario
from alarmreg.safety.services import new_scenario


class RegisterPlanner:
    """Adds the rows of a register to a plan. `console` is that of the rows that name none."""

    def __init__(self, plan: ImportPlan, console: str = "") -> None:
        self.plan = plan
        self.findings = plan.findings
        self.site = plan.actor.site
        self.policy = policy_of(self.site)
        self.console_name = console
        self.consoles = self.site.console_names()
        self.priorities: dict[str, str] = {}
        self.scenarios: dict[str, Scenario] = {}  # those of the new claims
        self.claims: dict[int, dict[str, Claim]] = defaultdict(dict)  # by alarm, then scenario
        self.designs = DesignPlanner(plan, self.policy)

    def add(self, rows: Sequence[Row]) -> None:
        tags = {fold(row.values["tag"]) for row in rows} - {""}
        known = self.read(tags)
        registered_as = self.confirmed_names(rows, tags - {key.tag for key in known})
        known |= self.read(set(registered_as.values()) - tags)
        groups: dict[AlarmKey, list[Row]] = defaultdict(list)
        for row in rows:
            if tag := row.values["tag"]:
                tag = registered_as.get(fold(tag), tag)
                groups[self.policy.key(tag, row.values.get("condition", ""))].append(row)
            else:
                self.findings.error(row.place, "tag", "The row has no tag.")
        setpoints = SetpointCheck(known, self.policy)
        for key, group in groups.items():
            first = group[0]
            self._check_agreement_on_retirement(group)
            with self.findings.at(first.place):
                tag = registered_as.get(fold(first.values["tag"]), first.values["tag"])
                alarm = known.get(key) or new_alarm(self.site, tag, first.values.get("condition", ""))
                alarm.policy = self.policy
                values = self.alarm_values(alarm, group)
                change = self.plan.add(first.place, alarm, values, first.values.get("status", ""))
                setpoints.note(key, first.place, change)
                if change:
                    self.designs.note_alarm(first.place, change)
                if alarm.pk or status_named(first.values.get("status", "")) != Status.RETIRED:
                    self.add_claims(alarm, group)
        self.designs.finish()
        setpoints.warn(self.findings)

    def _check_agreement_on_retirement(self, group: list[Row]) -> None:
        with_status = [row for row in group if row.values.get("status")]
        retires = set()
        for row in with_status:
            retires.add(status_named(row.values["status"]) == Status.RETIRED)
        if len(retires) > 1:
            message = "The rows of this alarm disagree on whether it is retired."
            self.findings.error(with_status[-1].place, "status", message)

    def confirmed_names(self, rows: Sequence[Row], unregistered: set[str]) -> dict[str, str]:
        """The registered tag that an approver has confirmed each of these to be. Any other near match gets a warning."""
        if not unregistered or not self.site.alarms.exists():
            return {}
        matcher = TagMatcher(self.site)
        first_rows = {fold(row.values["tag"]): row for row in reversed(rows)}
        confirmed = {}
        for tag in sorted(unregistered):
            row = first_rows[tag]
            matches = matcher.matches(tag)
            others = join_with_and((match.registered_tag for match in matches), "or")
            if len(matches) == 1 and matches[0].is_certain:
                confirmed[tag] = matches[0].registered_tag
                message = f"{row.values['tag']} is read as {others}, which it has been confirmed to be."
                self.findings.warn(row.place, "tag", message, kind="confirmed match")
            elif matches:
                message = f"{row.values['tag']} is new, and may be a duplicate of the registered {others}."
                self.findings.warn(row.place, "tag", message, kind="near match")
        return confirmed

    def read(self, tags: set[str]) -> dict[AlarmKey, Alarm]:
        """Load the alarms of these tags and their claims, and no others, however large the site is."""
        self.plan.grounds.tags |= tags
        alarms = list(alarms_with_tags(self.site.alarms.select_related("latest__console"), tags))
        for batch in batches(Alarm, alarms):
            for claim in (
                Claim.objects.filter(alarm__in=batch).select_related("latest", "alarm", "scenario__latest").order_by()
            ):
                claim.site = self.site
                claim.scenario.site = self.site
                self.claims[claim.alarm_id][claim.scenario.key] = claim
        return {self.policy.key(alarm.tag, alarm.condition): alarm for alarm in alarms}

    def alarm_values(self, alarm: Alarm, group: list[Row]) -> dict[str, Any]:
        values = alarm_cells(group, self.findings)
        if (name := values.pop("console", "") or self.console_name) or alarm.latest is None:
            values["console"] = self.console(name)
        if priority := values.get("priority"):
            known = self.priority_name(priority, group[0].place)
            values["priority"] = priority if alarm.latest and priority == alarm.latest.priority else known
        self.designs.respell(alarm, values)
        held_severities = alarm.latest.severities if alarm.latest else {}
        gather_severities(values, held_severities, group[0].place, self.policy, self.findings)
        condition = self.policy.key(alarm.tag, alarm.condition).condition
        units = values.get("units", alarm.latest.units if alarm.latest else "")
        gather_limits(values, condition, units, group[0].place, self.findings)
        if cells := extra_cells(group):
            extra = {**(alarm.latest.extra if alarm.latest else {}), **cells}
            values["extra"] = {name: text for name, text in extra.items() if text}
        return values

    def priority_name(self, text: str, place: Location) -> str:
        """The site's own name for it. One that the site does not know is remarked on once."""
        if text not in self.priorities:
            self.priorities[text] = self.policy.priority_name(text)
            if self.policy.rank(text) is None and not self.policy.is_log_only(text):
                message = f"The philosophy has no priority {text!r}. Add it there, or under “Also written”."
                self.findings.warn(place, "priority", message, kind="unknown priority")
        return self.priorities[text]

    def console(self, name: str) -> Console:
        """The console of this name, or the site's only one. One that is new is saved with the plan."""
        if not name and len({console.key for console in self.consoles.values()}) > 1:
            raise InputError("The row has no console, and the site has several. Fill it in, or name one at import.")
        name = name or next((console.name for console in self.consoles.values()), DEFAULT_CONSOLE)
        if (key := fold(name)) not in self.consoles:
            self.consoles[key] = new_console(self.site, name)
        return self.consoles[key]

    def add_claims(self, alarm: Alarm, group: list[Row]) -> None:
        stored = self.claims.get(alarm.pk, {})
        places = dict[str, Location]()
        for above, row in pairwise([group[0], *group]):
            if row.continues and not row.unknowns and repeats_claim(row, above):
                continue
            with self.findings.at(row.place, "claimed_pfd" if "claimed_pfd" in row.place.headers else "rrf"):
                values = self.claim_values(row)
                name = row.values.get("scenario") or (next(iter(stored)) if len(stored) == 1 else str(alarm))
                names_scenario = row.values.get("scenario") or row.values.get("scenario_modes")
                is_meant = names_scenario or row.unknowns or any(map(as_text, values.values()))
                is_stored = fold(name) in stored and is_meant
                if not is_stored and values.get("claimed_pfd") is None:
                    self.warn_if_unused(row, values)
                elif (earlier := places.setdefault(fold(name), row.place)) is not row.place:
                    self.findings.error(
                        row.place, "scenario", f"{earlier.seen_from(row.place)} already has this claim."
                    )
                else:
                    claim = stored.get(fold(name)) or self.new_claim(row, alarm, name)
                    self.add_claim(row, claim, values)
                    self.note_scenario(row, alarm, claim)
        if group[0].place.headers.keys() & {"claimed_pfd", "rrf"}:
            for key, claim in stored.items():
                if key not in places and not claim.latest.retires:
                    message = f"The file has no row for the claim {claim}. It counts until it is retired."
                    self.findings.warn(group[0].place, "", message, kind="claim not in the file")

    def claim_values(self, row: Row) -> dict[str, Any]:
        values = {}
        for name, value in row.values.items():
            if name in CLAIM_FIELDS:
                values[name] = value
        if "rrf" in row.values:
            values.setdefault("claimed_pfd", None)
        if (rrf := row.values.get("rrf")) is not None:
            values["claimed_pfd"] = values.get("claimed_pfd") or 1 / rrf
            if abs(values["claimed_pfd"] * rrf - 1) > 0.05:
                raise InputError(f"The PFD does not agree with the RRF of {rrf:g}.")
        return values

    def warn_if_unused(self, row: Row, values: dict[str, Any]) -> None:
        unread = row.place.headers.keys() - row.values.keys()
        has_error = "claimed_pfd" in unread or "rrf" in unread
        cells = [row.values.get("scenario"), row.values.get("scenario_modes"), *values.values()]
        has_claim_cells = not all(map(is_blank, cells))
        if not has_error and has_claim_cells:
            self.findings.warn(
                row.place, "claimed_pfd", "Without a claimed PFD there is no claim; its cells are not used."
            )

    def new_claim(self, row: Row, alarm: Alarm, name: str) -> Claim:
        self.plan.grounds.scenarios.add(key := fold(name))
        scenario = (
            self.scenarios.get(key) or self.site.scenarios.filter(key=key).first() or new_scenario(self.site, name)
        )
        self.scenarios[key] = scenario
        return Claim(site=self.site, alarm=alarm, scenario=scenario)

    def note_scenario(self, row: Row, alarm: Alarm, claim: Claim) -> None:
        """Note the claim's scenario, which is planned once all of its rows are known."""
        word = self.claim_status(row, alarm)
        status = status_named(word)
        if status != Status.RETIRED:
            approval = word if status == Status.APPROVED else ""
            self.designs.note_claim(row, alarm, claim.scenario, approval, is_new=claim.pk is None)

    def add_claim(self, row: Row, claim: Claim, values: dict[str, Any]) -> None:
        status = self.claim_status(row, claim.alarm)
        for column, error in row.unknowns:
            self.findings.refused(row.place, column, error)
        if values.get("claimed_pfd", 1) is None and status_named(status) != Status.RETIRED:
            raise InputError("A claim's PFD cannot be cleared. To retire the claim, write retired under claim_status.")
        parts = {}
        for name, part in SPAR_H_PARTS.items():
            if name in row.values:
                parts[part] = row.values[name]
        if parts:
            values["worksheets"] = with_spar_h(claim.latest.worksheets if claim.latest else {}, parts)
        self.plan.add(row.place, claim, values, status)

    @staticmethod
    def claim_status(row: Row, alarm: Alarm) -> str:
        """The status that a row gives its claim.

        A claim added to the export of an approved alarm is not approved by the alarm's status cell.
        """
        status = row.values.get("claim_status", "")
        if not status and not (alarm.approved_id and "claim_status" in row.values):
            status = row.values.get("status", "")
        # An alarm that went through MOC here is no part of an existing database, and nor are its claims.
        is_reviewed = status_named(status) == Status.APPROVED and alarm.approved and not alarm.approved.baseline
        return "" if is_reviewed else str(status)


def new_console(site: Site, name: str) -> Console:
    """A console that is checked but not saved."""
    console = Console(site=site, name=name.strip(), key=fold(name))
    try:
        console.clean_fields(exclude={"site"})
    except ValidationError as error:
        raise ValidationError({"console": error.messages}) from error
    return console


def repeats_claim(row: Row, above: Row) -> bool:
    """Whether a continuation has nothing of a claim, or only what merged cells bring down from above."""
    for name, value in row.values.items():
        if name in CLAIM_COLUMNS and not is_blank(value) and above.values.get(name) != value:
            return False
    return True


def with_spar_h(worksheets: dict[str, Any], parts: dict[str, dict[str, str] | None]) -> dict[str, Any]:
    """The worksheets with these cells put in. Blank cells throughout mean that there is no SPAR-H worksheet."""
    others = dict(worksheets)
    sheet = others.pop("spar-h", {})
    inputs = dict(sheet.get("inputs", {}))
    untouched = [inputs.get(part) for part in SPAR_H_PARTS.values() if part not in parts]
    if all(levels is None for levels in parts.values()) and not any(untouched):
        return others
    for part, levels in parts.items():
        is_changed = (levels or {}) != (inputs.get(part) or {})
        if is_changed or not sheet:
            inputs[part] = levels or {}
    return {**others, "spar-h": {**sheet, "inputs": inputs}}
