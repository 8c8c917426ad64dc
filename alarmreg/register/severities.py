"""An alarm's severity in each consequence category, and the worst of them, which is its `category` and `severity`.

An alarm that has only those two has an empty set of `severities`.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from alarmreg.names import fold
from alarmreg.register.policy import Policy

SEVERITY_FIELDS = ("category", "severity", "severities")
UNSPECIFIED = "Unspecified"  # the category of a severity that came without one
MAX_CATEGORIES = 50
MAX_NAME_LENGTH = 40

Severities = Mapping[str, str]  # by category


class Rating(NamedTuple):
    """The severity of the consequence in one category."""

    category: str
    severity: str


def validate_severities(value: object) -> None:
    if not isinstance(value, dict) or len(value) > MAX_CATEGORIES:
        raise ValidationError(f"Give at most {MAX_CATEGORIES} categories, with a severity for each.")
    for name in (*value, *value.values()):
        if not isinstance(name, str) or len(name) > MAX_NAME_LENGTH or not name.isprintable():
            raise ValidationError(f"A category or a severity is a name of at most {MAX_NAME_LENGTH} characters.")
    categories = {fold(_tidy(category)) for category in value}
    if "" in categories:
        raise ValidationError("Each severity needs its category.")
    if len(categories) < len(value):
        raise ValidationError("A category is given twice.")


def _tidy(name: str) -> str:
    return " ".join(name.split())


def _position(name: str, known: Iterable[str]) -> int:
    """A name's place among the known ones. Any other comes after them all."""
    folded = list(map(fold, known))
    return folded.index(fold(name)) if fold(name) in folded else len(folded)


def is_among(name: str, known: Iterable[str]) -> bool:
    return fold(name) in map(fold, known)


def spelled_as(name: str, known: Iterable[str]) -> str:
    """The known name that differs from this one only in case, or else this one."""
    return next((each for each in known if fold(each) == fold(name)), name)


def severity_rank(severity: str, policy: Policy) -> int:
    """0 for the mildest. A severity that the philosophy does not know may be anything, so it ranks above them all."""
    return _position(severity, policy.severities)


def ratings_of(severities: Severities, policy: Policy) -> list[Rating]:
    """The ratings in the order of the philosophy's categories."""
    categories = sorted(severities, key=lambda category: (_position(category, policy.categories), category))
    return [Rating(category, severities[category]) for category in categories]


def worst_of(severities: Severities, policy: Policy, *, preferred: str = "") -> Rating:
    """The worst rating. Among equals it is that of the preferred category, or else the philosophy's first."""

    def weight(rating: Rating) -> tuple[int, bool]:
        return severity_rank(rating.severity, policy), fold(rating.category) == fold(preferred)

    return max(ratings_of(severities, policy), key=weight, default=Rating("", ""))


def in_site_spelling(severities: Severities, policy: Policy) -> dict[str, str]:
    """The set without its blanks, and with the philosophy's spelling of each name."""
    spelled = {}
    for category, severity in severities.items():
        if severity.strip():
            spelled[spelled_as(_tidy(category), policy.categories)] = spelled_as(_tidy(severity), policy.severities)
    return spelled


def including(severities: Severities, single: Rating, policy: Policy) -> dict[str, str]:
    """The set with a rating that was stated beside it, where that is the worst of all or fills a category."""
    merged = in_site_spelling(severities, policy)
    if not merged or not single.severity.strip():
        return merged
    worst = worst_of(merged, policy)
    is_worse = severity_rank(single.severity, policy) > severity_rank(worst.severity, policy)
    fills_a_gap = is_among(single.category, policy.categories) and not is_among(single.category, merged)
    if is_worse or fills_a_gap:
        return _with_rating(merged, Rating(single.category.strip() or UNSPECIFIED, single.severity), policy)
    return merged


def _with_rating(severities: Severities, rating: Rating, policy: Policy) -> dict[str, str]:
    category = spelled_as(_tidy(rating.category), severities)
    return in_site_spelling({**severities, category: rating.severity}, policy)


def as_values(severities: Severities, policy: Policy, *, preferred: str = "") -> dict[str, Any]:
    """The three fields of an alarm that has these severities."""
    worst = worst_of(severities, policy, preferred=preferred)
    return {"category": worst.category, "severity": worst.severity, "severities": dict(severities)}


def in_agreement(sent: Mapping[str, Any], held: Mapping[str, Any], policy: Policy) -> dict[str, Any]:
    """The three fields after an edit that `sent` some of them, to an alarm that `held` all three."""
    typed = {name: sent.get(name, held[name]) for name in SEVERITY_FIELDS}
    single = Rating(typed["category"], typed["severity"])
    is_single_changed = single != Rating(held["category"], held["severity"])
    if typed["severities"] == held["severities"]:
        if held["severities"] and is_single_changed:
            return _with_new_worst(held["severities"], single, held["category"], policy)
        return typed

    severities = in_site_spelling(typed["severities"], policy)
    if not severities:
        if held["severities"] and "severity" not in sent:
            return as_values({}, policy)
        return {**typed, "severities": {}}
    # An editor sends back the single rating that it was shown. That must not undo what it did to the set.
    is_an_echo = not is_single_changed and (held["severities"] or is_among(single.category, severities))
    if "severity" in sent and not is_an_echo:
        severities = including(severities, single, policy)
    return as_values(severities, policy, preferred=single.category)


def _with_new_worst(severities: Severities, single: Rating, held_category: str, policy: Policy) -> dict[str, Any]:
    """The three fields after an edit of the single rating alone. A blank severity clears the set."""
    if not single.severity.strip():
        return {"category": single.category, "severity": "", "severities": {}}
    category = single.category.strip() or held_category
    changed = _with_rating(severities, Rating(category, single.severity), policy)
    worst = worst_of(changed, policy, preferred=category)
    if severity_rank(worst.severity, policy) > severity_rank(single.severity, policy):
        message = f"It is the worst of all categories, and {worst.category} is rated {worst.severity}."
        raise ValidationError({"severity": f"{message} Change the severities by category instead."})
    return as_values(changed, policy, preferred=category)
