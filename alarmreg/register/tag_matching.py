"""Which of the register's tags a name in a file stands for.

An importer asks a `TagMatcher` for each tag. The bad news of any match counts at once, and its good news only if the match
`is_certain`. Inside its own `write_transaction`, the importer passes the tags that it met to `record_seen_tags`, and those that are near
matches then appear on the page where an approver confirms or rejects them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from alarmreg.core.models import Console, Site
from alarmreg.names import fold
from alarmreg.register.models import Alarm, SeenTag, alarms_with_tags, in_batches
from alarmreg.register.tags import MAX_TAG_LENGTH, compare_tags, search_keys

MatchStatus = Literal["exact", "confirmed", "open", "rejected"]
Decisions = Mapping[tuple[str, str], bool]  # whether a file's tag and a registered tag are the same


class Match(NamedTuple):
    """A tag of a file and a tag of the register, both folded."""

    tag: str
    registered_tag: str
    status: MatchStatus

    @property
    def is_certain(self) -> bool:
        return self.status in ("exact", "confirmed")


class TagSource(NamedTuple):
    """Where a tag that matches one of the register's was seen."""

    match: Match
    source: str
    console_id: int | None


def match_of(tag: str, registered_tag: str, decisions: Decisions) -> Match | None:
    comparison = compare_tags(tag, registered_tag)
    if comparison is None:
        return None
    if comparison == "exact":
        return Match(tag, registered_tag, "exact")
    is_same = decisions.get((tag, registered_tag))
    if is_same is None:
        return Match(tag, registered_tag, "open")
    return Match(tag, registered_tag, "confirmed" if is_same else "rejected")


def decisions_of(site: Site) -> dict[tuple[str, str], bool]:
    rows = site.match_decisions.values_list("tag", "registered_tag", "is_same")
    return {(tag, registered_tag): is_same for tag, registered_tag, is_same in rows}


def approved_tags(site: Site, tags: Iterable[str]) -> set[str]:
    """The tags that are in the register in their own right. A draft does not count, since it could hide a near match."""
    in_force = site.alarms.filter(retired=False).exclude(approved=None)
    return set(alarms_with_tags(in_force.values_list("tag_key", flat=True), tags))


class TagMatcher:
    """Matches a file's tags to the register's. Make one for each import: it reads all of the site's tags when first asked."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def matches(self, tag: str) -> list[Match]:
        """The exact match if there is one, else the confirmed ones, else those that are open. None is rejected."""
        name = fold(tag)
        if name in self._registered:
            return [Match(name, name, "exact")]
        near = self.near_matches(name)
        confirmed = [match for match in near if match.is_certain]
        return confirmed or near

    def near_matches(self, tag: str) -> list[Match]:
        """The other tags of the register that this one may stand for, whether or not it is registered itself."""
        name = fold(tag)
        candidates: set[str] = set()
        for key in search_keys(name):
            candidates.update(self._by_key.get(key, ()))
        found = []
        for candidate in sorted(candidates - {name}):
            match = match_of(name, candidate, self._decisions)
            if match and match.status != "rejected":
                found.append(match)
        return found

    def alarms(self, match: Match) -> list[Alarm]:
        """Each condition of the registered tag that is in use."""
        return list(self.site.alarms.filter(tag_key=match.registered_tag, retired=False))

    @cached_property
    def _registered(self) -> set[str]:
        return set(self.site.alarms.filter(retired=False).order_by().values_list("tag_key", flat=True))

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        return by_search_key(self._registered)

    @cached_property
    def _decisions(self) -> Decisions:
        return decisions_of(self.site)


def by_search_key(tags: Iterable[str]) -> dict[str, list[str]]:
    index = defaultdict(list)
    for tag in tags:
        for key in search_keys(tag):
            index[key].append(tag)
    return index


def record_seen_tags(site: Site, source: str, tags: Iterable[str], console: Console | None = None) -> None:
    """Record the tags of a file. `source` is one of `SeenTag.Source`; journals and snapshots give their console."""
    names = {fold(tag).replace("\0", "")[:MAX_TAG_LENGTH] for tag in tags}
    known = site.seen_tags.filter(source=source, console=console)
    rows = []
    for tag in sorted(names.difference(known.values_list("tag", flat=True))):
        for key in search_keys(tag) or [tag]:
            rows.append(SeenTag(site=site, console=console, source=source, tag=tag, key=key))
    SeenTag.objects.bulk_create(rows, batch_size=2000)


def sources_of_tags(site: Site, registered_tags: Collection[str]) -> dict[str, list[TagSource]]:
    """For each of these registered tags, the files in which it or a near match was seen."""
    wanted = by_search_key(registered_tags)
    for tag in registered_tags:
        wanted.setdefault(tag, [tag])  # a tag of punctuation alone is its own key
    candidates = set()
    for keys in in_batches(wanted):
        for key, tag, source, console_id in site.seen_tags.filter(key__in=keys).values_list(*_SEEN_TAG_COLUMNS):
            for registered_tag in wanted[key]:
                candidates.add((registered_tag, tag, source, console_id or 0))

    other_tags = {tag for registered_tag, tag, _, _ in candidates if tag != registered_tag}
    in_their_own_right = approved_tags(site, other_tags)
    decisions = decisions_of(site) if other_tags else {}

    found: dict[str, list[TagSource]] = {tag: [] for tag in registered_tags}
    for registered_tag, tag, source, console_id in sorted(candidates):
        if tag != registered_tag and tag in in_their_own_right:
            continue
        if match := match_of(tag, registered_tag, decisions):
            found[registered_tag].append(TagSource(match, source, console_id or None))
    return found


_SEEN_TAG_COLUMNS = ("key", "tag", "source", "console")
