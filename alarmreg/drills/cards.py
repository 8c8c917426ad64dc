"""The cards of the drills that are still to be held."""

from pathlib import Path

from django.http import HttpResponse

from alarmreg.common.formatting import format_rounded_down
from alarmreg.common.pdf import typeset
from alarmreg.core.access import Actor
from alarmreg.core.web.downloads import download
from alarmreg.drills.models import Drill, DrillPlan
from alarmreg.drills.services import require_runner


def _card(drill: Drill) -> dict[str, object]:
    return {
        "number": drill.number,
        "operator": drill.operator,
        "alarm": str(drill.alarm),
        "description": drill.alarm.of_record.description,
        "response": drill.alarm.of_record.response,
        "mart": format_rounded_down(drill.mart_min),
    }


def cards_download(actor: Actor, plan: DrillPlan) -> HttpResponse:
    require_runner(actor, plan)
    to_hold = plan.drills.filter(done_on=None).select_related("alarm__approved", "alarm__latest")
    cards = [_card(drill) for drill in to_hold]
    content = {"plan": plan.name, "site": plan.site.name, "seed": plan.seed, "cards": cards}
    return download(
        f"drill-cards-{plan}.pdf", typeset(Path(__file__).with_name("cards.typ"), content), "application/pdf"
    )
