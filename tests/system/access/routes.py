"""Every route in the URL configuration, and a way to call one and see what it wrote."""

import json
import os
import re
from dataclasses import dataclass

from django.conf import settings
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver

PARAMETER = re.compile(r"(?:([\w-]+)/)?<(\w+):(\w+)>")


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    methods: tuple

    @property
    def is_rest(self):
        return self.pattern.startswith("api/") and self.name != "api-docs"

    def address(self, ids):
        """Each id is looked up by the word before it, as in `alarms/<int:pk>`, unless its own name is known."""

        def filled(match):
            word, kind, name = match.groups()
            value = ids[name] if name in ids and name != "pk" else ids[f"{word}:{kind}" if kind == "uuid" else word]
            return f"{word}/{value}" if word else str(value)

        return "/" + PARAMETER.sub(filled, self.pattern)


def all_routes(patterns=None, prefix=""):
    for entry in patterns or get_resolver().url_patterns:
        if isinstance(entry, URLResolver):
            yield from all_routes(entry.url_patterns, prefix + str(entry.pattern)) if entry.url_patterns else ()
        elif entry.callback.__name__ != "no_such_route":
            yield Route(entry.name, prefix + str(entry.pattern), _methods(entry.callback))


def _methods(view):
    if not hasattr(view, "cls"):
        return ("GET", "POST")
    served = getattr(view, "actions", None) or dir(view.cls)
    names = [name for name in ("get", "post", "put", "patch", "delete") if name in view.cls.http_method_names]
    return tuple(name.upper() for name in names if name in served)


def call(client, route, method, address, body=None):
    """The response, with the statements that wrote and the files that appeared as `wrote`. The database is put back."""
    wrote, before = [], _files()

    def watch(execute, sql, *more):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            wrote.append(sql[:60])
        return execute(sql, *more)

    with transaction.atomic(), connection.execute_wrapper(watch):
        if isinstance(body, bytes):
            response = client.generic(method, address, body, "text/csv")
        elif route.is_rest:
            response = client.generic(
                method, address, json.dumps(body or {}) if method != "GET" else "", "application/json"
            )
        else:
            response = client.post(address, body or {}) if method == "POST" else client.get(address)
        content = response.getvalue()
        transaction.set_rollback(True)
    client.cookies.pop("messages", None)
    notices = " ".join(map(str, getattr(response.wsgi_request, "_messages", ())))
    response.said = content.decode(errors="replace") + notices
    response.wrote = wrote + sorted(_files() - before)
    return response


def _files():
    """Asked twice for every call, which `pathlib` would make slow."""
    with os.scandir(settings.MEDIA_ROOT) as folders:
        return {entry.path for folder in folders if folder.is_dir() for entry in os.scandir(folder)}
