"""Console routing: the console that each event belongs to, and the time that a file covers on each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import polars as pl
from django.db.models import Case, When

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.common.spans import Span
from alarmreg.core.models import Site
from alarmreg.journal.coverage import covered, covering_times, silence_warnings, stretches, whole_periods
from alarmreg.journal.events import IMPLAUSIBLE_TIME, Journal
from alarmreg.journal.reading import JournalFile
from alarmreg.names import DEFAULT_CONSOLE, AlarmKey, fold
from alarmreg.register.models import policy_of
from alarmreg.register.tag_matching import TagMatcher

CLOCK_SLACK = timedelta(hours=1)  # by which the DCS's clock may be ahead of ours
MAX_MODES_ALONE = timedelta(hours=6)  # a whole journal can have only modes for this long
MAX_CONSOLES = 500
MAX_NAME_LENGTH = 100
FEW_TAGS = 500  # past this it is quicker to fetch the whole register than to ask for each
STREAM = ["console", "tag", "condition"]


class UnknownConsoleError(InputError):
    """The error when nothing says which console the events belong to. Naming a console settles it."""


@dataclass
class ConsoleRouting:
    """The events of one import's files, divided among consoles."""

    site: Site
    named: str  # the console named at import, if any
    sent_at: datetime
    journals: dict[str, list[Journal]] = field(default_factory=dict)  # by console; one for each file
    new: dict[str, str] = field(default_factory=dict)  # consoles that the site lacks, by their folded names
    ahead: int = 0  # events left out because they had not happened yet
    warnings: list[str] = field(default_factory=list)
    earlier: Sequence[str] = ()  # the consoles that the files reached before, if they are read again
    is_feed: bool = False  # then only a declared range is covered
    stretches: dict[str, list[Span]] = field(default_factory=dict)  # of a feed, by console: where its own rows lie

    def add(self, file: JournalFile) -> None:
        events, declared = self._without_the_future(file)
        if events.is_empty() and not all(declared):
            return
        for name, (own, counted) in self._by_console(file.name, events).items():
            is_whole_file = own.height == file.events.height and declared == file.declared
            spans = file.coverage if is_whole_file else covered(covering_times(own), *declared)
            if self.is_feed:
                self.stretches.setdefault(name, []).extend(stretches(covering_times(own)))
                spans = spans if all(declared) else ()
            elif not all(declared) and self._is_a_log_of_modes(own, name):
                self.warnings.append(
                    f"{file.name} has only operating modes for {name}, so it does not show that the console's alarms "
                    "were quiet, and adds no covered time. The modes count wherever the console's journal is covered."
                )
                spans = ()
            spans = self._until_sent(spans)
            if own.height < events.height and own["console"].has_nulls():  # the reader saw only the file as a whole
                for warning in silence_warnings(own["time"], spans):
                    self.warnings.append(f"Console {name}: {warning}")
            if counted.height or spans:
                journal = Journal(counted.drop("console", IMPLAUSIBLE_TIME, strict=False), spans)
                self.journals.setdefault(name, []).append(journal)

    @cached_property
    def known(self) -> dict[str, str]:
        """The site's consoles, by their folded names and former names."""
        consoles = self.site.console_names()
        return {key: console.name for key, console in consoles.items()}

    @cached_property
    def _matcher(self) -> TagMatcher:
        return TagMatcher(self.site)

    def _without_the_future(self, file: JournalFile) -> tuple[pl.DataFrame, tuple[datetime | None, datetime | None]]:
        """The file's events and its declared range, less what lies after the time of sending."""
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

    def _is_a_log_of_modes(self, events: pl.DataFrame, console: str) -> bool:
        """Whether these are hours of modes and nothing else, for a console that has alarms."""
        if events.is_empty() or (events["kind"] != "operating_mode").any():
            return False
        if events["time"][-1] - events["time"][0] <= MAX_MODES_ALONE:
            return False
        return self.site.alarms.filter(latest__console__name=console).exists()

    def _until_sent(self, spans: Sequence[Span]) -> tuple[Span, ...]:
        limit = whole_periods(self.sent_at, self.sent_at).end
        past = []
        for start, end in spans:
            if start < limit:
                past.append(Span(start, min(end, limit)))
        return tuple(past)

    def _by_console(self, place: str, events: pl.DataFrame) -> dict[str, tuple[pl.DataFrame, pl.DataFrame]]:
        """For each console, the events known to be its own, and those with the ones that may be."""
        if self.named and events["console"].null_count() == events.height:
            return {self._console_name(self.named): (events, events)}
        streams = events.select(STREAM).unique()
        stream_consoles = self._consoles_of_streams(streams.rows())
        consoles = sorted(set().union(*stream_consoles)) or [self._only_console(place)]
        if len(consoles) == 1:
            return {consoles[0]: (events, events)}
        if len(consoles) > MAX_CONSOLES:
            raise InputError(f"{place}: more than the limit of {MAX_CONSOLES} consoles. Is that the right column?")
        streams = streams.with_columns(homes=pl.Series(list(map(sorted, stream_consoles)), dtype=pl.List(pl.String)))
        numbers = events.select(STREAM).join(
            streams.drop("homes").with_row_index("stream"),
            on=STREAM,
            how="left",
            nulls_equal=True,
            maintain_order="left",
        )["stream"]
        has_no_console = (streams["homes"].list.len() == 0).gather(numbers)
        # A unit belongs to no console, and its mode is read from whichever has it.
        is_unregistered = has_no_console & (events["kind"] != "operating_mode")
        if is_unregistered.any():
            self._warn_of_unregistered_tags(place, events.filter(is_unregistered), consoles)
        by_console = {}
        for name in consoles:
            is_own = streams["homes"].list.contains(name).gather(numbers)
            own = events.filter(is_own)
            counted = events.filter(is_own | has_no_console) if has_no_console.any() else own
            by_console[name] = (own, counted)
        return by_console

    def _consoles_of_streams(self, streams: Sequence[tuple[str, ...]]) -> list[set[str]]:
        """The consoles of each console cell, tag and condition: none if unknown, several if a tag is on several."""
        stated_names = set()
        tags_to_look_up = set()
        for name, tag, _ in streams:
            if stated := name or self.named:
                stated_names.add(stated)
            else:
                tags_to_look_up.add(tag)
        spellings = {name: self._console_name(name) for name in sorted(stated_names)}

        policy = policy_of(self.site)
        by_alarm: dict[AlarmKey, set[str]] = defaultdict(set)
        by_tag: dict[str, set[str]] = defaultdict(set)
        for tag, condition, console in self._registered_or_near(tags_to_look_up):
            by_alarm[policy.key(tag, condition)].add(console)
            by_tag[tag].add(console)

        consoles = []
        for name, tag, condition in streams:
            if stated := name or self.named:
                consoles.append({spellings[stated]})
            else:
                consoles.append(by_alarm[policy.key(tag, condition)] or by_tag[tag])
        return consoles

    def _registered_or_near(self, tags: set[str]) -> list[tuple[str, str, str]]:
        """The conditions and consoles that the register has for each tag, or else for its near matches."""
        placed = self._registered(tags)
        near = defaultdict(list)
        registered_tags = {tag for tag, _, _ in placed}
        for tag in tags - registered_tags:
            for match in self._matcher.matches(tag):
                near[match.registered_tag].append(tag)
        if not near:
            return placed
        for registered_tag, condition, console in self._registered(set(near)):
            for tag in near[registered_tag]:
                placed.append((tag, condition, console))
        return placed

    def _registered(self, tags: set[str]) -> list[tuple[str, str, str]]:
        """The tag, condition and console of the register's alarms: at least those of these tags."""
        alarms = self.site.alarms.all()
        if len(tags) <= FEW_TAGS:
            alarms = alarms.filter(tag_key__in=[tag for tag in tags if "\0" not in tag])
        of_record = Case(When(approved=None, then="latest__console__name"), default="approved__console__name")
        placed = alarms.annotate(home=of_record).exclude(home=None).order_by()
        return list(placed.values_list("tag_key", "condition", "home"))

    def _console_name(self, name: str) -> str:
        """A console's name as the site spells it, or else as this import first did."""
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

    def _warn_of_unregistered_tags(self, place: str, events: pl.DataFrame, consoles: Sequence[str]) -> None:
        tags = events["tag"].unique().cast(pl.String).sort()
        some = join_with_and([*tags.head(5), *(["more"] if len(tags) > 5 else [])])
        self.warnings.append(
            f"{place}: the register has no console for {pluralize_count(len(tags), 'tag')} ({some}), with "
            f"{pluralize_count(events.height, 'event')}. These count on each of the file's {len(consoles)} consoles."
        )
