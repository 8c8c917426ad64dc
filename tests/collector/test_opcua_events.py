"""What a server may send that node-opcua does not."""

import asyncio
import time
from datetime import timedelta

import pytest
from asyncua import ua

from alarmreg.collector.sources.opcua import subscription
from alarmreg.collector.sources.opcua.conditions import ConditionTracker
from alarmreg.collector.sources.opcua.fields import EVENT_FIELDS, AlarmTypes, Fields
from alarmreg.collector.sources.opcua.snapshot import snapshot_rows
from tests.journal.storing import utc

START = utc("2026-03-02 08:00")
DISCRETE = ua.NodeId(ua.ObjectIds.OffNormalAlarmType)
DEVIATION = ua.NodeId(ua.ObjectIds.ExclusiveDeviationAlarmType)
TYPES = AlarmTypes(frozenset([DISCRETE, DEVIATION]), {DEVIATION: "DEV"})
WITHHELD = ua.StatusCode(ua.StatusCodes.BadConditionDisabled)
UNREADABLE = ua.StatusCode(ua.StatusCodes.BadNoCommunication)
ACTIVE = {"ActiveState/Id": True, "AckedState/Id": False}


def at(second):
    return START + timedelta(seconds=second)


def event(second, values=()):
    normal = {"EventType": DISCRETE, "SourceName": "XA-1", "ConditionName": "TRIP", "Time": at(second)}
    normal |= {"EnabledState/Id": True, "ActiveState/Id": False, "AckedState/Id": True}
    return Fields(normal | dict(values), TYPES)


def told(rows):
    return [f"{(row.time - START).total_seconds():.0f} {row.condition} {row.event}" for row in rows]


def rows_of(*events):
    tracker = ConditionTracker({})
    tracker.end_refresh(START)
    rows = []
    for one in events:
        rows += tracker.rows_of_event(one, one.time("Time"))
    return told(rows)


def test_an_alarm_that_returns_unacknowledged_is_acknowledged_later():
    events = [event(1, ACTIVE), event(2, ACTIVE), event(3, {"AckedState/Id": False}), event(4)]

    assert rows_of(*events) == ["1 TRIP alarm", "3 TRIP return", "4 TRIP ack"]


def test_a_branch_is_no_activation_and_is_acknowledged_once():
    branch = {**ACTIVE, "BranchId": ua.NodeId(7, 1)}
    acknowledged = {**branch, "AckedState/Id": True}
    events = [event(1, ACTIVE), event(2, branch), event(2), event(5, acknowledged), event(6, acknowledged)]

    assert rows_of(*events) == ["1 TRIP alarm", "2 TRIP return", "5 TRIP ack"]


def test_a_status_in_place_of_a_value_is_no_good_news():
    suppressed = {**ACTIVE, "SuppressedState/Id": True, "Quality": UNREADABLE}
    withheld = dict.fromkeys([*suppressed], WITHHELD) | {"EnabledState/Id": False}

    assert rows_of(event(1, suppressed), event(2, withheld)) == [
        *("1 TRIP suppress", "1 TRIP fault", "1 TRIP alarm"),
        "2 TRIP out_of_service",
    ]


def test_a_deviation_is_not_taken_for_the_level():
    high = {"EventType": DEVIATION, "HighLimit": 5.0, "LimitState/CurrentState": ua.LocalizedText("High")}

    assert rows_of(event(1, ACTIVE | high)) == ["1 DEVHI alarm"]


def test_a_refresh_repeats_nothing_and_tells_what_changed_meanwhile():
    before = ConditionTracker({})
    for name in ("STAYS", "GOES"):
        before.rows_of_event(event(1, {**ACTIVE, "ConditionName": name}), at(1))
    tracker = ConditionTracker(before.abnormal_states())
    came = {**ACTIVE, "ConditionName": "COMES", "ActiveState/TransitionTime": at(40)}

    rows = tracker.rows_of_event(event(1, {**ACTIVE, "ConditionName": "STAYS"}), at(90))
    rows += tracker.rows_of_event(event(50, came), at(90))
    assert told(rows + tracker.end_refresh(at(90))) == ["40 COMES alarm", "90 GOES return"]


def test_bad_news_is_told_again_after_a_snapshot_has_given_good_news():
    tracker = ConditionTracker({})
    tracker.rows_of_event(event(1, {"SuppressedState/Id": True}), at(1))
    tracker.note_snapshot(event(2, {"SuppressedState/Id": False}))

    assert told(tracker.rows_of_event(event(3, {"SuppressedState/Id": True}), at(3))) == ["3 TRIP suppress"]


def test_a_setting_that_cannot_be_read_is_unknown_and_one_that_is_absent_is_blank():
    alarm = event(
        0, {"EventType": DEVIATION, "LowLimit": UNREADABLE, "SuppressedState/Id": UNREADABLE, "OnDelay": 1500}
    )

    assert snapshot_rows([alarm])[1] == ["XA-1", "DEVLO", "???", "", "1.5", "", "yes", "???", ""]


@pytest.mark.parametrize(("out_of_service", "enabled"), [(False, "yes"), (True, "no"), (UNREADABLE, "???")])
def test_a_snapshot_has_an_alarm_enabled_only_if_it_is_known_to_be_in_service(out_of_service, enabled):
    headers, row = snapshot_rows([event(0, {"OutOfServiceState/Id": out_of_service})])

    assert row[headers.index("enabled")] == enabled


def change(handle, value):
    return ua.DataChangeNotification([ua.MonitoredItemNotification(handle, ua.DataValue(ua.Variant(value)))])


def marker(event_type):
    fields = [ua.Variant(ua.NodeId(event_type))] + [ua.Variant()] * len(EVENT_FIELDS)
    return ua.EventNotificationList([ua.EventFieldList(subscription.EVENTS, fields)])


@pytest.mark.parametrize(
    ("number", "notification", "loss"),
    [
        (1, change(subscription.CLOCK, at(1)), None),
        (2, change(subscription.CLOCK, at(1)), "A message from the OPC UA server was lost."),
        (1, change(subscription.CLOCK, at(3600)), "The OPC UA server's clock has jumped."),
        (1, change(subscription.SERVER_STATE, 6), "The OPC UA server says that it is not running normally."),
        (1, marker(ua.ObjectIds.EventQueueOverflowEventType), "The server's queue of events overflowed."),
    ],
)
def test_each_sign_of_lost_events_is_noticed(number, notification, loss):
    listening = subscription.EventSubscription(None, TYPES)
    listening._clock = (START, time.monotonic())
    message = ua.NotificationMessage(SequenceNumber=number, NotificationData=[notification])
    listening._arrived(ua.PublishResult(NotificationMessage=message, MoreNotifications=False))

    assert asyncio.run(listening.next_message()).loss == loss
