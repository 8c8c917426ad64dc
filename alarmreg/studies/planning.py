"""From drafts to revisions of scenarios, and of the claims behind their alarm layers."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from alarmreg.imports.plans import Plan
from alarmreg.names import fold
from alarmreg.register.finder import AlarmFinder
from alarmreg.safety.models import Claim, Scenario
from alarmreg.safety.services import new_scenario
from alarmreg.studies.drafts import Draft

ADDED_HERE = ("equipment", "responder")


class StudyPlanner:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.site, self.finder = plan, plan.actor.site, AlarmFinder(plan.actor.site)
        self.by_name = {scenario.key: scenario for scenario in self.site.scenarios.select_related("latest")}
        self.by_source = {scenario.source_id: scenario for scenario in self.by_name.values() if scenario.source_id}
        claims = self.site.claims.select_related("latest", "alarm", "scenario").order_by()
        self.claims = {(claim.alarm_id, claim.scenario_id): claim for claim in claims}
        self.unmatched: list[dict[str, str]] = []

    def add(self, drafts: Sequence[Draft]) -> None:
        planned: set[str] = set()
        for draft in drafts:
            with self.plan.findings.at(draft.place):
                scenario = self.scenario_of(draft)
                if scenario.key in planned:
                    self.plan.findings.error(draft.place, "name", f"The files have {scenario} twice.")
                    continue
                planned.add(scenario.key)
                if scenario.pk and "layers" in draft.values:
                    keep_what_was_added(draft.values["layers"], scenario.latest.layers)
                self.plan.add(draft.place, scenario, draft.values, draft.status)
                if scenario.pk or draft.status != "retired":
                    self.link_alarms(draft, scenario)

    def scenario_of(self, draft: Draft) -> Scenario:
        """A study renumbers its rows as they are moved, so one of its scenarios is known by its id and keeps its name."""
        known = self.by_source.get(draft.source_id) if draft.source_id else self.by_name.get(fold(draft.name))
        if known:
            return known
        names = (draft.name if number == 1 else f"{draft.name} ({number})" for number in count(1))
        scenario = new_scenario(self.site, next(name for name in names if fold(name) not in self.by_name))
        scenario.source_id = draft.source_id
        self.by_name[scenario.key] = self.by_source[draft.source_id] = scenario
        return scenario

    def link_alarms(self, draft: Draft, scenario: Scenario) -> None:
        linked = set()
        for layer in (layer for layer in draft.values.get("layers", ()) if layer["kind"] == "alarm"):
            found = self.finder.candidates(layer.get("tag", ""))
            claimed = [alarm for alarm in found if (alarm.pk, scenario.pk) in self.claims]
            if len(found := claimed or found) != 1:
                label = layer.get("tag") or layer.get("name", "")
                cause = "has several conditions; add one to the tag" if found else "matches no alarm in the register"
                self.plan.findings.warn(
                    draft.place, "layer_tag", f"The alarm layer {label} {cause}, so it earns nothing."
                )
                self.unmatched.append({"scenario": scenario.name, "layer": label})
            elif layer.get("pfd") and found[0] not in linked:
                linked.add(found[0])
                claim = self.claims.get((found[0].pk, scenario.pk)) or Claim(
                    site=self.site, alarm=found[0], scenario=scenario
                )
                self.plan.add(draft.place, claim, {"claimed_pfd": layer["pfd"]}, "")


def keep_what_was_added(layers: list[dict[str, Any]], stored: list[dict[str, Any]]) -> None:
    """A file that has no place for equipment or responders does not wipe out those entered here."""
    before = {(layer.get("tag", ""), layer.get("name", "")): layer for layer in stored}
    for layer in layers:
        same = before.get((layer.get("tag", ""), layer.get("name", "")), {})
        layer |= {part: same[part] for part in ADDED_HERE if part in same and part not in layer}
