"""The pages for proposals that need a second approver."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import paginate, posted_reason, site_page
from alarmreg.names import fold
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.selectors import why_stale
from alarmreg.proposals.services import DECISIONS
from alarmreg.safety.component_library import claims_by_component
from assessments.review.philosophy import preview_philosophy


@site_page()
def proposals(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = paginate(request, actor.site.proposals.select_related("author", "decided_by"))
    return render(request, "review/proposals.html", {"page": page})


@site_page()
def proposal(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    shown = get_object_or_404(actor.site.proposals, pk=pk)
    stale = why_stale(shown)
    context = {"proposal": shown, "why_stale": stale}
    if shown.is_waiting and not stale:
        context |= _effects(actor, shown)
    return render(request, "review/proposal.html", context)


def _effects(actor: Actor, shown: Proposal) -> dict[str, Any]:
    if shown.kind == Proposal.Kind.PHILOSOPHY:
        return {"preview": preview_philosophy(actor, content=shown.content, seen=shown.basis["version"])}
    if shown.kind == Proposal.Kind.COMPONENT:
        claims = claims_by_component(actor.site)[fold(shown.content["name"])]
        prefetch_related_objects(claims, "alarm", "scenario")
        return {"claims": claims}
    return {}


@require_POST
@site_page(Ability.APPROVE)
def decide(request: HttpRequest, actor: Actor, pk: int, decision: str) -> HttpResponse:
    shown = get_object_or_404(actor.site.proposals, pk=pk)
    try:
        decided = DECISIONS[decision](actor, shown, comment=posted_reason(request, "comment"))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"The proposed {decided.subject} is {decided.status}.")
        return redirect("review", actor.site.slug)
    return redirect(shown)
