"""Refusals that are made outside any view: a page for people, and the one error shape for the REST API."""

from http import HTTPStatus
from typing import Any

from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

TOO_LARGE_ERRORS = (RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent)
TOO_LARGE_MESSAGE = "The request is too large. Send it in parts."


def is_rest(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def error_body(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}


def error_page_or_json(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if is_rest(request):
        return JsonResponse(error_body(code, message), status=status)
    context = {"heading": HTTPStatus(status).phrase.capitalize(), "message": message}
    return HttpResponse(render_to_string("core/refused.html", context), status=status)


def too_many_requests(request: HttpRequest, wait_s: int) -> HttpResponse:
    response = error_page_or_json(request, 429, "throttled", f"Too many requests. Try again in {wait_s} s.")
    response["Retry-After"] = wait_s
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, TOO_LARGE_ERRORS):
        return error_page_or_json(request, 413, "too_large", TOO_LARGE_MESSAGE)
    if isinstance(exception, DisallowedHost):
        return error_page_or_json(
            request, 400, "invalid", "The site is not known by this name. Add it to ALARMREG_HOSTS."
        )
    return error_page_or_json(request, 400, "invalid", "The request cannot be read.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not is_rest(request):
        return defaults.page_not_found(request, exception)
    hint = "" if request.path.endswith("/") else " Routes end with a slash."
    return error_page_or_json(request, 404, "not_found", f"There is no such route.{hint}")


def server_error(request: HttpRequest) -> HttpResponse:
    if not is_rest(request):
        return defaults.server_error(request)
    return error_page_or_json(
        request, 500, "server_error", "Something went wrong on the server. The cause is in its log."
    )
