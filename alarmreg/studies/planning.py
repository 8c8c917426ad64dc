"""From drafts to revisions of scenarios, and of the claims behind their alarm layers."""

from collections import defaultdict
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
        self.claims: dict[int, dict[int, Claim]] = defaultdict(dict)  # by scenario, then alarm
        for claim in self.site.claims.select_related("latest", "alarm", "scenario").order_by():
            self.claims[claim.scenario_id][claim.alarm_id] = claim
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
                layers, stored = draft.values.get("layers", []), scenario.latest.layers if scenario.pk else []
                for layer in layers:
                    if layer["kind"] == "other" and self.finder.candidates(label_of(layer)):
                        layer["kind"] = "alarm"
                keep_what_was_added(layers, stored)
                self.plan.add(draft.place, scenario, draft.values, draft.status)
                if "layers" in draft.values and (scenario.pk or draft.status != "retired"):
                    self.link_alarms(draft, scenario, stored)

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

    def link_alarms(self, draft: Draft, scenario: Scenario, stored: list[dict[str, Any]]) -> None:
        claims, linked = self.claims[scenario.pk], set()
        before = {label_of(layer): layer.get("pfd") for layer in stored}
        for layer in (layer for layer in draft.values["layers"] if layer["kind"] == "alarm"):
            found = self.finder.candidates(label := label_of(layer))
            if len(found := [alarm for alarm in found if alarm.pk in claims] or found) != 1:
                cause = "has several conditions; add one to the tag" if found else "matches no alarm in the register"
                self.plan.findings.warn(draft.place, "layer_tag", f"The alarm layer {label} {cause}.")
                self.unmatched.append({"scenario": scenario.name, "layer": label})
            elif (alarm := found[0]).pk not in linked:
                linked.add(alarm.pk)
                # A PFD that the study has not changed leaves the claim as the team has since made it.
                if layer.get("pfd") and (alarm.pk not in claims or layer["pfd"] != before.get(label)):
                    claim = claims.get(alarm.pk) or Claim(site=self.site, alarm=alarm, scenario=scenario)
                    self.plan.add(draft.place, claim, {"claimed_pfd": layer["pfd"]}, "")
        for claim in (claims[pk] for pk in claims.keys() - linked if not claims[pk].retired):
            self.plan.findings.warn(
                draft.place, "", f"The study has no layer for the claim {claim}. It counts until it is retired."
            )


def label_of(layer: dict[str, Any]) -> str:
    return str(layer.get("tag") or layer.get("name", ""))


def keep_what_was_added(layers: list[dict[str, Any]], stored: list[dict[str, Any]]) -> None:
    """A file that has no place for equipment or responders does not wipe out those entered here."""
    before = {(layer.get("tag", ""), layer.get("name", "")): layer for layer in stored}
    for layer in layers:
        same = before.get((layer.get("tag", ""), layer.get("name", "")), {})
        layer |= {part: same[part] for part in ADDED_HERE if part in same and part not in layer}
