"""Look-ups and redirects that the workshop's views share."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django_htmx.http import HttpResponseClientRedirect

from alarmreg.core.access import Actor
from alarmreg.workshop.models import Item, Workshop
from alarmreg.workshop.queue import next_item


def find_workshop(actor: Actor, pk: int) -> Workshop:
    return get_object_or_404(actor.site.workshops, pk=pk)


def find_item(actor: Actor, pk: int, position: int) -> Item:
    items = find_workshop(actor, pk).items.select_related("alarm__site", "alarm__latest__console", "alarm__approved")
    return get_object_or_404(items, position=position)


def next_item_url(item: Item) -> str:
    """Where the room goes next: the next alarm that waits, or the workshop's page when none does."""
    return (next_item(item.workshop, item.position) or item.workshop).get_absolute_url()


def redirect_to(request: HttpRequest, address: str) -> HttpResponse:
    """A redirect that htmx follows too. Forms are sent that way so that a lapsed login keeps what was typed."""
    return HttpResponseClientRedirect(address) if "HX-Request" in request.headers else redirect(address)
