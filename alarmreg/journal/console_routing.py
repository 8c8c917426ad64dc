"""Which console hears each event, and for what time a file vouches on each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import polars as pl
from django.db.models import Case, When

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.models import Site
from alarmreg.journal.coverage import covered, covering_times, silence_warnings, whole_periods
from alarmreg.journal.events import STRAY, Journal, Span
from alarmreg.journal.reading import JournalFile
from alarmreg.names import DEFAULT_CONSOLE, AlarmKey, fold
from alarmreg.register.models import policy_of
from alarmreg.register.tag_matching import TagMatcher

CLOCK_SLACK = timedelta(hours=1)  # by which the DCS's clock may be ahead of ours
MAX_CONSOLES = 500
MAX_NAME_LENGTH = 100
FEW_TAGS = 500  # past this it is quicker to fetch the whole register than to ask for each
STREAM = ["console", "tag", "condition"]


class UnknownConsoleError(InputError):
    """Nothing says whose events these are. Naming a console settles it."""


@dataclass
class ConsoleRouting:
    """One import's files, dealt out to consoles."""

    site: Site
    named: str  # the console named at import, if any
    sent_at: datetime
    journals: dict[str, list[Journal]] = field(default_factory=dict)  # by console; one for each file
    new: dict[str, str] = field(default_factory=dict)  # consoles that the site lacks, by their folded names
    ahead: int = 0  # events left out because they had not happened yet
    warnings: list[str] = field(default_factory=list)
    earlier: Sequence[str] = ()  # the consoles that the files reached before, if they are read again

    def add(self, file: JournalFile) -> None:
        events, declared = self._without_the_future(file)
        if events.is_empty() and not all(declared):
            return
        for name, (own, heard) in self._dealt(file.name, events).items():
            unchanged = own.height == file.events.height and declared == file.declared
            spans = self._past(file.coverage if unchanged else covered(covering_times(own), *declared))
            if own.height < events.height and own["console"].has_nulls():  # the reader saw only the file as a whole
                self.warnings += [f"Console {name}: {warning}" for warning in silence_warnings(own["time"], spans)]
            if heard.height or spans:
                self.journals.setdefault(name, []).append(Journal(heard.drop("console", STRAY, strict=False), spans))

    @cached_property
    def known(self) -> dict[str, str]:
        """The site's consoles, by their folded names and former names."""
        return {key: console.name for key, console in self.site.console_names().items()}

    @cached_property
    def _matcher(self) -> TagMatcher:
        return TagMatcher(self.site)

    def _without_the_future(self, file: JournalFile) -> tuple[pl.DataFrame, tuple[datetime | None, datetime | None]]:
        events = file.events
        (start, end) = file.declared
        horizon = self.sent_at + CLOCK_SLACK
        if events.height and events["time"][-1] > horizon:
            past = events.filter(pl.col("time") <= horizon)
            ahead = events.height - past.height
            latest = events["time"][-1]
            found = f"{file.name}: {pluralize_count(ahead, 'event')} dated ahead, up to {latest:%Y-%m-%d %H:%M} UTC"
            advice = "Check the time zone, the date order and the DCS's clock."
            if past.is_empty():
                raise InputError(f"{found}, and no others. {advice}")
            # A sender whose clock is wrong cannot vouch for a silence either.
            also = ", and so is the declared range" if start or end else ""
            self.warnings.append(f"{found}: left out{also}. {advice}")
            self.ahead += ahead
            return past, (None, None)
        if start and start > horizon:
            raise InputError(f"{file.name}: the declared range starts in the future, at {start:%Y-%m-%d %H:%M} UTC.")
        if end and end > horizon:
            # Nor does it say when the export was made, which may have been long before it was sent.
            self.warnings.append(
                f"{file.name}: the declared range ends in the future, so it counts only up to the last row."
            )
            return events, (start if events.height else None, None)
        return events, (start, end)

    def _past(self, spans: Sequence[Span]) -> tuple[Span, ...]:
        limit = whole_periods(self.sent_at, self.sent_at).end
        return tuple(Span(start, min(end, limit)) for start, end in spans if start < limit)

    def _dealt(self, place: str, events: pl.DataFrame) -> dict[str, tuple[pl.DataFrame, pl.DataFrame]]:
        """For each console, the events known to be its own, and those with the ones that may be."""
        if self.named and events["console"].null_count() == events.height:
            return {self._spelt(self.named): (events, events)}
        streams = events.select(STREAM).unique()
        homes = self._homes(streams.rows())
        consoles = sorted(set().union(*homes)) or [self._only_console(place)]
        if len(consoles) == 1:
            return {consoles[0]: (events, events)}
        if len(consoles) > MAX_CONSOLES:
            raise InputError(f"{place}: more than the limit of {MAX_CONSOLES} consoles. Is that the right column?")
        streams = streams.with_columns(homes=pl.Series([sorted(home) for home in homes], dtype=pl.List(pl.String)))
        numbers = events.select(STREAM).join(
            streams.drop("homes").with_row_index("stream"),
            on=STREAM,
            how="left",
            nulls_equal=True,
            maintain_order="left",
        )["stream"]
        homeless = (streams["homes"].list.len() == 0).gather(numbers)
        if homeless.any():
            self._warn_of_strangers(place, events.filter(homeless), consoles)
        dealt = {}
        for name in consoles:
            is_own = streams["homes"].list.contains(name).gather(numbers)
            own = events.filter(is_own)
            dealt[name] = own, events.filter(is_own | homeless) if homeless.any() else own
        return dealt

    def _homes(self, streams: Sequence[tuple[str, ...]]) -> list[set[str]]:
        """The consoles of each console cell, tag and condition: none if unknown, several if a tag is on several."""
        stated = {name: self._spelt(name) for name in sorted({row[0] or self.named for row in streams}) if name}
        policy = policy_of(self.site)
        by_alarm: dict[AlarmKey, set[str]] = defaultdict(set)
        by_tag: dict[str, set[str]] = defaultdict(set)
        for tag, condition, console in self._placed({tag for name, tag, _ in streams if not (name or self.named)}):
            by_alarm[policy.key(tag, condition)].add(console)
            by_tag[tag].add(console)
        return [
            {stated[name or self.named]} if name or self.named else by_alarm[policy.key(tag, condition)] or by_tag[tag]
            for name, tag, condition in streams
        ]

    def _placed(self, tags: set[str]) -> list[tuple[str, str, str]]:
        """The conditions and consoles that the register has for each tag, or else for its near matches."""
        placed = self._registered(tags)
        near = defaultdict(list)
        for tag in tags - {tag for tag, _, _ in placed}:
            for match in self._matcher.matches(tag):
                near[match.registered_tag].append(tag)
        for registered_tag, condition, console in self._registered(set(near)) if near else ():
            placed += [(tag, condition, console) for tag in near[registered_tag]]
        return placed

    def _registered(self, tags: set[str]) -> list[tuple[str, str, str]]:
        alarms = self.site.alarms.all()
        if len(tags) <= FEW_TAGS:
            alarms = alarms.filter(tag_key__in=[tag for tag in tags if "\0" not in tag])
        of_record = Case(When(approved=None, then="latest__console__name"), default="approved__console__name")
        placed = alarms.annotate(home=of_record).exclude(home=None).order_by()
        return list(placed.values_list("tag_key", "condition", "home"))

    def _spelt(self, name: str) -> str:
        """As the site spells it, or else as this import first did."""
        if len(name) > MAX_NAME_LENGTH or not name.isprintable():
            raise InputError(
                f"{name[:40]!r} cannot be a console's name, which is a line of up to {MAX_NAME_LENGTH} characters."
            )
        return self.known.get(fold(name)) or self.new.setdefault(fold(name), name.strip())

    def _only_console(self, place: str) -> str:
        if len(self.earlier) == 1:
            return self.earlier[0]
        if len(set(self.known.values())) > 1:
            raise UnknownConsoleError(
                f"{place}: no row names a console or an alarm of the register, and the site has several consoles. "
                "Name one with the `console` option."
            )
        return next(iter(self.known.values()), DEFAULT_CONSOLE)

    def _warn_of_strangers(self, place: str, events: pl.DataFrame, consoles: Sequence[str]) -> None:
        tags = events["tag"].unique().cast(pl.String).sort()
        some = join_with_and([*tags.head(5), *(["more"] if len(tags) > 5 else [])])
        self.warnings.append(
            f"{place}: the register has no console for {pluralize_count(len(tags), 'tag')} ({some}), with "
            f"{pluralize_count(events.height, 'event')}. These count on each of the file's {len(consoles)} consoles."
        )
