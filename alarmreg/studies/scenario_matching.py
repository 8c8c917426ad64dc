"""Which of the site's scenarios each draft is."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import count

from alarmreg.core.models import Site
from alarmreg.names import fold
from alarmreg.safety.models import Scenario
from alarmreg.safety.services import new_scenario
from alarmreg.studies.drafts import ScenarioDraft, cause_and_consequence

CASE = re.compile(r"(.+) \(CASE \d+\)")


class ScenarioNames:
    """The site's scenarios, by name and by their id in a study."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.by_name: dict[str, Scenario] = {}
        self.by_source: dict[str, Scenario] = {}
        for scenario in site.scenarios.select_related("latest"):
            self.by_name[scenario.key] = scenario
            if scenario.source_id:
                self.by_source[scenario.source_id] = scenario

    def scenario_of(self, draft: ScenarioDraft) -> Scenario:
        """The scenario that the draft is a revision of. It is made, but not saved, if the site has none.

        A study renumbers its rows as they are moved, so one of its scenarios is known by its id and keeps its name.
        """
        known = self.by_source.get(draft.source_id) if draft.source_id else self.by_name.get(fold(draft.name))
        if known:
            return known
        name = draft.name
        numbers = count(2)
        while fold(name) in self.by_name:
            name = f"{draft.name} ({next(numbers)})"
        scenario = new_scenario(self.site, name)
        scenario.source_id = draft.source_id
        self.by_name[scenario.key] = scenario
        if draft.source_id:
            self.by_source[draft.source_id] = scenario
        return scenario

    def name_cases(self, drafts: Sequence[ScenarioDraft]) -> list[Scenario]:
        """Rename the drafts that share a name in a sheet: `S-1`, `S-1 (case 2)` and so on.

        It gives the stored cases of those names that the sheet no longer has.
        """
        in_sheet = defaultdict(list)
        for draft in drafts:
            if draft.case_of:
                in_sheet[fold(draft.case_of)].append(draft)
        stored = defaultdict(list)
        for key, scenario in self.by_name.items():
            if key in in_sheet:
                stored[key].append(scenario)
            elif case := CASE.fullmatch(key):
                stored[case[1]].append(scenario)
        absent = []
        for key, cases in in_sheet.items():
            absent += _name_cases(cases, stored[key], self._free_names(cases[0].name, in_sheet))
        return absent

    def _free_names(self, name: str, in_sheet: Container[str]) -> Iterator[str]:
        if fold(name) not in self.by_name:
            yield name
        for number in count(2):
            case = f"{name} (case {number})"
            if fold(case) not in self.by_name and fold(case) not in in_sheet:
                yield case


def _name_cases(drafts: list[ScenarioDraft], stored: list[Scenario], free_names: Iterator[str]) -> list[Scenario]:
    """Name the drafts after the stored cases. The result has the stored cases that are left over.

    A case keeps its name, and so its claims, when rows are moved. One whose words have changed takes what is left.
    """
    unplaced = list(drafts)
    left = list(stored)
    for parts in (2, 1):  # by cause and consequence, then by cause alone
        for draft in list(unplaced):
            pair = cause_and_consequence(draft.values)[:parts]
            for scenario in left:
                if cause_and_consequence(scenario.latest.content())[:parts] == pair:
                    draft.name = scenario.name
                    left.remove(scenario)
                    unplaced.remove(draft)
                    break
    for draft in unplaced:
        draft.name = left.pop(0).name if left else next(free_names)
    return left
