import time
from collections.abc import Callable
from dataclasses import asdict
from datetime import timedelta
from functools import wraps

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET, require_POST

from alarmreg.core.forms import errors_on
from alarmreg.signon import services
from alarmreg.signon.person import Person, SignOnError

View = Callable[[HttpRequest], HttpResponse]

LOGIN_LASTS = timedelta(hours=12)  # a shift; the groups are then asked for again
LINKING_LASTS_S = 600
SESSION_KEY = "sign_on"


def sign_on_page(view: View) -> View:
    """A page that needs no login, shows a refusal plainly, and leads to the login page while sign-on is off."""

    @wraps(view)
    def page(request: HttpRequest) -> HttpResponse:
        if not settings.OIDC_ISSUER:
            return redirect("login")
        try:
            return view(request)
        except SignOnError as error:
            return render(request, "signon/refused.html", {"message": str(error)}, status=403)

    return login_not_required(never_cache(page))


@require_POST
@sign_on_page
def begin(request: HttpRequest) -> HttpResponse:
    from alarmreg.signon import provider

    next_url = request.POST.get("next", "")
    if not url_has_allowed_host_and_scheme(next_url, request.get_host(), require_https=request.is_secure()):
        next_url = reverse("home")
    # The content security policy lets no form lead to another host, even by a redirect. So this page moves on by itself.
    address = provider.authorization_url(request, next_url)
    response = render(request, "signon/leaving.html", {"address": address})
    response["Refresh"] = f"0; url={address}"
    return response


@require_GET
@sign_on_page
def callback(request: HttpRequest) -> HttpResponse:
    from alarmreg.signon import provider

    person, next_url = provider.complete(request)
    auth.logout(request)  # whoever was logged in here, and whether or not this person is let in
    user = services.admit(person)
    if user and next_url != reverse("sign-on-link"):
        return _log_in(request, user, next_url)
    if user:
        _log_in(request, user, next_url)
        next_url = reverse("home")
    request.session[SESSION_KEY] = {"person": asdict(person), "next": next_url, "until": time.time() + LINKING_LASTS_S}
    return redirect("sign-on-link")


@sensitive_post_parameters("password")
@sign_on_page
def link(request: HttpRequest) -> HttpResponse:
    """Just after a sign-on, asks for the password of the user that the person already has, or makes them one."""
    pending = request.session.get(SESSION_KEY)
    if not pending or pending["until"] < time.time():
        return render(request, "signon/link_start.html")
    person = Person(**pending["person"])
    if "is_new" in request.POST:
        return _log_in(request, services.create_user(person), pending["next"])
    form = AuthenticationForm(request, request.POST or None)
    if form.is_valid():
        with errors_on(form):
            user = form.get_user()
            services.link(person, user)
            response = _log_in(request, user, pending["next"])
            messages.success(request, f"Your company account is now linked to {user}.")
            return response
    context = {"form": form, "person": person, "why_no_new_user": services.why_no_new_user(person)}
    return render(request, "signon/link.html", context)


def _log_in(request: HttpRequest, user: User, next_url: str) -> HttpResponse:
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    request.session.pop(SESSION_KEY, None)
    request.session.set_expiry(timezone.now() + LOGIN_LASTS)
    return HttpResponseRedirect(next_url)
