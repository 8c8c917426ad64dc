"""The load of a site's consoles, summed up from the windows that their verdicts rest on."""

from typing import NamedTuple

from alarmreg.core.models import Site
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.definitions import meets_target
from assessments.kpis.results import Window
from assessments.kpis.windows import windows_of
from assessments.verdicts.judge.caps import judged_kpis, whole_days, window_expiry


class ConsoleLoad(NamedTuple):
    """A console is over target, or else unmeasured, or else within its targets."""

    total: int
    over_target: int
    unmeasured: int
    worst_console: str  # the one with the most alarms an hour; blank if none has a journal
    worst_per_hour: float | None


def measure_load(site: Site) -> ConsoleLoad:
    policy = policy_of(site)
    windows = windows_of(site)
    over_target = 0
    unmeasured = 0
    rates = []
    for console, window in windows:
        if window and _is_over_target(window, policy):
            over_target += 1
        elif window is None or not _is_conclusive(window, policy, site):
            unmeasured += 1
        if window and window.figures.per_hour is not None:
            rates.append((window.figures.per_hour, console.name))
    worst_per_hour, worst_console = max(rates) if rates else (None, "")
    return ConsoleLoad(len(windows), over_target, unmeasured, worst_console, worst_per_hour)


def _is_over_target(window: Window, policy: Policy) -> bool:
    for kpis in window.all_figures:
        for key in judged_kpis(policy):
            value = getattr(kpis, key)
            if value is not None and not meets_target(key, value, getattr(policy.targets, key)):
                return True
    return False


def _is_conclusive(window: Window, policy: Policy, site: Site) -> bool:
    """Whether the window is long, recent and complete enough to show that the console meets its targets."""
    is_long_enough = whole_days(window) >= policy.limits.window_days
    is_recent = window_expiry(window, policy) >= site.end_of(site.today())
    has_every_kpi = all(getattr(window.figures, key) is not None for key in judged_kpis(policy))
    return is_long_enough and is_recent and has_every_kpi
