"""A collector's starting configuration for one of the site's consoles."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from alarmreg.collector.starter import starting_configuration
from alarmreg.core.models import Site
from alarmreg.core.web.downloads import download
from alarmreg.journal.import_options import layout_named

TOML = "application/toml"


def configuration_for(request: HttpRequest, site: Site, *, console: str, kind: str, layout: str = "") -> str:
    own_zone = layout_named(site, layout).timezone if layout else None
    site_url = request.build_absolute_uri(reverse("api:site", args=[site.slug])).rstrip("/")
    zone = own_zone or site.time_zone
    return starting_configuration(site_url=site_url, console=console, kind=kind, layout=layout, timezone=zone)


def configuration_download(text: str) -> HttpResponse:
    return download("collector.toml", text.encode(), TOML)
