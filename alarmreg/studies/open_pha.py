"""Scenarios from an Open-PHA study: one for each pair of a cause and a consequence."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from alarmreg.common.errors import InputError
from alarmreg.imports.findings import Findings, Location
from alarmreg.studies.drafts import CONTROL_SYSTEM, ScenarioDraft, described_layer
from alarmreg.studies.open_pha_file import Item, by_id, is_true, items, load, number_in, section, text, walk
from alarmreg.tabular import quantities
from alarmreg.tabular.questions import Question, question_key, text_key

CAUSE_FIRST = ["Nodes", "Deviations", "Causes", "Consequences"]
CONSEQUENCE_FIRST = ["Nodes", "Deviations", "Consequences", "Causes"]
OTHER_TARGETS = ["Tmel_Safety", "Tmel_Environment", "Tmel_Asset", "Tmel_Community", "Tmel_Reputation"]
MAX_CREDITS = 10


class FactorList(NamedTuple):
    """A list of enabling events or conditional modifiers, as Open-PHA names it."""

    key: str
    prefix: str
    kind: str
    label: str


FACTOR_LISTS = [
    FactorList("Enabling_Events", "EE", "enabling", "enabling events"),
    FactorList("Conditional_Modifiers", "CM", "conditional", "conditional modifiers"),
]


class Branch(NamedTuple):
    """One row of the study's worksheet."""

    number: str
    node: Item
    deviation: Item
    cause: Item
    consequence: Item

    @property
    def is_blank(self) -> bool:
        """Whether it is the blank row that the editor keeps under each list."""
        return not (text(self.cause, "Cause") or text(self.consequence, "Consequence"))

    @property
    def is_disabled(self) -> bool:
        levels = (self.node, self.deviation, self.cause, self.consequence)
        return any(is_true(item, "Disabled") for item in levels)

    def listed(self, key: str) -> list[Item]:
        """The items of a list, which hangs from the cause or the consequence, depending on which the study puts first."""
        return items(self.cause, key) + items(self.consequence, key)


def read_study(path: Path, name: str, findings: Findings) -> list[ScenarioDraft]:
    drafts = StudyReader(load(path, name), name, findings).drafts()
    if not drafts and not findings.errors:
        raise InputError(f"{name} has no cause or consequence.")
    return drafts


class StudyReader:
    """Makes a draft of each row of an Open-PHA study."""

    def __init__(self, study: Item, name: str, findings: Findings) -> None:
        self.study = study
        self.name = name
        self.findings = findings
        self.is_consequence_first = self.mode("Analysis_Mode", "CauseConsequence", "ConsequenceCause")
        self.is_implicit = self.mode("Lopa_Mode", "Explicit", "Implicit")
        self.hidden = hidden_columns(section(study, "Settings", "Column_Visibility", "Nodes_Children"))
        self.safeguards = by_id(study, "Safeguards")
        self.likelihoods = by_id(section(study, "Risk_Criteria"), "Likelihoods")
        self.severities = by_id(section(study, "Risk_Criteria"), "Severities")

    def mode(self, setting: str, usual: str, other: str) -> bool:
        """Whether the setting has the other of its two values."""
        value = text(section(self.study, "Settings"), setting) or usual
        if value.lower() not in (usual.lower(), other.lower()):
            raise InputError(f"{self.name} has Settings.{setting} {value!r}. Only {usual} and {other} can be read.")
        return value.lower() == other.lower()

    def drafts(self) -> list[ScenarioDraft]:
        drafts = []
        for branch in self.branches():
            if branch.is_blank:
                continue
            leaf = "cause" if self.is_consequence_first else "consequence"
            place = Location(f"{self.name}, {leaf} {branch.number}", 0, {})
            if branch.is_disabled:
                drafts.append(ScenarioDraft(place, "", source_id=self.source_id(branch), is_disabled=True))
                continue
            with self.findings.at(place):
                title = f"{text(branch.node, 'Node_Description')[:150]} {branch.number}".strip()
                draft = ScenarioDraft(place, title, self.values(branch), source_id=self.source_id(branch))
                self.add_layers(draft, branch)
                self.ask_if_absurd(draft)
                drafts.append(draft)
        return drafts

    def ask_if_absurd(self, draft: ScenarioDraft) -> None:
        """Ask about a frequency that would make the scenario tolerable, whatever its layers."""
        if draft.values["initiating_per_year"] == 0:
            self.confirm(draft.place, "Frequency", 0, "an initiating frequency")
        if (tolerable := draft.values["tolerable_per_year"] or 0) > 1:
            self.confirm(draft.place, "Tmel", tolerable, "a tolerable frequency")

    def confirm(self, place: Location, key: str, per_year: float, what: str) -> None:
        message = f"{per_year:g} a year is absurd for {what}. Correct the study, or confirm it."
        name = question_key("absurd", key, text_key(f"{per_year:g}"))
        self.findings.ask(place, key, Question(name, message, {"as-written": "It is meant as written"}, is_saved=False))

    def branches(self) -> list[Branch]:
        branches = []
        if self.is_consequence_first:
            for number, (node, deviation, consequence, cause) in walk(self.study, CONSEQUENCE_FIRST):
                branches.append(Branch(number, node, deviation, cause, consequence))
        else:
            for number, (node, deviation, cause, consequence) in walk(self.study, CAUSE_FIRST):
                branches.append(Branch(number, node, deviation, cause, consequence))
        return branches

    def source_id(self, branch: Branch) -> str:
        if self.is_consequence_first:
            return f"{text(branch.consequence, 'ID')[:49]}/{text(branch.cause, 'ID')[:50]}"
        return text(branch.consequence, "ID")[:100]

    def values(self, branch: Branch) -> dict[str, Any]:
        heading = [text(branch.node, "Node_Description"), text(branch.deviation, "Deviation")]
        values = {
            "description": ": ".join(filter(None, heading))[:500],
            "initiating_event": text(branch.cause, "Cause"),
            "initiating_per_year": self.initiating_frequency(branch),
            "consequence": text(branch.consequence, "Consequence"),
            "tolerable_per_year": self.tolerable_frequency(branch.consequence),
            "modifiers": self.modifiers(branch),
        }
        if re.search(CONTROL_SYSTEM, text(branch.cause, "Cause_Type"), re.IGNORECASE):
            values["initiator_is_bpcs"] = True
        if self.is_consequence_first and len(items(branch.consequence, "Causes")) > 1:
            self.warn("A consequence has several causes. Each is held to its tolerable frequency alone, not their sum.")
        return values

    def initiating_frequency(self, branch: Branch) -> float | None:
        if not self.is_implicit:
            return frequency_in(branch.cause, "Frequency")
        identifier = text(branch.cause, "Likelihood_ID") or text(branch.consequence, "Likelihood_ID_Before_Safeguards")
        if not identifier and (identifier := text(branch.consequence, "Likelihood_ID")):
            self.warn(
                "A cause has no likelihood, so its consequence's is taken. "
                "Check that this is the likelihood before safeguards."
            )
        if not identifier:
            return None
        if identifier not in self.likelihoods:
            raise InputError(f"It refers to the likelihood {identifier!r}, which the risk criteria do not have.")
        return frequency_in(self.likelihoods[identifier], "Frequency")

    def tolerable_frequency(self, consequence: Item) -> float | None:
        keys = ["Tmel_Safety", "Tmel"] if self.is_consequence_first else ["Tmel"]
        for key in keys:
            if text(consequence, key):
                return frequency_in(consequence, key)
        targets = [frequency_in(consequence, key) for key in OTHER_TARGETS]
        if others := list(filter(None, targets)):
            return min(others)
        if not self.is_implicit:
            return None
        severity = text(consequence, "Consequence_Severity_ID") or text(consequence, "Consequence_Severity_ID_Safety")
        return frequency_in(self.severities.get(severity, {}), "RM_Tmel")

    def modifiers(self, branch: Branch) -> list[Item]:
        modifiers = []
        for factors in FACTOR_LISTS:
            for item in branch.listed(factors.key):
                figure = f"{factors.prefix}_Credit" if self.is_implicit else f"{factors.prefix}_Probability"
                if not text(item, figure):
                    continue
                if factors.key in self.hidden:
                    self.warn(f"Its {factors.label} are left out, as Open-PHA does while their column is hidden.")
                    continue
                name = text(item, f"{factors.prefix}_Description")[:200] or factors.kind.capitalize()
                modifiers.append({"kind": factors.kind, "name": name, "probability": self.probability(item, figure)})
        return modifiers

    def add_layers(self, draft: ScenarioDraft, branch: Branch) -> None:
        """Add the safeguards that the study credits as IPLs as layers, and the others as uncredited."""
        draft.values["layers"] = []
        for identifier in dict.fromkeys(text(link, "ID") for link in branch.listed("Safeguard_IDs")):
            if identifier not in self.safeguards:
                raise InputError(f"It refers to the safeguard {identifier!r}, which the study does not have.")
            safeguard = self.safeguards[identifier]
            layer = described_layer(text(safeguard, "Safeguard") or "Safeguard", text(safeguard, "Safeguard_Type"))
            layer["tag"] = text(safeguard, "Ipl_Tag")
            if is_true(safeguard, "Is_Ipl") and not is_true(safeguard, "Disabled"):
                layer["pfd"] = self.probability(safeguard, "Ipl_Credit" if self.is_implicit else "Pfd")
                draft.values["layers"].append(layer)
            else:
                draft.uncredited.append(layer)

    def probability(self, item: Item, key: str) -> float | None:
        """The item's probability. An implicit study counts in credits, each of which is an order of magnitude."""
        if not self.is_implicit:
            return number_in(item, key, quantities.probability)
        figure = number_in(item, key)
        if figure is None:
            return None
        if not 0 <= figure < MAX_CREDITS:
            raise InputError(f"{key}: {text(item, key)!r} is not a number of credits, such as 1 for a factor of 10.")
        return float(10**-figure)

    def warn(self, message: str) -> None:
        self.findings.warn(Location(self.name, 0, {}), "", message)


def frequency_in(item: Item, key: str) -> float | None:
    return number_in(item, key, quantities.per_year)


def hidden_columns(visibility: Item) -> set[str]:
    """The columns that are switched off, at whatever depth the study's mode keeps their switches."""
    hidden = set()
    waiting = [visibility]
    while waiting:
        switches = waiting.pop()
        for key, value in switches.items():
            if isinstance(value, dict):
                waiting.append(value)
            elif text(switches, key).lower() == "false":
                hidden.add(key)
    return hidden
