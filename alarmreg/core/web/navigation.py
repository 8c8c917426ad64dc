"""The site's menu, the tabs of its entries, and the tabs of a console. Routes are named, so no app is imported."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from alarmreg.core.access import Ability, Actor


def _always(actor: Actor) -> bool:
    return True


def _administers(actor: Actor) -> bool:
    return actor.can(Ability.ADMINISTER)


def _has_second_approver(actor: Actor) -> bool:
    return actor.site.second_approver


def _has_shifts(actor: Actor) -> bool:
    return bool(actor.site.shifts)


@dataclass(frozen=True)
class Entry:
    """A link of the menu or a tab, with the tabs that stand under it."""

    label: str
    route: str
    tabs: tuple["Entry", ...] = ()
    is_shown_to: Callable[[Actor], bool] = _always

    @property
    def routes(self) -> list[str]:
        """Its own route and those of its tabs."""
        return [self.route, *(tab.route for tab in self.tabs)]


OVERVIEW = Entry("Overview", "overview")

CLAIM_TABS = (
    Entry("Claims", "claims"),
    Entry("Methods", "methods"),
)
EVIDENCE_TABS = (
    Entry("What falls due", "evidence-due"),
    Entry("Tests, training and audits", "evidence-records"),
    Entry("Drills", "drill-plans"),
    Entry("Components", "components"),
)
REGISTER_TABS = (
    Entry("Alarms", "alarms"),
    Entry("Units", "units"),
    Entry("Near matches", "near-matches"),
    Entry("Response manual", "manual"),
)
CHANGE_TABS = (
    Entry("Waiting changes", "review"),
    Entry("Proposals", "proposals", is_shown_to=_has_second_approver),
    Entry("Bypass permits", "permits"),
    Entry("Audit trail", "audit"),
)
IMPORT_TABS = (
    Entry("All imports", "imports"),
    Entry("Journal imports", "journal-history"),
    Entry("Layouts", "journal-layouts"),
    Entry("Feeds", "feeds"),
)
SETTINGS_TABS = (
    Entry("Members", "members", is_shown_to=_administers),
    Entry("Site", "site-settings", is_shown_to=_administers),
    Entry("API tokens", "tokens"),
    Entry("Philosophy", "philosophy"),
)

# Each group has its heading, which may be blank, and its entries.
MENU = [
    ("", [OVERVIEW]),
    (
        "Safety",
        [
            Entry("IPL claims", "claims", CLAIM_TABS),
            Entry("Scenarios", "scenarios"),
            Entry("Evidence", "evidence", EVIDENCE_TABS),
        ],
    ),
    (
        "Alarms",
        [
            Entry("Register", "alarms", REGISTER_TABS),
            Entry("Consoles", "consoles"),
            Entry("Workshops", "workshops"),
            Entry("DCS audit", "dcs-audits"),
        ],
    ),
    (
        "Records",
        [
            Entry("Changes (MOC)", "review", CHANGE_TABS),
            Entry("Imports", "imports", IMPORT_TABS),
            Entry("Reports", "reports"),
        ],
    ),
    ("", [Entry("Settings", "settings", SETTINGS_TABS)]),
]

# A job's page has an address of its own, so this gives the route that each kind belongs under. The rest are imports.
JOB_ROUTES = {"report": "reports", "manual": "manual", "plan": "consoles", "replay": "consoles"}

KPI_TABS = (
    Entry("Summary", "console"),
    Entry("Rate", "console-rate"),
    Entry("Trend", "console-trend"),
    Entry("Shifts", "console-shifts", is_shown_to=_has_shifts),
    Entry("Priorities", "console-priorities"),
)
PROBLEM_TABS = (
    Entry("Bad actors", "console-bad-actors"),
    Entry("Nuisance lists", "console-chattering"),
    Entry("Pairs", "console-pairs"),
    Entry("Unregistered", "console-unregistered"),
)
EVENT_TABS = (
    Entry("Floods", "console-floods"),
    Entry("Events", "console-events"),
)
IMPROVEMENT_TABS = (
    Entry("Plan", "console-plan"),
    Entry("Replay", "console-replay"),
    Entry("Work", "console-work"),
)
CONSOLE_TABS = (
    Entry("KPIs", "console", KPI_TABS),
    Entry("Problem alarms", "console-bad-actors", PROBLEM_TABS),
    Entry("Floods and events", "console-floods", EVENT_TABS),
    Entry("Improvement", "console-plan", IMPROVEMENT_TABS),
    Entry("Rulings", "rulings"),
)


def menu_entries() -> list[Entry]:
    entries = []
    for _, group in MENU:
        entries += group
    return entries


def entry_for(route: str, entries: Iterable[Entry]) -> Entry | None:
    """The entry that leads to this route, or has it as a tab."""
    for entry in entries:
        if route in entry.routes:
            return entry
    return None
