"""The REST API's conventions: bearer tokens, paging and one error shape. Settings name these, so no views here."""

from typing import IO, Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.core import exceptions as django_errors
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error
from rest_framework.throttling import BaseThrottle

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.models import Token
from alarmreg.core.services.tokens import find_token
from alarmreg.core.web.error_handlers import TOO_LARGE_ERRORS, TOO_LARGE_MESSAGE, error_body, not_found
from alarmreg.core.web.input_limits import read_json
from alarmreg.core.web.throttling import client_address, wait_s


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = find_token(secret.strip())
        if token is None or not token.is_valid:
            raise exceptions.AuthenticationFailed("The token is unknown, expired or revoked.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class Throttle(BaseThrottle):
    """The limit on REST requests a minute.

    Each token has its own count, so that a runaway script holds up neither an export job nor its user.
    """

    def allow_request(self, request: Request, view: Any) -> bool:
        if isinstance(request.auth, Token):
            self.wait_s = wait_s(request.auth.digest, settings.REQUESTS_PER_MINUTE)
        elif request.user.is_authenticated:
            self.wait_s = wait_s(("user", request.user.pk), settings.REQUESTS_PER_MINUTE)
        else:
            self.wait_s = wait_s(("stranger", client_address(request)), settings.STRANGER_REQUESTS_PER_MINUTE)
        return not self.wait_s

    def wait(self) -> int:
        return self.wait_s


class LimitedJsonParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        max_bytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(max_bytes + 1)) > max_bytes:
            raise TooLarge(TOO_LARGE_MESSAGE)
        try:
            return read_json(body)
        except InputError as error:
            raise exceptions.ParseError(str(error)) from error


class JsonOnlyNegotiation(DefaultContentNegotiation):
    """Content negotiation that falls back to JSON.

    A download's caller may accept only a PDF or a workbook. It still gets its file, or a JSON error.
    """

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except exceptions.NotAcceptable:
            return renderers[0], renderers[0].media_type


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    """The REST API's exception handler, which gives every error the same shape."""
    from rest_framework.views import exception_handler  # which imports this module, by way of the settings

    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None:
        return None
    request = context["request"]
    request.accepted_renderer = JSONRenderer()
    request.accepted_media_type = JSONRenderer.media_type
    if isinstance(error, exceptions.ValidationError):
        fields = _flattened(as_serializer_error(error))
        sentences = []
        for name, texts in fields.items():
            sentences.append(f"{name}: {' '.join(texts)}".removeprefix("non_field_errors: "))
        message = " ".join(sentences)
        fields.pop("non_field_errors", None)
        response.data = error_body("invalid", message, fields)
    else:
        response.data = error_body(response.data["detail"].code, str(response.data["detail"]))
    return response


def _as_api_error(error: Exception) -> Exception:
    match error:
        case ConflictError():
            return Conflict(str(error))
        case InputError():
            return exceptions.ValidationError(str(error))
        case django_errors.ValidationError():
            return exceptions.ValidationError(as_serializer_error(error))
        case _ if isinstance(error, TOO_LARGE_ERRORS):
            return TooLarge(TOO_LARGE_MESSAGE)
    return error


def _flattened(detail: Any, place: str = "") -> dict[str, list[str]]:
    """Nested errors under dotted names, such as `limits.window_days`."""
    if isinstance(detail, list) and all(isinstance(item, str) for item in detail):
        return {place: [str(item) for item in detail]} if detail else {}
    if not isinstance(detail, dict | list):
        return {place: [str(detail)]}
    found: dict[str, list[str]] = {}
    for name, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        found |= _flattened(inner, f"{place}.{name}" if place else str(name))
    return found


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> HttpResponse:
    """Answer 404 for any unknown REST address.

    A route of its own, or a missing slash would be answered by a redirect, which loses the body of a POST.
    """
    return not_found(request, Http404())
