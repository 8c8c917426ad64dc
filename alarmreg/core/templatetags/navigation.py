"""Tags that draw the menu and the tabs which `alarmreg.core.web.navigation` declares."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse

from alarmreg.core.access import Actor
from alarmreg.core.models import Console
from alarmreg.core.templatetags.ui import site_url
from alarmreg.core.web.navigation import CONSOLE_TABS, JOB_ROUTES, MENU, OVERVIEW, Entry, entry_for, menu_entries

register = template.Library()


@dataclass(frozen=True)
class Link:
    label: str
    address: str
    is_current: bool


@register.simple_tag(takes_context=True)
def menu_groups(context: template.Context) -> list[tuple[str, list[Link]]]:
    """The heading and the links of each group of the menu."""
    groups = []
    for heading, entries in MENU:
        links = [
            Link(entry.label, site_url(context, entry.route), _holds_the_page(context, entry)) for entry in entries
        ]
        groups.append((heading, links))
    return groups


def _holds_the_page(context: template.Context, entry: Entry) -> bool:
    """Whether the page's address is at or below that of the entry, or of one of its tabs."""
    route = context["request"].resolver_match
    if route and route.url_name == "job" and "job" in context:
        return JOB_ROUTES.get(context["job"].kind, "imports") in entry.routes
    path: str = context["request"].path
    addresses = tuple(site_url(context, route) for route in entry.routes)
    if entry is OVERVIEW:  # every page is below it
        return path in addresses
    return path.startswith(addresses)


@register.inclusion_tag("parts/tabs.html", takes_context=True)
def section_tabs(context: template.Context, route: str) -> dict[str, Any]:
    """The tabs of the menu entry that has this route as one. Pages further down have breadcrumbs instead."""
    entry = entry_for(route, menu_entries())
    if entry is None:
        return {}
    links = _tab_links(entry.tabs, context["actor"], route, lambda name: site_url(context, name))
    return {"label": entry.label, "links": links}


@register.inclusion_tag("parts/tabs.html", takes_context=True)
def console_tabs(
    context: template.Context, console: Console, route: str, parameters: dict[str, str] | None = None
) -> dict[str, Any]:
    """A console's main tabs, and a second row for the one that holds the route. Each link keeps the parameters."""
    actor: Actor = context["actor"]
    query = "?" + urlencode(parameters, safe=":") if parameters else ""

    def address_of(name: str) -> str:
        return reverse(name, args=[actor.site.slug, console.pk]) + query

    chosen = entry_for(route, CONSOLE_TABS)
    return {
        "label": "Console",
        "links": _tab_links(CONSOLE_TABS, actor, route, address_of),
        "second_row": _tab_links(chosen.tabs, actor, route, address_of) if chosen else [],
    }


def _tab_links(tabs: Iterable[Entry], actor: Actor, route: str, address_of: Callable[[str], str]) -> list[Link]:
    return [Link(tab.label, address_of(tab.route), route in tab.routes) for tab in tabs if tab.is_shown_to(actor)]
