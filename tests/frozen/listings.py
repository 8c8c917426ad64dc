"""What the product offers to programs and people, as plain lines, and what one such listing lacks of another.

A line is `owner | place | facts`. The owner is a route, a method, a command or a public name, or a `@Shape` that others
refer to. Shapes are followed before comparing, so their names are free to change. A place that starts with `out` is in an
answer; any other is something that the caller gives.
"""

import json
from collections import defaultdict

REQUIRED = "required"
ALSO_TAKEN_BY = {"integer": "number"}


def line(owner, place="", facts=()):
    return " | ".join([owner, place, " ".join(sorted(set(facts)))]).rstrip(" |")


def choice(value):
    return "=" + json.dumps(value).strip('"').replace(" ", "%20")


def of_schema(owner, place, schema, *, required=False, shapes=""):
    """The lines of a JSON Schema. `shapes` is put before the name of each shape that it refers to."""
    parts, facts = list(_alternatives(schema)), [REQUIRED] * required
    for part in parts:
        facts += _facts(part, shapes)
        for name, inner in part.get("properties", {}).items():
            is_required = name in part.get("required", ())
            yield from of_schema(owner, f"{place}.{name}", inner, required=is_required, shapes=shapes)
        for suffix, inner in [("[]", part.get("items")), (".*", part.get("additionalProperties"))]:
            if isinstance(inner, dict) and inner:
                yield from of_schema(owner, place + suffix, inner, shapes=shapes)
    yield line(owner, place, facts)


def _alternatives(schema):
    members = [member for key in ("allOf", "anyOf", "oneOf") for member in schema.get(key, ())]
    for member in members:
        yield from _alternatives(member)
    if not members:
        yield schema


def _facts(part, shapes):
    if "$ref" in part:
        return [f"@{shapes}{part['$ref'].rpartition('/')[2]}"]
    if "enum" in part or "const" in part:
        return map(choice, part.get("enum") or [part.get("const")])
    types = part.get("type", "any")
    return [types] if isinstance(types, str) else types


def losses(before, now):
    """In words: what `before` offers and `now` does not, and what `now` asks for that `before` did not."""
    old, new = _followed(before), _followed(now)
    found = []
    for (owner, place), facts in old.items():
        if (owner, place) not in new:
            if not place or (owner, _parent(place)) in new:
                found.append(f"{owner} {place}".strip() + " is gone")
        elif lost := sorted(fact for fact in facts if not _holds(fact, new[owner, place], place.startswith("out"))):
            found.append(f"{owner} {place} has lost {' '.join(lost)}")
    for (owner, place), facts in new.items():
        is_newly_required = REQUIRED in facts and REQUIRED not in old.get((owner, place), ())
        if is_newly_required and not place.startswith("out") and (owner, _parent(place)) in old:
            found.append(f"{owner} {place} is now required")
    return found


def _holds(fact, facts, is_output):
    if is_output:
        return fact in facts or fact in ("any", "null")
    wider = "string" if fact.startswith("=") else ALSO_TAKEN_BY.get(fact)
    return fact == REQUIRED or bool({fact, wider, "any"} & facts)


def _parent(place):
    return place.removesuffix("[]") if place.endswith("[]") else place.rpartition(".")[0]


def _followed(lines):
    """The facts of each owner and place, with every shape written out where it is used."""
    owners, flat = defaultdict(list), defaultdict(set)
    for each in lines:
        owner, place, facts, *_ = *(part.strip() for part in each.split("|")), "", ""
        owners[owner].append((place, facts.split()))

    def follow(owner, source, start, within):
        for place, facts in owners[source]:
            flat[owner, start + place].update(fact for fact in facts if not fact.startswith("@"))
            for shape in (fact for fact in facts if fact.startswith("@") and fact not in within):
                follow(owner, shape, start + place, {*within, shape})

    for owner in [name for name in owners if not name.startswith("@")]:
        flat[owner, ""] = set()
        follow(owner, owner, "", set())
    return dict(flat)
