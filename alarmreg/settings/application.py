"""Apps, pages, e-mail and the log."""

from importlib.resources import files
from pathlib import Path

import django_stubs_ext

from alarmreg.settings.environment import env, text

django_stubs_ext.monkeypatch()  # lets annotations such as ModelForm[Site] be evaluated

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries templates, static files and the manual inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
MANUAL_FOLDER = ASSETS / "docs"

INSTALLED_APPS = [
    "alarmreg.core",
    "alarmreg.proposals",
    "alarmreg.modes",
    "alarmreg.register",
    "alarmreg.safety",
    "alarmreg.permits",
    "alarmreg.journal",
    "alarmreg.feeds",
    "alarmreg.imports",
    "alarmreg.studies",
    "alarmreg.dcs",
    "alarmreg.evidence",
    "alarmreg.attachments",
    "alarmreg.drills",
    "alarmreg.workshop",
    "alarmreg.signon",
    "alarmreg.backup",
    "assessments.methods",
    "assessments.lopa",
    "assessments.bypasses",
    "assessments.overview",
    "assessments.review",
    "assessments.rationalizing",
    "assessments.performance",
    "assessments.improvement",
    "assessments.verdicts",
    "assessments.reports",
    "assessments.demo",
    "assessments.help",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

ROOT_URLCONF = "alarmreg.urls"
WSGI_APPLICATION = "alarmreg.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "alarmreg.core.web.pages.site_context",
                "alarmreg.signon.context.sign_on",
            ],
            "builtins": ["alarmreg.core.templatetags.ui"],
        },
    }
]
FORM_RENDERER = "alarmreg.core.forms.Renderer"

STATIC_URL = "static/"
STATICFILES_DIRS = [
    ASSETS / "static",
    ("help/images", MANUAL_FOLDER / "images"),
    ("plotly", str(files("plotly") / "package_data")),
]
WHITENOISE_USE_FINDERS = True  # no collectstatic step

TIME_ZONE = "UTC"
USE_I18N = False
FORMAT_MODULE_PATH = "alarmreg.formats"

# The DCS audit asks this for the mode that each unit was in, which is worked out from the journal.
DCS_DESIGN_READER = "assessments.verdicts.observations.snapshot_designs.read_designs"

_mail_server = text(
    "EMAIL_URL",
    about="The mail server for digests and scheduled reports, as `smtp+tls://USER:PASSWORD@HOST:587`. "
    "Without it, no e-mail is sent.",
)
SENDS_EMAIL = bool(_mail_server)
if SENDS_EMAIL:
    vars().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = text("ALARMREG_EMAIL_FROM", "alarmreg@localhost", about="The sender of e-mail.")
PUBLIC_URL = text("ALARMREG_URL", about="The site's address, for links in e-mail.").rstrip("/")

_log_level = text("ALARMREG_LOG_LEVEL", "WARNING", about="The level of the log, which goes to standard error.")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": _log_level.upper()},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
