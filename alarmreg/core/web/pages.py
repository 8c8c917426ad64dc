"""What all pages of a site share."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor, actor_on

P = ParamSpec("P")
PAGE_SIZE = 100
View = Callable[..., HttpResponseBase]


def site_page(
    ability: Ability = Ability.READ,
) -> Callable[[Callable[Concatenate[HttpRequest, Actor, P], HttpResponseBase]], View]:
    """Give a view the actor in place of the site's slug, and run it in the site's time zone."""

    def decorate(view: View) -> View:
        @wraps(view)
        def page(request: HttpRequest, site: str, **arguments: Any) -> HttpResponseBase:
            actor = request.actor = actor_on(site, user_of(request))  # type: ignore[attr-defined]
            actor.require(ability)
            with timezone.override(actor.site.zone):
                return view(request, actor, **arguments)

        return page

    return decorate


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)  # LoginRequiredMiddleware has seen to it


def site_context(request: HttpRequest) -> dict[str, Any]:
    actor: Actor | None = getattr(request, "actor", None)
    if actor is None:
        return {}
    return {
        "actor": actor,
        "site": actor.site,
        "can": {ability.name.lower(): actor.can(ability) for ability in Ability},
    }


def paginate(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> "Page[Any]":
    return Paginator(rows, size).get_page(request.GET.get("page"))


def posted_reason(request: HttpRequest, name: str = "reason") -> str:
    """What was typed beside a button. The service says whether it may be blank."""
    return str(forms.CharField(max_length=1000, required=False).clean(request.POST.get(name)))


def fingerprint(content: object) -> str:
    """A hash of what a page previewed. Its button carries it, so that nothing edited since then is saved unseen."""
    return hashlib.sha256(repr(content).encode()).hexdigest()


@contextmanager
def errors_as_messages(request: HttpRequest) -> Iterator[None]:
    """Show a service's refusal as a message, for a button that has no form to show errors on."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except (InputError, PermissionDenied) as error:
        messages.error(request, str(error))
