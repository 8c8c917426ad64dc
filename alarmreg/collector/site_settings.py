"""What a source needs to know of the site in order to read its rows as the site will."""

from collections.abc import Sequence

from pydantic import BaseModel

from alarmreg.collector.config import JournalConfig
from alarmreg.collector.errors import SourceError
from alarmreg.journal.reading import LAYOUTS, Layout, ReadOptions
from alarmreg.journal.reading.options import GUESS
from alarmreg.journal.reading.vendor_layouts import recognise


class SiteSettings(BaseModel):
    """The site gives these in answer to each report."""

    time_zone: str | None = None  # None until the site has been reached once
    layouts: list[Layout] = []

    def named_layout(self, config: JournalConfig) -> Layout | None:
        if config.layout in (None, GUESS):
            return None
        known = {layout.name: layout for layout in self.layouts} | LAYOUTS
        if config.layout in known:
            return known[config.layout]
        if self.time_zone is None:
            raise SourceError(f"The `layout` {config.layout!r} is not built in, and the site has not been reached yet.")
        raise SourceError(f"The key `layout` is wrong: there is no {config.layout!r}. There are {', '.join(known)}.")

    def layout_for(self, config: JournalConfig, headers: Sequence[str]) -> Layout | None:
        """The layout that is named, or else the one that the header is recognised as."""
        if named := self.named_layout(config):
            return None if named.lacks(headers) else named
        saved = [layout for layout in self.layouts if layout.fits(headers)]
        return next(iter(saved), None) or recognise(headers)

    def zone_for(self, config: JournalConfig) -> str:
        if zone := config.timezone or self.time_zone:
            return zone
        raise SourceError("The key `timezone` is not given, and the site has not been reached yet to learn its own.")

    def read_options(self, config: JournalConfig, layout: Layout | None) -> ReadOptions:
        return ReadOptions(layout or config.layout, self.zone_for(config), config.date_order, saved=self.layouts)
