from django.http import HttpRequest, HttpResponse

from alarmreg.core.access import Actor
from alarmreg.core.models import Site
from alarmreg.core.web.downloads import workbook_download
from alarmreg.core.web.pages import site_page
from alarmreg.studies.exports import scenario_sheet


def scenarios_download(site: Site) -> HttpResponse:
    return workbook_download(f"{site.slug}-scenarios-{site.today()}", {"Scenarios": scenario_sheet(site)})


@site_page()
def export(request: HttpRequest, actor: Actor) -> HttpResponse:
    return scenarios_download(actor.site)
