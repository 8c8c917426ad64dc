"""The answer while the database or the storage is down: try again later. Nothing of the request is kept."""

import logging

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from alarmreg.core.web.error_handlers import error_body

logger = logging.getLogger(__name__)

OUTAGES = (OSError, OperationalError, InterfaceError)
MESSAGE = "The database or the file storage is not available. Try again in a minute."


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OUTAGES):
            return None
        logger.error("%s %r met an outage", request.method, request.path, exc_info=error)
        headers = {"Retry-After": "60"}
        if request.path.startswith("/api/"):
            return JsonResponse(error_body("unavailable", MESSAGE), status=503, headers=headers)
        return HttpResponse(MESSAGE, content_type="text/plain", status=503, headers=headers)
