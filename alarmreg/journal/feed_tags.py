"""The short names that a feed's tags have been given.

A file's tags are shortened only as far as no two become one. A feed's pieces are too small to show which would, so the
site remembers: a tag keeps its name, and a later one that would take the same name stays long.
"""

from collections.abc import Sequence

from alarmreg.core.models import Site
from alarmreg.journal.models import FeedTags
from alarmreg.journal.reading import JournalFile


def short_tags_of(site: Site, feed: str) -> dict[str, str]:
    row = FeedTags.objects.filter(site=site, feed=feed).first() if feed else None
    return dict(row.short_tags) if row else {}


def remember_short_tags(site: Site, feed: str, files: Sequence[JournalFile]) -> None:
    known = short_tags_of(site, feed)
    new = {}
    for file in files:
        for tag, short in file.short_tags.items():
            if tag not in known and "\0" not in tag:
                new[tag] = short
    if new:
        FeedTags.objects.update_or_create(site=site, feed=feed, defaults={"short_tags": known | new})
