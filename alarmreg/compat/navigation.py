"""Released names of the menu and the tabs, which `alarmreg.core.web.navigation` has replaced."""

from typing import Any

from django import template

from alarmreg.core.templatetags.ui import site_url
from alarmreg.core.web.navigation import EVENT_TABS, IMPROVEMENT_TABS, KPI_TABS, PROBLEM_TABS

TABS = {tab.route: tab.label for tab in KPI_TABS + PROBLEM_TABS + EVENT_TABS + IMPROVEMENT_TABS} | {"console": "KPIs"}


def nav_link(context: template.Context, name: str, label: str) -> dict[str, Any]:
    address = site_url(context, name)
    path = context["request"].path
    is_below = name != "overview" and path.startswith(address)
    return {"address": address, "label": label, "current": path == address or is_below}
