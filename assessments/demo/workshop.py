"""A workshop in progress on the invented plant: the cooling water alarms that nobody has rationalized yet."""

from datetime import timedelta
from typing import Any

from alarmreg.core.access import Actor
from alarmreg.workshop import patterns, rules
from alarmreg.workshop.models import ActionItem, Item, Workshop
from alarmreg.workshop.response_rows import Row, as_texts
from alarmreg.workshop.services import minutes, templates, workshops
from assessments.rationalizing.services import start

POSTS = ["Facilitator", "Board operator", "Process engineer", "Control engineer"]
PASSES = dict.fromkeys(rules.ALARM_CRITERIA, True)

LOW_PRESSURE = {
    **PASSES,
    **as_texts(
        [
            Row(
                "The suction strainer of P-335 is blocked",
                "The exchangers lose cooling and batches are held",
                "Start the standby pump",
                "The header flow falls",
            ),
            Row(
                "The basin level is too low",
                "The pump cavitates",
                "Open the make-up valve",
                "The basin gauge reads low",
            ),
        ]
    ),
    "fix": "Isolate P-335 and have its strainer cleaned",
    "category": "Production",
    "severity": "Major",
    "time_to_respond_min": 15,
    "priority": "",
}


def hold_workshop(facilitator: Actor) -> Workshop:
    workshop = start(
        facilitator, name="Cooling water", filters="area=Cooling+water&status=draft", bad_actors_first=True
    )
    for post in POSTS:
        minutes.record_attendee(facilitator, workshop, post=post)

    def decide(tag: str, values: dict[str, Any], state: str = Item.State.DONE) -> Item:
        item = workshop.items.get(alarm__tag=tag)
        return workshops.rationalize(facilitator, item, values=values, seen=item.alarm.latest.number, state=state)

    model = decide("PAL-335", LOW_PRESSURE)
    similar = workshop.items.filter(alarm__tag__in=["PAL-336", "PAL-337", "PAL-338"])
    targets = [(item.alarm, item.alarm.latest.number) for item in similar]
    workshops.copy_alarm(facilitator, model, seen=model.alarm.latest.number, targets=targets)
    decide("PAL-337", {"on_delay_s": 20, "notes": "It chatters as the pump changes over."})
    templates.save_template(facilitator, name="Pump discharge pressure low", values=patterns.pattern_of(model.alarm))
    decide("XA-335", {**PASSES, "is_unique": False, "notes": "PAL-335 annunciates whenever the motor trips."})
    parked = decide("VAH-335", {"notes": "Nobody knows where the limit comes from."}, Item.State.PARKED)
    minutes.save_action_item(
        facilitator,
        ActionItem(workshop=workshop),
        alarm=parked.alarm,
        text="Get the vibration limit from the pump's maker",
        owner="Process engineer",
        due_on=facilitator.site.today() + timedelta(days=14),
    )
    return workshop
