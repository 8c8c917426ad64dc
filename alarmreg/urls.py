from django.urls import include, path, re_path

from alarmreg.core.api import schema
from alarmreg.core.web import error_handlers
from alarmreg.core.web.rest import no_such_route

handler400 = error_handlers.bad_request
handler404 = error_handlers.not_found
handler500 = error_handlers.server_error

# Each of these has its pages in `urls` and its REST routes in `api`, all below a site.
SITE_APPS = [
    "alarmreg.core",
    "alarmreg.modes",
    "alarmreg.register",
    "alarmreg.safety",
    "alarmreg.journal",
    "alarmreg.feeds",
    "alarmreg.imports",
    "alarmreg.studies",
    "alarmreg.dcs",
    "alarmreg.evidence",
    "alarmreg.attachments",
    "alarmreg.drills",
    "alarmreg.workshop",
    "assessments.changes",
    "assessments.methods",
    "assessments.lopa",
    "assessments.bypasses",
    "assessments.overview",
    "assessments.review",
    "assessments.rationalizing",
    "assessments.units",
    "assessments.modes",
    "assessments.performance",
    "assessments.improvement",
    "assessments.verdicts",
    "assessments.reports",
]

api = [
    path("", include("alarmreg.core.api.root")),
    path("", include("assessments.overview.api_root")),
    path("methods/", include("assessments.methods.api_root")),
    *(path("sites/<slug:site>/", include(f"{app}.api")) for app in SITE_APPS),
]

urlpatterns = [
    path("", include("alarmreg.core.urls_root")),
    path("", include("assessments.overview.urls_root")),
    path("help/", include("assessments.help.urls")),
    path("sign-on/", include("alarmreg.signon.urls")),
    *(path("sites/<slug:site>/", include(f"{app}.urls")) for app in SITE_APPS),
    path("api/v1/schema/", schema.SchemaView.as_view(), name="schema"),
    path("api/v1/docs/", schema.page, name="api-docs"),
    path("api/v1/", include((api, "api"))),
    re_path(r"^api/", no_such_route),
]
