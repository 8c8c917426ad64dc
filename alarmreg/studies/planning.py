"""From drafts to revisions of scenarios, and of the claims behind their alarm layers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.core.models import Status
from alarmreg.core.services.selections import some_of
from alarmreg.imports.findings import Place
from alarmreg.imports.plans import Plan
from alarmreg.imports.statuses import status_named
from alarmreg.names import fold
from alarmreg.register.finder import AlarmFinder
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Scenario
from alarmreg.safety.services import new_scenario
from alarmreg.studies.drafts import Draft

Layers = list[dict[str, Any]]


class StudyPlanner:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.site, self.finder = plan, plan.actor.site, AlarmFinder(plan.actor.site)
        self.by_name = {scenario.key: scenario for scenario in self.site.scenarios.select_related("latest")}
        self.by_source = {scenario.source_id: scenario for scenario in self.by_name.values() if scenario.source_id}
        self.claims: dict[int, dict[int, Claim]] = defaultdict(dict)  # by scenario, then alarm
        for claim in self.site.claims.select_related("latest", "alarm", "scenario").order_by():
            self.claims[claim.scenario_id][claim.alarm_id] = claim
        self.unmatched: list[dict[str, str]] = []

    def add(self, drafts: Sequence[Draft]) -> list[dict[str, str]]:
        """It gives the alarm layers that match no alarm of the register."""
        planned: set[str] = set()
        for draft in drafts:
            if draft.is_disabled and draft.source_id not in self.by_source:
                continue
            with self.plan.findings.at(draft.place):
                scenario = self.scenario_of(draft)
                if scenario.key in planned:
                    raise ValidationError({"name": f"The files have {scenario} twice."})
                planned.add(scenario.key)
                self.add_scenario(draft, scenario)
        self.note_absent(drafts)
        self.plan.grounds.tags |= self.finder.tags_sought
        self.plan.grounds.scenarios |= {*planned, *(draft.source_id for draft in drafts)} - {""}
        return self.unmatched

    def add_scenario(self, draft: Draft, scenario: Scenario) -> None:
        if draft.is_disabled or status_named(draft.status) == Status.RETIRED:
            cause = "The study has disabled it" if draft.is_disabled else f"The file says {draft.status!r}"
            self.plan.retire(draft.place, scenario, cause)
            for claim in self.claims[scenario.pk].values():
                self.plan.retire(draft.place, claim, f"The study no longer has {scenario}")
            return
        layers, stored = draft.values.get("layers", []), scenario.latest.layers if scenario.pk else []
        keep_what_is_unsaid(layers, stored)
        for layer in layers:
            if layer.setdefault("kind", "other") == "other" and self.finder.candidates(label_of(layer)):
                layer["kind"] = "alarm"
        self.plan.add(draft.place, scenario, draft.values, draft.status)
        if "layers" in draft.values:
            self.link_alarms(draft, scenario, stored)

    def scenario_of(self, draft: Draft) -> Scenario:
        """A study renumbers its rows as they are moved, so one of its scenarios is known by its id and keeps its name."""
        known = self.by_source.get(draft.source_id) if draft.source_id else self.by_name.get(fold(draft.name))
        if known:
            return known
        names = (draft.name if number == 1 else f"{draft.name} ({number})" for number in count(1))
        scenario = new_scenario(self.site, next(name for name in names if fold(name) not in self.by_name))
        scenario.source_id = draft.source_id
        self.by_name[scenario.key] = scenario
        if draft.source_id:
            self.by_source[draft.source_id] = scenario
        return scenario

    def link_alarms(self, draft: Draft, scenario: Scenario, stored: Layers) -> None:
        claims, linked = self.claims[scenario.pk], set[int]()
        before = {alarm.pk: layer.get("pfd") for layer in alarm_layers(stored) for alarm in self.meant(layer, claims)}
        for layer in alarm_layers(draft.values["layers"]):
            found = self.meant(layer, claims)
            if len(found) != 1:
                cause = "has several conditions; add one to the tag" if found else "matches no alarm in the register"
                self.plan.findings.warn(draft.place, "layer_tag", f"The alarm layer {label_of(layer)} {cause}.")
                self.unmatched.append({"scenario": scenario.name, "layer": label_of(layer)})
            elif (alarm := found[0]).pk not in linked:
                claim = claims.get(alarm.pk) or Claim(site=self.site, alarm=alarm, scenario=scenario)
                self.add_claim(draft, claim, layer.get("pfd"), before.get(alarm.pk))
            linked |= {alarm.pk for alarm in found}
        for pk, claim in claims.items():
            if pk in linked or claim.latest.retires:
                continue
            if pk in before:
                self.plan.retire(draft.place, claim, "The study has dropped its layer")
            else:  # it was made here, and was never the study's to drop
                message = f"The study has no layer for the claim {claim}. It counts until it is retired."
                self.plan.findings.warn(draft.place, "", message)

    def meant(self, layer: dict[str, Any], claims: Mapping[int, Claim]) -> list[Alarm]:
        """The alarms that a layer may stand for. Of a tag's several, those that the scenario claims."""
        found = self.finder.candidates(label_of(layer))
        return [alarm for alarm in found if alarm.pk in claims] or found

    def add_claim(self, draft: Draft, claim: Claim, pfd: float | None, pfd_before: float | None) -> None:
        """A PFD that the study has not changed leaves the claim as the team has since made it."""
        if pfd and (claim.pk is None or pfd != pfd_before):
            self.plan.add(draft.place, claim, {"claimed_pfd": pfd}, "", revive=True)
        elif claim.pk and pfd_before and not pfd:
            self.plan.retire(draft.place, claim, "The study no longer gives its layer a PFD")

    def note_absent(self, drafts: Sequence[Draft]) -> None:
        """A site may hold several studies, so a scenario that this one lacks may be another's, and is only named."""
        ids = {draft.source_id for draft in drafts if draft.source_id}
        stored = [each for each in self.by_name.values() if each.pk and each.source_id]
        absent = [each for each in stored if each.source_id not in ids and not each.latest.retires]
        if absent and any(each.source_id in ids for each in stored):
            message = f"It does not have {some_of(absent)}. Retire any that was deleted from it, and its claims."
            self.plan.findings.warn(Place("The study", 0, {}), "", message)


def alarm_layers(layers: Layers) -> Layers:
    return [layer for layer in layers if layer["kind"] == "alarm"]


def label_of(layer: dict[str, Any]) -> str:
    return str(layer.get("tag") or layer.get("name", ""))


def keep_what_is_unsaid(layers: Layers, stored: Layers) -> None:
    """A file that has no place for a part of a layer, such as its equipment or its PFD, does not wipe that out."""
    for layer in layers:
        alike = [each for each in stored if fold(label_of(each)) == fold(label_of(layer))]
        if not alike and "tag" not in layer:
            alike = [each for each in stored if fold(each.get("name", "")) == fold(label_of(layer))]
        same = max(alike, key=lambda each: each.get("name", "") == layer.get("name", ""), default={})
        layer |= {part: value for part, value in same.items() if part not in layer}
