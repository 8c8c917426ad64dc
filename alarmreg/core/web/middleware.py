"""Middleware for the content security policy, lapsed logins, input limits and throttling."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.utils.deprecation import MiddlewareMixin

from alarmreg.core.web.error_handlers import error_page_or_json, is_rest, too_many_requests
from alarmreg.core.web.input_limits import MAX_INTEGER, UNSTORABLE_CHARACTERS, UNSTORABLE_MESSAGE
from alarmreg.core.web.throttling import client_address, wait_s

Responder = Callable[[HttpRequest], HttpResponse]

MULTIPART_OVERHEAD_BYTES = 2**19


def content_security_policy(get_response: Responder) -> Responder:
    directives = []
    for name, sources in settings.CONTENT_SECURITY_POLICY.items():
        directives.append(" ".join([name, *sources]))
    policy = "; ".join(directives)

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", policy)
        return response

    return middleware


def expired_login(get_response: Responder) -> Responder:
    """When a login has lapsed, keep the login page out of the fragment that asked, and leave the typing alone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "HX-Request" in request.headers and not request.user.is_authenticated and not is_rest(request):
            return HttpResponse(status=401)
        return response

    return middleware


class InputLimitMiddleware(MiddlewareMixin):
    """Refuses what is too large to read or cannot be stored. The REST API's parser does the same for JSON."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        max_bytes, advice = _upload_limit(request)
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > max_bytes + MULTIPART_OVERHEAD_BYTES:
            message = f"The upload is over the limit of {max_bytes // 2**20:,} MB. {advice}"
            return error_page_or_json(request, 413, "too_large", message)
        if UNSTORABLE_CHARACTERS.search(request.path) or _is_unusable(request.GET):
            return error_page_or_json(request, 400, "invalid", f"The address {UNSTORABLE_MESSAGE}.")
        if not is_rest(request) and _is_unusable(request.POST):
            return error_page_or_json(
                request, 400, "invalid", f"A field {UNSTORABLE_MESSAGE}. Go back and take it out."
            )
        return None

    def process_view(self, request: HttpRequest, view: Any, args: Any, arguments: dict[str, Any]) -> None:
        for value in arguments.values():
            if isinstance(value, int) and value > MAX_INTEGER:
                raise Http404


def _upload_limit(request: HttpRequest) -> tuple[int, str]:
    """The largest upload that this address takes, in bytes, and what to do with a larger one."""
    if request.path_info.endswith("/attachments/"):
        return settings.MAX_ATTACHMENT_BYTES, "Attach a smaller file, or a link to this one."
    return settings.MAX_UPLOAD_BYTES, "Send it in parts."


def _is_unusable(fields: QueryDict) -> bool:
    for name, values in fields.lists():
        for text in [name, *values]:
            if UNSTORABLE_CHARACTERS.search(text):
                return True
    return False


class ThrottlingMiddleware(MiddlewareMixin):
    """Counts pages, and REST calls by strangers. `rest.Throttle` counts the others, since it knows their tokens."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, arguments: Any) -> HttpResponse | None:
        route = request.resolver_match and request.resolver_match.url_name
        if is_rest(request) or route in ("healthz", "readyz"):
            return None
        if request.method == "POST" and route in ("login", "password", "sign-on", "sign-on-link"):
            wait = wait_s(("password", client_address(request)), settings.LOGINS_PER_MINUTE)
        elif request.user.is_authenticated:
            wait = wait_s(("user", request.user.pk), settings.REQUESTS_PER_MINUTE)
        else:
            wait = wait_s(("stranger", client_address(request)), settings.STRANGER_REQUESTS_PER_MINUTE)
        return too_many_requests(request, wait) if wait else None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        # Only failures count, so that a job with a stale token does not lock out others at its address.
        if is_rest(request) and response.status_code == 401:
            wait = wait_s(("token", client_address(request)), settings.STRANGER_REQUESTS_PER_MINUTE)
            return too_many_requests(request, wait) if wait else response
        return response
