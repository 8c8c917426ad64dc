from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

Responder = Callable[[HttpRequest], HttpResponse]


def lapsed_login(get_response: Responder) -> Responder:
    """When a login has lapsed, keep the login page out of the fragment that asked, and leave the typing alone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "HX-Request" in request.headers and not request.user.is_authenticated:
            return HttpResponse(status=401)
        return response

    return middleware
