"""Who is let in, and with how much: hosts, middleware, logins, limits and the REST API."""

from base64 import b64encode
from hashlib import sha256

from alarmreg.runtime.data_folder import stored_secret
from alarmreg.settings.environment import HOME, flag, text, whole_number

DEBUG = flag("ALARMREG_DEBUG", False, about="`1` turns on debugging, which is for development only.")
_secret_key = text(
    "ALARMREG_SECRET_KEY",
    about="The key that signs logins. Every web server needs the same. By default one is generated.",
)
SECRET_KEY = _secret_key or stored_secret(HOME / "secret_key")
_hosts = text("ALARMREG_HOSTS", about="The names by which other machines reach the site, with commas between.")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_hosts.replace(",", " ").split()]

# HTTPS is the work of a reverse proxy. Its headers are believed only if the settings say that there is one.

_is_https = flag("ALARMREG_HTTPS", False, about="`1` says that the site is behind an HTTPS proxy.")
_proxies = text(
    "ALARMREG_PROXIES", about="The number of proxies in a row. Set it if there are several, or one without HTTPS."
)
PROXIES = whole_number("ALARMREG_PROXIES", 1) if _is_https or _proxies else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _is_https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _is_https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _is_https else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$"]  # a container asks these of itself


def _hashed(style: str) -> str:
    return f"'sha256-{b64encode(sha256(style.encode()).digest()).decode()}'"


CONTENT_SECURITY_POLICY = {
    "default-src": ["'none'"],
    "script-src": ["'self'"],
    "connect-src": ["'self'"],
    "img-src": ["'self'", "data:"],
    # Plotly starts an empty style sheet and adds one for maps, and it writes <b> and <i> as style attributes.
    "style-src": ["'self'", _hashed(""), "'sha256-ji27qzEtxXZW+7dun6UwjHXJ18e6WAin1VvNtkzIE/o='"],
    "style-src-attr": ["'unsafe-hashes'", *map(_hashed, ["", "font-weight:bold", "font-style:italic"])],
    "form-action": ["'self'"],
    "base-uri": ["'none'"],
    "frame-ancestors": ["'none'"],
}

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "alarmreg.core.web.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "alarmreg.core.web.middleware.InputLimitMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "alarmreg.core.web.middleware.ThrottlingMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "alarmreg.core.web.middleware.expired_login",
    "alarmreg.core.outages.OutageMiddleware",
    "axes.middleware.AxesMiddleware",
]

# Limits

MAX_UPLOAD_BYTES = whole_number("ALARMREG_MAX_UPLOAD_MB", 2048, about="The largest upload.") * 2**20
_attachment_mb = whole_number("ALARMREG_MAX_ATTACHMENT_MB", 25, about="The largest attachment.")
MAX_ATTACHMENT_BYTES = min(_attachment_mb * 2**20, MAX_UPLOAD_BYTES)
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 500
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "alarmreg.core.web.upload_handlers.SpoolingUploadHandler",
]
REQUESTS_PER_MINUTE = whole_number(
    "ALARMREG_REQUESTS_PER_MINUTE", 6000, about="The most requests from one token, or from one user's browsers."
)
STRANGER_REQUESTS_PER_MINUTE = 600
LOGINS_PER_MINUTE = 120

# Logins

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "alarmreg.core.views.root.csrf_failure"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "alarmreg.core.web.throttling.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or trying too soon would start the wait again
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"

# REST

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "alarmreg.core.web.rest.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["alarmreg.core.web.rest.LimitedJsonParser"],
    "DEFAULT_THROTTLE_CLASSES": ["alarmreg.core.web.rest.Throttle"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "alarmreg.core.web.rest.JsonOnlyNegotiation",
    "DEFAULT_PAGINATION_CLASS": "alarmreg.core.web.rest.Pagination",
    "DEFAULT_SCHEMA_CLASS": "alarmreg.core.web.openapi.Schema",
    "EXCEPTION_HANDLER": "alarmreg.core.web.rest.error_response",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "alarmreg",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Make a token on a site's page API tokens. "
    "The manual has [the conventions](/help/reference/api/).",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/sites/\{site\})?",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["alarmreg.core.web.openapi.page_links_may_be_null"],
}
