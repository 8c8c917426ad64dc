from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.core.models import Site
from alarmreg.proposals.changes import change_of
from alarmreg.proposals.models import Proposal


def waiting_proposals(site: Site) -> QuerySet[Proposal]:
    """The proposals that wait for a decision, the oldest first."""
    return site.proposals.filter(status=Proposal.Status.WAITING).select_related("author").order_by("pk")


def why_stale(proposal: Proposal) -> str:
    """Why nobody can accept a waiting proposal any more, or blank."""
    if not proposal.is_waiting:
        return ""
    try:
        change_of(proposal)
    except ValidationError as error:
        return " ".join(error.messages)
    except InputError as error:
        return str(error)
    return ""


def asked_for_second_approver(site: Site, at: datetime) -> bool:
    """Whether the site asked for a second approver at that time, by its audit trail."""
    later = site.audit_entries.filter(subject_type="site", action="changed", at__gt=at)
    for entry in later.order_by("sequence"):
        if "second_approver" in entry.changes:
            before, _ = entry.changes["second_approver"]
            return bool(before == as_text(True))
    return site.second_approver
