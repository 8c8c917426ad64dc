"""The DCS audit and the change list."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import errors_as_messages, paginate, posted_reason, site_page
from alarmreg.dcs.selectors import audit_of
from assessments.changes import exports, services
from assessments.changes.selectors import ChangeList, change_list_of

SNAPSHOTS_A_PAGE = 10
LINES_A_PAGE = 200
TABS = {"open": "Open", "ticked": "Ticked", "seen": "Seen in the DCS"}


def _change_list(actor: Actor, pk: int) -> ChangeList:
    return change_list_of(get_object_or_404(actor.site.consoles, pk=pk))


@site_page()
def audits(request: HttpRequest, actor: Actor) -> HttpResponse:
    rows = [(console, audit_of(console)) for console in actor.site.consoles.all()]
    found = [audit.unauthorised_changes for _, audit in rows if audit]
    return render(request, "dcs/audits.html", {"rows": rows, "total": sum(found) if found else None})


@site_page()
def audit(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    changes = _change_list(actor, pk)
    console = changes.console
    snapshots = paginate(request, console.dcs_snapshots.select_related("job", "withdrawn_by"), SNAPSHOTS_A_PAGE)
    context = {"console": console, "audit": audit_of(console), "changes": changes, "page": snapshots}
    return render(request, "dcs/audit.html", context)


@site_page()
def change_count(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """A cell of the list of consoles, which should not wait for all of their journals."""
    return render(request, "dcs/change_count.html", {"changes": _change_list(actor, pk)})


@site_page()
def change_list(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    changes = _change_list(actor, pk)
    state = request.GET.get("state", "")
    if state not in TABS:
        state = "open"
    tabs = []
    for name, label in TABS.items():
        tabs.append((name, label, len(changes.in_state(name))))
    context = {
        "console": changes.console,
        "changes": changes,
        "state": state,
        "tabs": tabs,
        "page": paginate(request, changes.in_state(state), LINES_A_PAGE),
    }
    return render(request, "dcs/changes.html", context)


@site_page()
def workbook(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return exports.as_workbook(_change_list(actor, pk))


@site_page()
def plain_csv(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return exports.as_csv(_change_list(actor, pk))


@require_POST
@site_page(Ability.EDIT)
def tick(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    with errors_as_messages(request):
        count = services.tick(actor, console, request.POST.getlist("records"), note=posted_reason(request, "note"))
        messages.success(request, f"Ticked {pluralize_count(count, 'line')} as done.")
    return redirect("dcs-changes", actor.site.slug, pk)


@require_POST
@site_page(Ability.EDIT)
def untick(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    with errors_as_messages(request):
        count = services.untick(actor, console, request.POST.getlist("records"), note=posted_reason(request, "note"))
        messages.success(request, f"Opened {pluralize_count(count, 'line')} again.")
    return redirect("dcs-changes", actor.site.slug, pk)
