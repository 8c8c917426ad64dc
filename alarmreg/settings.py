"""Settings. With nothing in the environment they suit one laptop; docs/operation.md lists the variables."""

from importlib.resources import files
from pathlib import Path

import django_stubs_ext
import environ

from alarmreg.home import home, kept_secret

django_stubs_ext.monkeypatch()  # lets annotations such as ModelForm[Site] be evaluated

env = environ.Env()
HOME = home()
PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

DEBUG = env.bool("ALARMREG_DEBUG", default=False)
SECRET_KEY = env.str("ALARMREG_SECRET_KEY", default="") or kept_secret(HOME / "secret_key")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("ALARMREG_HOSTS", default=[])]

INSTALLED_APPS = [
    "alarmreg.core",
    "alarmreg.register",
    "alarmreg.safety",
    "alarmreg.journal",
    "alarmreg.imports",
    "alarmreg.studies",
    "alarmreg.dcs",
    "alarmreg.evidence",
    "alarmreg.drills",
    "alarmreg.workshop",
    "assessments.methods",
    "assessments.lopa",
    "assessments.notices",
    "assessments.review",
    "assessments.rationalizing",
    "assessments.performance",
    "assessments.verdicts",
    "assessments.reports",
    "assessments.demo",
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

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "alarmreg.core.middleware.lapsed_login",
    "axes.middleware.AxesMiddleware",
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
                "alarmreg.core.pages.site_context",
            ],
            "builtins": ["alarmreg.core.templatetags.ui"],
        },
    }
]
FORM_RENDERER = "alarmreg.core.forms.Renderer"

# Data

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": {**env.db(), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "alarmreg.sqlite3"}}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # A writer takes the lock at once and others wait for it, rather than failing halfway through.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
    }

# Holds only what can be worked out again, under keys that name all that it was worked out from.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": HOME / "cache",
        "TIMEOUT": 2 * 24 * 3600,
        "OPTIONS": {"MAX_ENTRIES": 1000},
    }
}

MEDIA_ROOT = HOME / "files"
MAX_UPLOAD_BYTES = env.int("ALARMREG_MAX_UPLOAD_MB", default=2048) * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 500

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True  # no collectstatic step

TIME_ZONE = "UTC"
USE_I18N = False
FORMAT_MODULE_PATH = "alarmreg.formats"

# Logins

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "alarmreg.core.views.root.csrf_failure"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"

# REST

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "alarmreg.core.rest.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "alarmreg.core.rest.AlwaysJson",
    "DEFAULT_PAGINATION_CLASS": "alarmreg.core.rest.Pagination",
    "DEFAULT_SCHEMA_CLASS": "alarmreg.core.openapi.Schema",
    "EXCEPTION_HANDLER": "alarmreg.core.rest.error_response",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "alarmreg",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Make a token on a site's Settings page.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/sites/\{site\})?",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

# E-mail

SENDS_EMAIL = bool(env.str("EMAIL_URL", default=""))
if SENDS_EMAIL:
    vars().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("ALARMREG_EMAIL_FROM", default="alarmreg@localhost")
PUBLIC_URL = env.str("ALARMREG_URL", default="").rstrip("/")

# Jobs

CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", default="") or "filesystem://localhost"
if CELERY_BROKER_URL.startswith("filesystem:"):
    CELERY_BROKER_TRANSPORT = "alarmreg.core.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(HOME / "queue"), "polling_interval": 0.05}
CELERY_TASK_DEFAULT_QUEUE = "verdicts"
# So that a long import or a slow mail server holds up no verdict.
CELERY_TASK_ROUTES = {"alarmreg.core.jobs.run_job": {"queue": "jobs"}, "assessments.notices.*": {"queue": "jobs"}}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # the sweeps find whatever a lost message leaves undone
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE = {
    "digests": {"task": "assessments.notices.tasks.send_digests", "schedule": 900, "options": {"expires": 900}},
    "jobs": {"task": "alarmreg.core.jobs.sweep_jobs", "schedule": 15, "options": {"expires": 60}},
    "verdicts": {"task": "assessments.verdicts.tasks.sweep_verdicts", "schedule": 15, "options": {"expires": 60}},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": env.str("ALARMREG_LOG_LEVEL", default="WARNING")},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
