"""Listens to the server. It keeps no history, so whatever happens while nobody listens is a gap."""

import asyncio
import csv
import io
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta

from asyncua import Client, ua
from pydantic import BaseModel

from alarmreg.collector.config import OpcUaConfig
from alarmreg.collector.errors import SourceError
from alarmreg.collector.outbox import Piece
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources.base import Reading
from alarmreg.collector.sources.local_reading import SAMPLE_ROWS, aligned
from alarmreg.collector.sources.opcua import browsing
from alarmreg.collector.sources.opcua.conditions import ConditionState, ConditionTracker, Row
from alarmreg.collector.sources.opcua.connection import session
from alarmreg.collector.sources.opcua.fields import CONDITION_ID, AlarmTypes, Fields
from alarmreg.collector.sources.opcua.snapshot import snapshot_rows
from alarmreg.collector.sources.opcua.subscription import EventSubscription, Message
from alarmreg.common.errors import InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.common.spans import Span

TRANSIT_TIME = timedelta(seconds=10)  # within which an event is taken to come from the controller to the server
REFRESH_TIMEOUT_S = 120
SNAPSHOT_AFTER_A_GAP = timedelta(minutes=10)  # a new connection takes one, unless the last is more recent than this
MAX_UNSENT_ROWS = 5000
REFRESH_END = ua.NodeId(ua.ObjectIds.RefreshEndEventType)
NO_ALARMS = "Browsing finds no alarm. Check the key `node`, or set `snapshot_h = 0` if the server does not show them."


class OpcUaPosition(BaseModel):
    states: dict[str, ConditionState] = {}
    unsent: list[Row] = []  # on disk as soon as they arrive, and in a piece at the next interval
    last_sent: list[Row] = []  # those of the newest instant, which equal rows must be sent together with
    listened: Span | None = None  # without a break, and not yet in a piece
    last_event_at: datetime | None = None
    snapshot_at: datetime | None = None


class OpcUaSource:
    def __init__(self, config: OpcUaConfig) -> None:
        self.config = config
        try:
            self.notifier = ua.NodeId.from_string(config.node) if config.node else browsing.SERVER
        except ua.UaError:
            cause = "it must be a node's id, such as ns=2;s=Tanks"
            raise InputError(f"The source {config.name}: the key `node` is wrong: {cause}.") from None

    def read(self, reading: Reading) -> None:
        listener = Listener(self.config, self.notifier, reading)
        listener.hand_over()  # what a killed collector left
        asyncio.run(listener.listen())

    def sample(self, site: SiteSettings) -> Iterator[str]:
        rows, alarms = asyncio.run(self._sample())
        yield f"The alarms that are not normal just now give {pluralize_count(len(rows), 'row')}."
        shown = []
        for row in rows[:SAMPLE_ROWS]:
            shown.append([f"{row.time:%Y-%m-%d %H:%M:%S}", row.tag, row.condition, row.event])
        if shown:
            yield from aligned([["Time (UTC)", "Tag", "Condition", "Event"], *shown])
        if self.config.snapshot_h:
            if not alarms:
                raise SourceError(NO_ALARMS)
            yield f"Browsing finds {pluralize_count(len(alarms), 'alarm')} for the snapshot."
            yield from aligned(snapshot_rows(alarms)[: SAMPLE_ROWS + 1])

    async def _sample(self) -> tuple[list[Row], list[Fields]]:
        async with session(self.config) as client, asyncio.timeout(None) as timeout:
            types = await browsing.alarm_types(client)
            alarms = await browse_alarms(client, types, self.notifier) if self.config.snapshot_h else []
            timeout.reschedule(asyncio.get_running_loop().time() + REFRESH_TIMEOUT_S)
            subscription = EventSubscription(client, types)
            await subscription.start(self.notifier)
            tracker = ConditionTracker({})
            rows: list[Row] = []
            while True:
                message = await subscription.next_message()
                for event in message.events:
                    if event.node("EventType") == REFRESH_END:
                        return rows, alarms
                    if event.is_alarm:
                        rows += tracker.rows_of_event(event, message.now)


class Listener:
    """One connection, from its start until events may have been lost."""

    def __init__(self, config: OpcUaConfig, notifier: ua.NodeId, reading: Reading) -> None:
        self.config = config
        self.notifier = notifier
        self.reading = reading
        self.position = reading.outbox.position(OpcUaPosition)
        self.tracker = ConditionTracker(self.position.states)
        self.alarms_in_area: Collection[ua.NodeId] | None = None
        self.is_refreshed = False
        self.unbroken_since: datetime | None = None  # by the server's clock; moves on with each piece

    async def listen(self) -> None:
        async with session(self.config) as client:
            types = await browsing.alarm_types(client)
            subscription = EventSubscription(client, types)
            await subscription.start(self.notifier)
            try:
                await self._follow(client, types, subscription)
            finally:
                self.hand_over()

    def hand_over(self) -> None:
        """Make a piece of the rows and the time that are not in one yet."""
        position = self.position
        rows = position.unsent
        listened = position.listened
        if not rows and not listened:
            return
        times = {row.time for row in rows}
        repeated = [row for row in position.last_sent if row.time in times]
        rows = sorted([*repeated, *rows], key=lambda row: row.time)
        if rows:
            position.last_sent = [row for row in rows if row.time == rows[-1].time]
        position.unsent = []
        position.listened = None
        position.states = self.tracker.abnormal_states()
        name = f"OPC UA events {datetime.now(UTC):%Y-%m-%d %H.%M.%S}.csv"
        data = as_csv([Row._fields, *rows]) if rows else b""
        self.reading.outbox.add(Piece(name=name, covers_between_rows=False, listened=listened), data, position)
        self.reading.outbox.mark_complete(datetime.now(UTC))
        if listened and self.unbroken_since:
            self.unbroken_since = listened.end

    async def _follow(self, client: Client, types: AlarmTypes, subscription: EventSubscription) -> None:
        deadline = time.monotonic() + REFRESH_TIMEOUT_S
        while not self.is_refreshed:
            if time.monotonic() > deadline:
                raise SourceError("The OPC UA server has not finished repeating the state of its alarms.")
            await self._take(client, types, await subscription.next_message())
        snapshot_interval = timedelta(hours=self.config.snapshot_h)
        await self._snapshot_if_due(client, types, min(snapshot_interval, SNAPSHOT_AFTER_A_GAP))
        hand_over_at = 0.0
        while not (self.reading.once or self.reading.stopping.is_set()):
            await self._take(client, types, await subscription.next_message())
            if time.monotonic() >= hand_over_at or len(self.position.unsent) >= MAX_UNSENT_ROWS:
                await self._snapshot_if_due(client, types, snapshot_interval)
                self.hand_over()
                self.reading.note_progress()
                hand_over_at = time.monotonic() + self.config.interval_s

    async def _take(self, client: Client, types: AlarmTypes, message: Message) -> None:
        """The events of a message count even after a loss. Its time does not."""
        position = self.position
        unsent_before = len(position.unsent)
        for event in message.events:
            position.unsent += await self._rows(client, types, event, message.now)
        has_rows = len(position.unsent) > unsent_before
        if has_rows or position.last_event_at is None:
            position.last_event_at = message.now
        if message.loss:
            raise SourceError(message.loss)
        if message.tick and self.is_refreshed:
            self._extend_listened(message.tick, position.last_event_at)
        if has_rows:
            position.states = self.tracker.abnormal_states()
            self.reading.outbox.save_position(position)

    async def _rows(self, client: Client, types: AlarmTypes, event: Fields, now: datetime) -> list[Row]:
        if event.is_alarm:
            return self.tracker.rows_of_event(event, now)
        if event.node("EventType") == REFRESH_END:
            self.is_refreshed = True
            return self.tracker.end_refresh(now)
        machine = event.node("SourceNode")
        if machine is None or event.is_shelved("ToState") is None:
            return []
        alarm = await browsing.alarm_with_part(client, types, machine)
        if alarm is None:
            self.reading.warn(f"The server tells of shelving at {machine.to_string()}, but not of which alarm.")
        elif await self._is_ours(client, types, alarm):
            return self.tracker.rows_of_shelving(alarm, event, now)
        return []

    async def _is_ours(self, client: Client, types: AlarmTypes, alarm: Fields) -> bool:
        """Transitions come from the whole server, even if the source is one area of it."""
        if self.notifier == browsing.SERVER or alarm.key in self.tracker.states:
            return True
        if self.alarms_in_area is None:
            self.alarms_in_area = await browsing.find_alarms(client, types, self.notifier)
        return alarm.node(CONDITION_ID) in self.alarms_in_area

    def _extend_listened(self, tick: datetime, last_event_at: datetime) -> None:
        """A server that has lost its controllers may go on ticking, so a silence that is too long is not believed."""
        if tick - last_event_at > timedelta(hours=self.config.max_silence_h):
            self.hand_over()
            self.unbroken_since = None
        elif self.unbroken_since is None:
            self.unbroken_since = tick + TRANSIT_TIME
        elif tick - TRANSIT_TIME > self.unbroken_since:
            self.position.listened = Span(self.unbroken_since, tick - TRANSIT_TIME)

    async def _snapshot_if_due(self, client: Client, types: AlarmTypes, interval: timedelta) -> None:
        now = datetime.now(UTC)
        last = self.position.snapshot_at
        if not interval or (last and now - interval < last <= now):
            return
        try:
            alarms = await browse_alarms(client, types, self.notifier)
            failure = "" if alarms else NO_ALARMS
        except ua.UaStatusCodeError as error:
            alarms = []
            failure = f"Browsing failed, so there is no snapshot. {error}"
        self.position.snapshot_at = now
        if failure and self.reading.once:
            raise SourceError(failure)
        if failure:  # no reason to stop listening
            self.reading.warn(failure)
            return
        for alarm in alarms:
            self.tracker.note_snapshot(alarm)
        self.position.states = self.tracker.abnormal_states()
        piece = Piece(name="OPC UA snapshot.csv", kind="snapshot", taken_at=now)
        self.reading.outbox.add(piece, as_csv(snapshot_rows(alarms)), self.position)
        self.reading.outbox.mark_complete(now)


async def browse_alarms(client: Client, types: AlarmTypes, root: ua.NodeId) -> list[Fields]:
    return await browsing.read_alarms(client, types, await browsing.find_alarms(client, types, root))


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(errors="replace")
