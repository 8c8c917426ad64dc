"""All that an installation holds, as plain data, and what one such account lacks of another."""

import hashlib
import json
from datetime import UTC, datetime

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import models

from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.journal import store

EVER = Span(datetime(2000, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC))
# JSON is listed as the product reads it, since a key that it no longer knows would be dropped without a word.
READ_AS = {
    "register.Philosophy": {"content": "policy"},
    "journal.SavedLayout": {"content": "layout"},
    "verdicts.Verdict": {"snapshot": "inputs", "result": "judgement"},
}


def own_models():
    found = apps.get_models(include_auto_created=True)
    return [model for model in found if model._meta.app_config.name.startswith(("alarmreg", "assessments"))]


def contents():
    """By a name such as `core.Site 1`."""
    found = {name: row for model in [apps.get_model("auth.User"), *own_models()] for name, row in _rows(model)}
    for console in Console.objects.order_by("pk"):
        journal = store.load(console, EVER, details=True)
        found[f"journal of console {console.pk}"] = {"events": journal.events.height, "coverage": journal.coverage}
        for number, event in enumerate(journal.events.iter_rows(named=True), 1):
            found[f"event {number} of console {console.pk}"] = event
    return json.loads(json.dumps(found, default=_as_text))


def _rows(model):
    label, files = model._meta.label, [each.name for each in model._meta.fields if isinstance(each, models.FileField)]
    for row in model._base_manager.order_by("pk").values():
        key = row[model._meta.pk.attname]
        for field, reader in READ_AS.get(label, {}).items():
            read = getattr(model._base_manager.get(pk=key), reader)
            row[field] = read.model_dump(mode="json", exclude={"policy"})
        yield f"{label} {key}", row | {f"{field} digest": _digest(row[field]) for field in files if row[field]}


def _digest(name):
    with default_storage.open(name) as file:
        return hashlib.sha256(file.read()).hexdigest()


def _as_text(value):
    return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else str(value)


def write(path, account):
    lines = [f"{name}\t{json.dumps(row, ensure_ascii=False, sort_keys=True)}\n" for name, row in account.items()]
    path.write_text("".join(lines), encoding="utf-8", newline="\n")


def read(path):
    with path.open(encoding="utf-8") as lines:
        return {name: json.loads(row) for name, row in (line.split("\t") for line in lines)}


def losses(before, now, place=""):
    """New rows, fields and keys are no loss."""
    if isinstance(before, dict) and isinstance(now, dict):
        for key, value in before.items():
            inner = f"{place}.{key}" if place else key
            yield from losses(value, now[key], inner) if key in now else [f"{inner} is gone"]
    elif isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        for number, pair in enumerate(zip(before, now, strict=True)):
            yield from losses(*pair, f"{place}[{number}]")
    elif before != now:
        yield f"{place} was {before!r:.80}, and is {now!r:.80}"
