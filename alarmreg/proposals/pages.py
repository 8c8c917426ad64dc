"""What the pages that can make a proposal share."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from alarmreg.proposals.models import Proposal


def redirect_to_proposal(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    """Where a form leads when its change has to wait."""
    messages.success(request, "Proposed. Nothing changes until another approver accepts it.")
    return redirect(proposal)
