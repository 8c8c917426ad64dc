"""The layouts that are recognised from their header. To add one, add it to LAYOUTS and to NOTES."""

from collections.abc import Mapping, Sequence

from alarmreg.journal.reading.layout import EventRule, Layout


def _list(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _columns(**headers: str) -> dict[str, list[str]]:
    all_headers = EVERY_LAYOUTS_HEADERS | headers
    return {role: _list(names) for role, names in all_headers.items()}


def _words(**meanings: str) -> dict[str, str]:
    by_word = {}
    for meaning, words in meanings.items():
        for word in _list(words):
            by_word[word] = meaning
    return by_word


def _by_name(*layouts: Layout) -> dict[str, Layout]:
    return {layout.name: layout for layout in layouts}


def _layout(words: Mapping[str, str] | None = None, **fields: object) -> Layout:
    return Layout.model_validate({**fields, "words": {**EVERY_LAYOUTS_WORDS, **words} if words else {}})


EVERY_LAYOUTS_HEADERS = {
    "console": "console, operating position, operator position",
    "shelved": "shelved, is shelved",
    "suppressed": "suppressed, is suppressed, hidden",
    "disabled": "disabled, is disabled, inhibited, out of service",
}
EVERY_LAYOUTS_WORDS = _words(
    shelve="shelve, shelved",
    unshelve="unshelve, unshelved, shelve expired",
    suppress="suppress, suppressed",
    unsuppress="unsuppress, unsuppressed",
    out_of_service="out of service, oos, disable, disabled, inhibit, inhibited",
    in_service="in service, return to service, rts, enable, enabled, uninhibit, uninhibited",
)
# Silencing counts as shelving, so that its end does not end a suppression.
AVEVA_HISTORIAN_WORDS = _words(
    alarm="Alarm.Set",
    ack="Alarm.Acknowledged",
    shelve="Alarm.Silenced.Set",
    unshelve="Alarm.Silenced.Clear",
    suppress="Alarm.Suppressed.Set",
    unsuppress="Alarm.Suppressed.Clear",
    out_of_service="Alarm.Disabled.Set",
    in_service="Alarm.Disabled.Clear",
    **{"return": "Alarm.Clear"},
)
VTSCADA_WORDS = _words(out_of_service="Decommission, Decommissioned", in_service="Commission, Commissioned")
STATE_HEADERS = "state, alarm state, status"
EVENT_HEADERS = f"event, kind, event kind, event type, action, transition, {STATE_HEADERS}"
COMMON_HEADERS = {
    "tag": "tag, tag name, tag id, alarm tag, point, point name, source, source name, module, alarm name, alarm id",
    "condition": "condition, condition name, alarm condition, alarm type, alarm identifier, identifier, type",
    "priority": "priority, alarm priority, priority level, prio, severity",
    "description": "description, alarm description, message, alarm text, text, desc",
    "value": "value, pv, process value, alarm value",
}
COMMON_WORDS = _words(
    alarm="alarm, alm, active, activate, activated, activation, raise, raised, on, in, came, come, new, set, "
    "triggered, occurred, annunciated, in alarm, alarm on, unack alm, cfn",
    ack="ack, acked, acknowledge, acknowledged, acknowledgement, acknowledgment, ackn",
    change="change, changed, operator change, operator action, setpoint change",
    operating_mode="operating mode, unit mode",
    other="other, message, info, system, comment, heartbeat",
    fault="fault, faulted, alarm fault, input fault, bad input, bad quality, quality bad",
    fault_cleared="fault cleared, alarm fault cleared, input fault cleared, good input, good quality, quality good",
    **{
        "return": "return, returned, rtn, return to normal, returned to normal, normal, ok, clear, cleared, "
        "inactive, off, out, went, gone, recovered, deactivated, alarm off"
    },
)

LAYOUTS = _by_name(
    _layout(
        name="experion",
        title="Honeywell Experion report",
        columns=_columns(
            time="Event Time, Date & Time",
            tag="Source",
            condition="Condition",
            event="Action",
            priority="Priority",
            description="Description",
            value="Value",
        ),
        required=["condition", "event", "priority"],
        patterns={"priority": r"(?i)^([JLHU])(?:\s*\d+|ournal|ow|igh|rgent)?$"},
        rules=[
            EventRule(when={"condition": ["DISABL", "INHIBT", "ENABLE"], "event": ["ACK", "ACK PNT"]}, kind="ack"),
            EventRule(when={"condition": ["DISABL", "INHIBT"]}, kind="out_of_service", whole_tag=True),
            EventRule(when={"condition": ["ENABLE"]}, kind="in_service", whole_tag=True),
            EventRule(when={"condition": ["CHANGE"]}, kind="change"),
            EventRule(when={"event": [""], "priority": ["J", "L", "H", "U"]}, kind="alarm"),
            EventRule(when={"event": [""], "priority": [""]}, kind="other"),
        ],
        words=_words(
            ack="ACK, ACK PNT",
            change="CHANGE",
            other="CNF, T, F, Started, Finished",
            **{"return": "OK"},
        ),
        priorities={"J": "Journal", "L": "Low", "H": "High", "U": "Urgent"},
        log_only_priorities=["Journal"],
        bare_text=True,
        end_time_title="Filter Applied",
        row_cap=32_000,
    ),
    _layout(
        name="alarm-change",
        title="Alarm-change workbook",
        columns=_columns(
            time="EventTime",
            tag="SourceName",
            condition="Condition",
            event="AlarmChange",
            priority="PriorityLevel",
            description="ObjectDescription, Message",
        ),
        required=["event"],
        words={"New": "alarm", "Inactive": "return", "Acked": "ack"},
        date_order="dmy",
    ),
    _layout(
        name="wincc",
        title="Siemens WinCC panel",
        columns=_columns(
            time="TimeString", day_number="Time_ms", tag="MsgNumber", event="StateAfter", description="MsgText"
        ),
        required=["event"],
        words={"1": "alarm", "0": "return", "2": "return", "3": "ack", "6": "ack"},
        patterns={"tag": r"^(\d+)[.,]0+$"},
        system_row_prefix="$RT_",
    ),
    _layout(
        name="deltav",
        title="Emerson DeltaV",
        from_documentation=True,
        columns=_columns(
            time="Date/Time",
            fraction="FracSec",
            tag="Module",
            condition="Parameter, Attribute",
            event="State",
            category="Event Type",
            priority="Level, Event Level",
            description="Module Description",
            value="Desc2",
        ),
        required=["condition", "event", "category"],
        patterns={"priority": r"^\d+\s*-\s*(.+)", "condition": r"(?i)^(.+)\.(?:ENAB|OPSUP)$"},
        rules=[
            EventRule(when={"category": ["CHANGE"]}, kind="change"),
            EventRule(when={"category": ["EVENT", "STATUS", "DOWNLOAD", "SYSTEM"]}, kind="other"),
            EventRule(when={"category": ["BATCH", "BATCH-EVENT", "BATCH EVENT", "STATE CHANGE"]}, kind="other"),
        ],
        words=_words(
            active_unacked="ACT/UNACK",
            active_acked="ACT/ACK",
            inactive_unacked="INACT/UNACK",
            inactive_acked="INACT/ACK",
            shelved="SHELVED",
            suppressed="SUPPRESSED",
            disabled="DISABLED, OUT OF SERVICE",
        ),
        log_only_priorities=["LOG"],
        fraction_digits=4,
    ),
    _layout(
        name="factorytalk",
        title="Rockwell FactoryTalk",
        from_documentation=True,
        columns=_columns(
            time="EventTimeStamp",
            tag="SourceName",
            condition="ConditionName",
            priority="Severity",
            description="Message",
            value="InputValue",
            active="Active",
            acked="Acked",
            suppressed="EffSuppressed, Suppressed",
            disabled="EffDisabled, Disabled",
            quality="Quality",
            change_mask="ChangeMask",
        ),
        required=["active", "acked"],
        priority_bands={"Low": (1, 250), "Medium": (251, 500), "High": (501, 750), "Urgent": (751, 1000)},
        timezone="UTC",
        tag_has_prefix=True,
    ),
    _layout(
        name="intouch",
        title="AVEVA InTouch",
        from_documentation=True,
        columns=_columns(
            time="EventStamp",
            utc_time="EventStampUTC",
            fraction="MilliSec",
            tag="TagName",
            condition="Type",
            event="AlarmState",
            priority="Priority",
            description="Description",
            value="Value",
        ),
        required=["event"],
        rules=[
            EventRule(when={"event": [""], "condition": ["OPR"]}, kind="change"),
            EventRule(when={"event": [""], "condition": ["SYS", "SYST", "LGC", "DDE", "USER"]}, kind="other"),
        ],
        words=_words(
            active_unacked="UNACK_ALM, UNACK",
            active_acked="ACK_ALM, ACK",
            inactive_unacked="UNACK_RTN",
            inactive_acked="ACK_RTN, LATCHED",
        ),
        levels_return_together=True,
        priority_bands={"Urgent": (1, 249), "High": (250, 499), "Medium": (500, 749), "Low": (750, 999)},
    ),
    _layout(
        name="ignition",
        title="Ignition",
        from_documentation=True,
        columns=_columns(
            time="eventtime",
            tag="source",
            condition="source",
            category="source",
            event="eventtype",
            priority="priority",
            shelved="eventflags",
            description="displaypath",
        ),
        required=["event"],
        signature=["eventid"],
        patterns={
            "tag": r"(?:^|/tag:)((?:prov:.*?:/tag:)?(?:[^:]|:[^/])*)(?::/alm:|$)",
            "condition": r":/alm:(.*)",
            "category": r"^(evt|prov):",
        },
        rules=[EventRule(when={"category": ["evt"]}, kind="other")],
        words={"0": "alarm", "1": "return", "2": "ack", "4": "in_service", "5": "out_of_service"},
        shelved_words=[str(flags) for flags in range(128) if flags & 2],
        priorities={"0": "Diagnostic", "1": "Low", "2": "Medium", "3": "High", "4": "Critical"},
        log_only_priorities=["Diagnostic"],
        tag_is_path=True,
        tag_has_prefix=True,
        advice="Ignition does not journal shelving, so its journal cannot show that an alarm was available. "
        "Import a DCS snapshot too.",
        restart_tag="evt:System Startup",
    ),
    _layout(
        name="occurrences",
        title="One row an occurrence",
        columns=_columns(
            time="time on, on time, on, start, start time, time in, in time, raised, raised at, activated, "
            "activation time, active time, alarm time, came, start date, date on",
            date="start date, date on, on date, date in, date raised, alarm date, date",
            off_time="time off, off time, off, end, end time, time out, out time, cleared, cleared at, clear time, "
            "return time, returned, rtn time, went, end date, date off",
            off_date="end date, date off, off date, date out, date cleared, clear date, return date, rtn date",
            ack_time="time ack, ack time, time acknowledged, acknowledge time, acknowledged time, acknowledged at, "
            "acked at, acknowledged, ack, ack date",
            ack_date="ack date, date ack, date acknowledged, acknowledge date, acknowledged date",
            category=STATE_HEADERS,
            **COMMON_HEADERS
            | {
                "tag": f"{COMMON_HEADERS['tag']}, equipment, machine, device, turbine, turbine num",
                "condition": f"{COMMON_HEADERS['condition']}, code, alarm code, fault code, error code",
            },
        ),
        required=["off_time"],
    ),
    _layout(
        name="tennessee-eastman",
        title="Tennessee Eastman",
        columns=_columns(time="timestamp", tag="tag", condition="type", event="type", description="description"),
        required=["event"],
        foreign=_list(f"{EVENT_HEADERS}, condition"),
        patterns={"condition": r"^(\S+)"},
        words=_words(alarm="H, HH, L, LL", **{"return": "H NR, HH NR, L NR, LL NR"}),
    ),
    _layout(
        name="native",
        title="Native",
        columns=_columns(
            time="time, timestamp, date time, date and time, event time, event timestamp, time of day, date",
            date="date, event date",
            utc_time="time utc, utc time, timestamp utc, event time utc, utc",
            event=f"{EVENT_HEADERS}, type",
            category=f"{STATE_HEADERS}, action",
            **COMMON_HEADERS,
        ),
        required=["event"],
        words=COMMON_WORDS | AVEVA_HISTORIAN_WORDS | VTSCADA_WORDS,
        log_only_priorities=["log"],
    ),
)

# What the manual says of each layout besides its columns, words and priorities. A `Layout` is stored as JSON,
# so this is not one of its fields.
NOTES = {
    "experion": """
        A row with a blank `Action` and a priority is an alarm. With a blank priority it is not an alarm, and there can
        be very many such rows. The conditions `DISABL` and `INHIBT` take the whole tag out of service, and `ENABLE`
        puts it back.

        Descriptions with unquoted commas and line breaks are joined again, whatever the order of the columns. A piece
        that fits no column is reported as an unknown word. A report of about 32,000 rows gets a warning, because
        Experion appears to stop there.

        If Excel has dropped the dates, they are counted back from the `Filter Applied` line. Each jump of the clock by
        more than 70 minutes counts as one day. This cannot detect a day without rows, so it gets a warning too.
    """,
    "alarm-change": "The description comes from `ObjectDescription` or `Message`.",
    "wincc": """
        The message number is the tag. `Time_ms` settles the order of day and month. It also adds the fraction of a
        second, unless Excel has rounded it.
    """,
    "deltav": """
        Each row gives the alarm's state. The priority is the name in `Level`, and `FracSec` adds ten-thousandths of a
        second.
    """,
    "factorytalk": """
        Each row gives the alarm's state. `EffDisabled` and `EffSuppressed` are used before `Disabled` and
        `Suppressed`. If there is a `ChangeMask`, a row is an alarm or a return only if bit 0 is set. A change of
        `Quality` starts or clears a fault. A `[Topic]` is removed from the tag, unless the import has that tag under
        two topics.
    """,
    "intouch": """
        Each row gives the alarm's state. `EventStampUTC` is used before `EventStamp`. The return of HI or HIHI ends
        both alarms, and so does that of LO or LOLO.
    """,
    "ignition": """
        The tag is the last part of its path, if that part has a digit and no other path in the import ends the same.
        Otherwise it is the whole path. One path under two providers gives two alarms, such as `[NORTH]PUMP/FAULT`. In
        the two minutes after `evt:System Startup`, a return counts only if the alarm was active.

        Ignition does not log shelving, so import a DCS snapshot too.
    """,
    "occurrences": """
        Each row gives an alarm and its return. An `Ack Time` adds its acknowledgement. A machine under `Equipment` or
        `Turbine` can be the tag, with its `Code` as the condition.

        Each date may have its own column, such as `Start Date` or `End Date`. An end without any date is taken to be
        within a day, with a warning. A blank, 30/12/1899 or 1601-01-01 means that there is no end. An end that cannot
        be read, or that comes before the alarm, is left out with a warning.
    """,
    "tennessee-eastman": "The first word under `type` is also the condition.",
    "native": """
        The date may have its own column. If two columns of event words disagree, the file is refused until you map
        one or name it `Event`. A fault is a failure of the alarm's input, but a bad-value alarm such as `BADPV` is an
        ordinary alarm.
    """,
}


def recognise(headers: Sequence[str]) -> Layout | None:
    """The first layout that fits, which is why the vendors' come before the general ones."""
    for layout in LAYOUTS.values():
        if layout.fits(headers):
            return layout
    return None
