from typing import cast

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from alarmreg.attachments.models import Attachment, Subject, subject_field
from alarmreg.core.models import Site
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim


def attachments_of(site: Site) -> QuerySet[Attachment]:
    """The site's attachments, withdrawn ones too, with all that it takes to show them."""
    subjects = ["evidence__alarm", "alarm", "claim__alarm", "claim__scenario", "scenario"]
    return site.attachments.select_related("attached_by", "withdrawn_by", *subjects)


def subject_or_404(site: Site, model: type[Subject], pk: int) -> Subject:
    return cast(Subject, get_object_or_404(model, site=site, pk=pk))


def attached_to(subject: Subject) -> Q:
    return Q(**{subject_field(subject): subject})


def bearing_on(subject: Subject) -> Q:
    """A record's own attachments, and those of what it rests on.

    An alarm rests on its evidence, and a claim on its alarm and its scenario.
    """
    match subject:
        case Alarm():
            return Q(alarm=subject) | Q(evidence__in=subject.evidence.all())
        case Claim():
            return Q(claim=subject) | bearing_on(subject.alarm) | Q(scenario=subject.scenario_id)
    return attached_to(subject)
