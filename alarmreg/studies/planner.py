"""From drafts to revisions of scenarios, and of the claims behind their alarm layers."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from django.core.exceptions import ValidationError

from alarmreg.core.models import Status
from alarmreg.core.services.selections import abbreviated_list
from alarmreg.imports.findings import Location
from alarmreg.imports.plans import ImportPlan
from alarmreg.imports.statuses import status_named
from alarmreg.names import fold
from alarmreg.register.lookup import AlarmLookup, NamedAlarm
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Scenario
from alarmreg.studies.alarm_layers import Layer, identify_alarm_layer, label_of
from alarmreg.studies.drafts import ScenarioDraft
from alarmreg.studies.scenario_matching import ScenarioNames
from alarmreg.studies.scenario_modes import ScenarioModes

Layers = list[Layer]
Claims = Mapping[int, Claim]  # by alarm

MAX_WORDING = 200


class StudyPlanner:
    """Adds a study's drafts to a plan."""

    def __init__(self, plan: ImportPlan) -> None:
        self.plan = plan
        self.findings = plan.findings
        self.site = plan.actor.site
        self.lookup = AlarmLookup(self.site)
        self.names = ScenarioNames(self.site)
        reviewed = self.site.scenarios.filter(
            revisions__status__in=[Status.APPROVED, Status.RETIRED], revisions__baseline=False
        )
        self.reviewed = set(reviewed.values_list("key", flat=True))
        self.claims: dict[int, dict[int, Claim]] = defaultdict(dict)  # by scenario, then alarm
        for claim in self.site.claims.select_related("latest", "alarm", "scenario").order_by():
            self.claims[claim.scenario_id][claim.alarm_id] = claim
        self.unmatched: list[dict[str, str]] = []
        self.tags: set[str] = set()  # of the alarm layers, as the study writes them

    def add(self, drafts: Sequence[ScenarioDraft]) -> list[dict[str, str]]:
        """Plan these drafts. The result has the alarm layers that match no alarm of the register."""
        absent_cases = self.names.name_cases(drafts)
        modes = ScenarioModes(self.site, self.findings, drafts)
        planned: set[str] = set()
        for draft in drafts:
            if draft.is_disabled and draft.source_id not in self.names.by_source:
                continue
            with self.findings.at(draft.place, "scenario"):
                scenario = self.names.scenario_of(draft)
                if scenario.key in planned:
                    raise ValidationError({"name": f"The files have {scenario} twice."})
                planned.add(scenario.key)
                draft.values["scenario_modes"] = modes.of(draft, scenario.latest.scenario_modes if scenario.pk else [])
                self.add_scenario(draft, scenario)
        self.note_absent([*absent_cases, *self.absent_from_study(drafts)])
        self.plan.grounds.tags |= self.lookup.finder.tags_sought
        self.plan.grounds.scenarios |= {*planned, *(draft.source_id for draft in drafts)} - {""}
        return self.unmatched

    def add_scenario(self, draft: ScenarioDraft, scenario: Scenario) -> None:
        claims = self.claims[scenario.pk]
        if draft.is_disabled or status_named(draft.status) == Status.RETIRED:
            cause = "The study has disabled it" if draft.is_disabled else f"The file says {draft.status!r}"
            self.plan.retire(draft.place, scenario, cause)
            for claim in claims.values():
                self.plan.retire(draft.place, claim, f"The study no longer has {scenario}")
            return
        stored = scenario.latest.layers if scenario.pk else []
        if "layers" in draft.values:
            self.complete_layers(draft, stored, claims)
        self.plan.add(draft.place, scenario, draft.values, self.status_of(draft, scenario))
        if "layers" in draft.values:
            self.link_alarms(draft, scenario, stored)

    def status_of(self, draft: ScenarioDraft, scenario: Scenario) -> str:
        """The status that the draft may have. A baseline is no way round MOC, not even for a further cause."""
        is_reviewed = not self.reviewed.isdisjoint({scenario.key, fold(draft.case_of)})
        if not is_reviewed or status_named(draft.status) != Status.APPROVED:
            return draft.status
        message = f"{draft.case_of or scenario} has been through MOC here, so any change to it is a draft."
        self.findings.warn(draft.place, "status", message, kind="reviewed")
        return ""

    def complete_layers(self, draft: ScenarioDraft, stored: Layers, claims: Claims) -> None:
        keep_unmentioned_values([*draft.values["layers"], *draft.uncredited], stored)
        for layer in draft.uncredited:
            identify_alarm_layer(layer, self.lookup)
            layer["name"] = layer.get("name", "")[:MAX_WORDING]
        kept = []
        for layer in draft.values["layers"]:
            identify_alarm_layer(layer, self.lookup)
            self.shorten_wording(draft, layer)
            if self.has_lost_its_credit(layer, stored, claims):
                message = f"The study takes no credit for the alarm layer {label_of(layer)}."
                self.findings.warn(draft.place, "", message, kind="no credit")
                draft.uncredited.append(layer)
            else:
                kept.append(layer)
                if layer["kind"] != "alarm" and layer.get("pfd") is None:
                    message = f"The layer {label_of(layer)} has no PFD, so it earns nothing."
                    self.findings.warn(draft.place, "", message, kind="no pfd")
        draft.values["layers"] = kept + self.denials(draft.uncredited, stored, claims)

    def denials(self, uncredited: Layers, stored: Layers, claims: Claims) -> Layers:
        """Layers with a PFD of 1, for claims that the scenario has never had a layer for.

        The judge sees that a layer was dropped. Where there was none to drop, the claim would otherwise count.
        """
        active = set()
        for pk, claim in claims.items():
            if not claim.latest.retires:
                active.add(pk)
        for layer in alarm_layers(stored):
            named = {alarm.pk for alarm in self.meant(layer, claims)} & claims.keys()
            if layer.get("pfd") == 1:
                active |= named
            else:
                active -= named
        denials = []
        for layer in alarm_layers(uncredited):
            if any(alarm.pk in active for alarm in self.meant(layer, claims)):
                layer["pfd"] = 1
                denials.append(layer)
        return denials

    def shorten_wording(self, draft: ScenarioDraft, layer: Layer) -> None:
        if len(layer.get("name", "")) > MAX_WORDING:
            layer["name"] = f"{layer['name'][: MAX_WORDING - 1]}…"
            self.findings.warn(draft.place, "", f"A layer's wording is cut to {MAX_WORDING} characters.")

    def has_lost_its_credit(self, layer: Layer, stored: Layers, claims: Claims) -> bool:
        """Whether the study no longer credits an alarm layer.

        A claim takes the place of its alarm layer, so a layer that the study leaves without credit must not stay.
        """
        if layer["kind"] != "alarm" or layer.get("pfd", 0) not in (None, 1):
            return False
        earlier = same_layer(layer, stored)
        if earlier:
            return bool(earlier.get("pfd") != layer["pfd"])
        return any(alarm.pk in claims for alarm in self.meant(layer, claims))

    def link_alarms(self, draft: ScenarioDraft, scenario: Scenario, stored: Layers) -> None:
        """Plan a claim for each alarm layer that names one alarm, and retire the claims whose layers are gone."""
        claims = self.claims[scenario.pk]
        pfds_before = {}
        for layer in alarm_layers(stored):
            for alarm in self.meant(layer, claims):
                pfds_before[alarm.pk] = layer.get("pfd")
        linked: set[int] = set()
        for layer in alarm_layers(draft.values["layers"]):
            if layer in draft.uncredited and layer.get("pfd") == 1:
                continue
            found = self.named(layer, claims)
            self.note_match(draft, scenario, layer, found)
            if len(found) == 1 and (alarm := found[0].alarm).pk not in linked:
                claim = claims.get(alarm.pk) or Claim(site=self.site, alarm=alarm, scenario=scenario)
                self.add_claim(draft, claim, layer.get("pfd"), pfds_before.get(alarm.pk))
            linked.update(named.alarm.pk for named in found)
        unlinked = {pk: claim for pk, claim in claims.items() if pk not in linked}
        self.drop_claims(draft, unlinked, pfds_before.keys())

    def drop_claims(self, draft: ScenarioDraft, unlinked: Claims, linked_before: Collection[int]) -> None:
        uncredited: set[int] = set()
        for layer in draft.uncredited:
            uncredited.update(alarm.pk for alarm in self.meant(layer, unlinked))
        for pk, claim in unlinked.items():
            if claim.latest.retires:
                continue
            if pk in uncredited:
                self.plan.retire(draft.place, claim, "The study takes no credit for its layer")
            elif pk in linked_before:
                self.plan.retire(draft.place, claim, "The study has dropped its layer")
            else:  # it was made here, and was never the study's to drop
                message = f"The study has no layer for the claim {claim}. Retire the claim, or add the layer."
                self.findings.warn(draft.place, "", message, kind="claim without a layer")

    def note_match(self, draft: ScenarioDraft, scenario: Scenario, layer: Layer, found: list[NamedAlarm]) -> None:
        label = label_of(layer)
        self.tags.update(named.match.tag for named in found)
        if len(found) == 1:
            if not found[0].match.is_certain:
                message = f"The alarm layer {label} is taken for {found[0].alarm}. Confirm that under Near matches, or it earns nothing."
                self.findings.warn(draft.place, "layer_tag", message, kind="near match")
            return
        if found:
            candidates = [named.alarm for named in found]
            cause = f"could be {abbreviated_list(candidates)}; give its tag and condition"
        else:
            cause = "matches no alarm in the register"
            self.tags.add(layer.get("tag", ""))
        self.findings.warn(draft.place, "layer_tag", f"The alarm layer {label} {cause}.", kind="unmatched")
        self.unmatched.append({"scenario": scenario.name, "layer": label})

    def named(self, layer: Layer, claims: Claims) -> list[NamedAlarm]:
        """The alarms that a layer may stand for. Of a tag's several, those that the scenario claims."""
        found = self.lookup.find(label_of(layer))
        return [named for named in found if named.alarm.pk in claims] or found

    def meant(self, layer: Layer, claims: Claims) -> list[Alarm]:
        return [named.alarm for named in self.named(layer, claims)]

    def add_claim(self, draft: ScenarioDraft, claim: Claim, pfd: float | None, pfd_before: float | None) -> None:
        """Plan the claim at the study's PFD. One that the study has not changed leaves the claim as the team made it."""
        takes_credit = bool(pfd and pfd < 1)
        if takes_credit and (claim.pk is None or pfd != pfd_before):
            self.plan.add(draft.place, claim, {"claimed_pfd": pfd}, "", revive=True)

    def absent_from_study(self, drafts: Sequence[ScenarioDraft]) -> list[Scenario]:
        """The site's Open-PHA scenarios that the drafts lack, provided that these are of a study that the site has."""
        ids = {draft.source_id for draft in drafts}
        stored = []
        for scenario in self.names.by_source.values():
            if scenario.pk:
                stored.append(scenario)
        if not any(scenario.source_id in ids for scenario in stored):
            return []
        return [scenario for scenario in stored if scenario.source_id not in ids]

    def note_absent(self, scenarios: Sequence[Scenario]) -> None:
        """Warn of scenarios that the study lacks.

        A site may hold several studies, so a scenario that this one lacks may be another's, and is only named.
        """
        if absent := [scenario for scenario in scenarios if not scenario.latest.retires]:
            message = (
                f"It does not have {abbreviated_list(absent)}. Retire any that was deleted from it, and its claims."
            )
            self.findings.warn(Location("The study", 0, {}), "", message)


def alarm_layers(layers: Layers) -> Layers:
    return [layer for layer in layers if layer["kind"] == "alarm"]


def same_layer(layer: Layer, stored: Layers) -> Layer:
    """The stored layer of the same tag, or else of the same wording. It is empty if there is none."""
    label = fold(label_of(layer))
    alike = [earlier for earlier in stored if fold(label_of(earlier)) == label]
    if not alike and "tag" not in layer:
        alike = [earlier for earlier in stored if fold(earlier.get("name", "")) == label]
    if not alike:  # it was stored before the study's type was kept in its name, or the type has changed
        without_type = label.rpartition(" (")[0]
        for earlier in stored:
            if fold(label_of(earlier)) == without_type and not earlier.get("tag"):
                alike.append(earlier)
    return max(alike, key=lambda earlier: earlier.get("name", "") == layer.get("name", ""), default={})


def keep_unmentioned_values(layers: Layers, stored: Layers) -> None:
    """Fill in each layer's missing parts from the stored layer.

    A file that has no place for a part of a layer, such as its equipment or its PFD, does not wipe that out.
    """
    for layer in layers:
        for part, value in same_layer(layer, stored).items():
            layer.setdefault(part, value)
