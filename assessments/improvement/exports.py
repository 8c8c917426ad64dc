"""A plan as a design file."""

from django.http import HttpResponse

from alarmreg.core.web.downloads import download
from assessments.improvement.models import ConsolePlan
from assessments.replay import design_as_csv


def design_download(plan: ConsolePlan) -> HttpResponse:
    text = design_as_csv({plan.console.name: plan.result.design})
    return download(f"{plan.console}-plan-{plan.pk}.csv", text.encode("utf-8-sig"), "text/csv")
