"""A subscription to the server's events that notices when any are lost.

The server's clock and state are monitored in the same subscription. A tick that arrives in an unbroken sequence of messages
shows that the events before it have arrived too. asyncua's own Subscription is not used, since it hides the sequence
numbers, and silently starts anew when it has gone stale.
"""

import asyncio
import time
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from asyncua import Client, ua

from alarmreg.collector.errors import SourceError, describe
from alarmreg.collector.sources.opcua.browsing import SERVER
from alarmreg.collector.sources.opcua.fields import CONDITION_ID, EVENT_FIELDS, AlarmTypes, Fields

PUBLISHING_INTERVAL_MS = 500
QUEUE_SIZE = 100_000  # the server may allow fewer
EVENTS_A_MESSAGE = 1000
SILENCE_TIMEOUT_S = 30
MAX_CLOCK_JUMP = timedelta(minutes=1)
LAST_SEQUENCE_NUMBER = 2**32 - 1

EVENTS = 1  # the handles of the monitored items
CLOCK = 2
SERVER_STATE = 3
SERVER_EVENTS = 4

# Some servers send these only to those who subscribe to the whole server, and not to an area.
SERVER_EVENT_TYPES = [
    ua.ObjectIds.RefreshEndEventType,
    ua.ObjectIds.RefreshRequiredEventType,
    ua.ObjectIds.TransitionEventType,
]

SIGNS_OF_LOSS = {
    ua.NodeId(ua.ObjectIds.EventQueueOverflowEventType): "The server's queue of events overflowed.",
    ua.NodeId(
        ua.ObjectIds.RefreshRequiredEventType
    ): "The server has lost track of its alarms, and asks for a refresh.",
}


class Message(NamedTuple):
    events: list[Fields]
    now: datetime  # when it arrived, by the server's clock
    tick: datetime | None  # no event that the server had by this time is missing
    loss: str | None  # why events may be missing, just before or among these


class EventSubscription:
    def __init__(self, client: Client, types: AlarmTypes) -> None:
        self.client = client
        self.types = types
        self._arrivals: asyncio.Queue[tuple[ua.PublishResult | Exception, float]] = asyncio.Queue()
        self._queue_size = QUEUE_SIZE
        self._server_events: list[Fields] = []
        self._events_in_a_row = 0
        self._next_sequence_number = 1
        self._clock = (datetime.min, 0.0)  # noqa: DTZ901 - the server's latest time, and our own when that arrived

    async def start(self, notifier: ua.NodeId) -> None:
        """Subscribe, and ask for the present state of every alarm."""
        self.client.connection_lost_callback = self._connection_lost
        server_time = await self.client.get_node(ua.ObjectIds.Server_ServerStatus_CurrentTime).read_value()
        self._clock = (server_time, time.monotonic())
        parameters = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=PUBLISHING_INTERVAL_MS,
            RequestedLifetimeCount=240,
            RequestedMaxKeepAliveCount=4,
            MaxNotificationsPerPublish=EVENTS_A_MESSAGE,
            PublishingEnabled=True,
        )
        subscription_id = (await self.client.uaclient.create_subscription(parameters, self._arrived)).SubscriptionId
        items = [
            _item(EVENTS, notifier, _event_filter()),
            _item(CLOCK, ua.NodeId(ua.ObjectIds.Server_ServerStatus_CurrentTime)),
            _item(SERVER_STATE, ua.NodeId(ua.ObjectIds.Server_ServerStatus_State)),
        ]
        if notifier != SERVER:
            items.append(_item(SERVER_EVENTS, SERVER, _event_filter(SERVER_EVENT_TYPES)))
        results = await self.client.uaclient.create_monitored_items(
            ua.CreateMonitoredItemsParameters(SubscriptionId=subscription_id, ItemsToCreate=items)
        )
        for result in results:
            result.StatusCode.check()
        self._queue_size = results[0].RevisedQueueSize or QUEUE_SIZE
        await self.client.get_node(ua.ObjectIds.ConditionType).call_method(
            ua.NodeId(ua.ObjectIds.ConditionType_ConditionRefresh), ua.Variant(subscription_id, ua.VariantType.UInt32)
        )

    async def next_message(self) -> Message:
        try:
            result, arrived_at = await asyncio.wait_for(self._arrivals.get(), SILENCE_TIMEOUT_S)
        except TimeoutError:
            raise SourceError(f"The OPC UA server has sent nothing for {SILENCE_TIMEOUT_S} s.") from None
        if isinstance(result, Exception):
            raise SourceError(f"The connection to the OPC UA server was lost. {describe(result)}")
        return self._message(result, arrived_at)

    def _message(self, result: ua.PublishResult, arrived_at: float) -> Message:
        events: list[Fields] = []
        values: dict[int, object] = {}
        losses = [self._check_sequence(result.NotificationMessage)]
        for notification in result.NotificationMessage.NotificationData or []:
            if isinstance(notification, ua.EventNotificationList):
                for event in notification.Events or []:
                    (events if event.ClientHandle == EVENTS else self._server_events).append(self._fields(event))
            elif isinstance(notification, ua.DataChangeNotification):
                values |= _values(notification)
            else:
                losses.append("The connection to the OPC UA server was lost, or the server has ended the subscription.")
        if not result.MoreNotifications:  # so that a refresh ends only after all of its events
            events += self._server_events
            self._server_events = []
        losses.append(self._check_overflow(events, has_more=result.MoreNotifications))
        if values.get(SERVER_STATE, ua.ServerState.Running) != ua.ServerState.Running:
            losses.append("The OPC UA server says that it is not running normally.")
        tick = values.get(CLOCK)
        if isinstance(tick, datetime):
            if abs(tick - self._server_time(arrived_at)) > MAX_CLOCK_JUMP:
                losses.append("The OPC UA server's clock has jumped.")
            self._clock = (tick, arrived_at)
        is_complete = isinstance(tick, datetime) and not result.MoreNotifications
        complete_to = self._clock[0] if is_complete else None
        return Message(events, self._server_time(arrived_at), complete_to, next(filter(None, losses), None))

    def _arrived(self, result: ua.PublishResult) -> None:
        self._arrivals.put_nowait((result, time.monotonic()))

    async def _connection_lost(self, error: Exception) -> None:
        self._arrivals.put_nowait((error, time.monotonic()))

    def _server_time(self, moment: float) -> datetime:
        server_time, arrived_at = self._clock
        return server_time + timedelta(seconds=moment - arrived_at)

    def _fields(self, event: ua.EventFieldList) -> Fields:
        values = [variant.Value for variant in event.EventFields]
        return Fields(dict(zip([*EVENT_FIELDS, CONDITION_ID], values, strict=True)), self.types)

    def _check_sequence(self, message: ua.NotificationMessage) -> str | None:
        """A message that only keeps the subscription alive has the number of the next."""
        is_in_sequence = message.SequenceNumber == self._next_sequence_number
        if message.NotificationData:
            self._next_sequence_number = message.SequenceNumber % LAST_SEQUENCE_NUMBER + 1
        return None if is_in_sequence else "A message from the OPC UA server was lost."

    def _check_overflow(self, events: list[Fields], *, has_more: bool) -> str | None:
        """Some servers drop events without a word, so a queue that may have been full counts as one that overflowed."""
        self._events_in_a_row += len(events)
        if self._events_in_a_row >= self._queue_size:
            return f"A burst filled the OPC UA server's queue of {self._queue_size:,} events, so some may be lost."
        if not has_more:
            self._events_in_a_row = 0
        for event in events:
            if sign := SIGNS_OF_LOSS.get(event.node("EventType") or ua.NodeId()):
                return sign
        return None


def _event_filter(only_types: Sequence[int] = ()) -> ua.EventFilter:
    """By default it has no where clause, which would leave out the refresh's markers and the transitions of shelving."""
    clauses = []
    for name in EVENT_FIELDS:
        path = list(map(ua.QualifiedName, name.split("/")))
        clauses.append(ua.SimpleAttributeOperand(ua.NodeId(ua.ObjectIds.BaseEventType), path, ua.AttributeIds.Value))
    clauses.append(ua.SimpleAttributeOperand(ua.NodeId(ua.ObjectIds.ConditionType), [], ua.AttributeIds.NodeId))
    event_filter = ua.EventFilter(SelectClauses=clauses)
    if only_types:
        operands = [clauses[EVENT_FIELDS.index("EventType")]]
        operands += [ua.LiteralOperand(ua.Variant(ua.NodeId(one))) for one in only_types]
        event_filter.WhereClause.Elements.append(ua.ContentFilterElement(ua.FilterOperator.InList, operands))
    return event_filter


def _item(handle: int, node: ua.NodeId, event_filter: ua.EventFilter | None = None) -> ua.MonitoredItemCreateRequest:
    parameters = ua.MonitoringParameters(handle, PUBLISHING_INTERVAL_MS, QueueSize=1, DiscardOldest=True)
    attribute = ua.AttributeIds.Value
    if event_filter:
        parameters = ua.MonitoringParameters(handle, 0, event_filter, QueueSize=QUEUE_SIZE, DiscardOldest=True)
        attribute = ua.AttributeIds.EventNotifier
    return ua.MonitoredItemCreateRequest(ua.ReadValueId(node, attribute), ua.MonitoringMode.Reporting, parameters)


def _values(notification: ua.DataChangeNotification) -> dict[int, object]:
    values = {}
    for item in notification.MonitoredItems or []:
        values[item.ClientHandle] = item.Value.Value.Value if item.Value.Value else None
    return values
