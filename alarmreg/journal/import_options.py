"""What the sender says about an import, and the reading of its files or rows on those terms."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from django.utils.timezone import now
from pydantic import BaseModel, Field

from alarmreg.common.errors import InputError
from alarmreg.core.models import Site
from alarmreg.journal.feed_tags import short_tags_of
from alarmreg.journal.reading import LAYOUTS, JournalFile, Layout, ReadOptions, read_journals, read_rows
from alarmreg.journal.reading.build_events import MAX_REJECTED_SHARE
from alarmreg.journal.reading.files import Progress
from alarmreg.journal.reading.options import GUESS
from alarmreg.journal.reading.skipped_rows import describe_rows
from alarmreg.journal.reading.vendor_layouts import recognise
from alarmreg.tabular import read_tables


class ImportOptions(BaseModel):
    """A journal job's options."""

    console: str = ""
    layout: str | Layout | None = None  # a layout itself comes only from the command line
    timezone: str | None = None
    date_order: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    dry_run: bool = False
    feed: str = ""  # the files are a piece of this feed, whose sender declares their time once they are imported
    replaces: int | None = None  # the import that this one reads again, which is withdrawn as this one is stored
    sent_at: datetime = Field(default_factory=now)  # what lay ahead then still does when the files are imported again

    def read_options(self, site: Site, recognised: Layout | None = None) -> ReadOptions:
        return ReadOptions(
            layout=self._layout(site) or recognised,
            timezone=self.timezone or site.time_zone,
            date_order=self.date_order,  # type: ignore[arg-type]  # checked there
            start=self.start,
            end=self.end,
            saved=[] if self.layout else [row.layout for row in site.layouts.all()],
            short_tags=short_tags_of(site, self.feed),
        )

    def _layout(self, site: Site) -> str | Layout | None:
        if not self.layout or isinstance(self.layout, Layout):
            return self.layout
        if self.layout == GUESS and not site.layouts.filter(name=GUESS).exists():
            return GUESS
        return layout_named(site, self.layout)

    def read_batch(self, site: Site, rows: Sequence[Any]) -> JournalFile:
        batch = read_rows(rows, self.read_options(site))
        # A file is forgiven a few bad rows however short it is. In a batch a minute, those could be most of them.
        if sum(one.rows for one in batch.summary.rejected) > MAX_REJECTED_SHARE * batch.summary.rows:
            causes = "; ".join(map(describe_rows, batch.summary.rejected))
            raise InputError(f"{batch.name}: too many rows cannot be read to trust the rest. {causes}.")
        return replace(batch, columns=())

    def read_files(self, site: Site, files: Sequence[tuple[Path, str]], progress: Progress) -> list[JournalFile]:
        """Read the files of an import.

        Each file comes with the name to show for it. Those of one saved layout, or of none, are read together.
        """
        saved = {} if self.layout else {row.name: row.layout for row in site.layouts.all()}
        groups = defaultdict(list)
        for path, name in files:
            layout = saved_layout_for(list(saved.values()), path, name)
            groups[layout.name if layout else ""].append((path, name))
        read: list[JournalFile] = []
        for number, (layout_name, group) in enumerate(groups.items()):

            def report(share: float, doing: str, before: int = number) -> None:
                progress((before + share) / len(groups), doing)

            paths, names = zip(*group, strict=True)
            read += read_journals(paths, self.read_options(site, saved.get(layout_name)), report, names=names)
        return read


def layout_named(site: Site, name: str) -> Layout:
    saved = {row.name: row for row in site.layouts.all()}
    if name in saved:
        return saved[name].layout
    if name not in LAYOUTS:
        raise InputError(f"There is no layout {name!r}. The site has: {', '.join([*sorted(saved), *LAYOUTS])}.")
    return LAYOUTS[name]


def saved_layout_for(saved: Sequence[Layout], path: Path, name: str) -> Layout | None:
    if not saved:
        return None
    tables = read_tables(
        path, recognise=lambda cells: bool(matching_layout(saved, cells) or recognise(cells)), name=name
    )
    for table in tables:
        if layout := matching_layout(saved, table.headers):
            return layout
    return None


def matching_layout(saved: Sequence[Layout], headers: Sequence[str]) -> Layout | None:
    """The saved layout to read a file with these headers, if any.

    One made for just this header comes first. Any other gives way to a built-in, which may know more columns.
    """
    fit = [layout for layout in saved if layout.fits(headers)]
    named_columns = sum(map(bool, headers))
    for layout in fit:
        if len(layout.signature) == named_columns:
            return layout
    if recognise(headers) or not fit:
        return None
    return fit[0]
