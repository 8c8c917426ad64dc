"""What a room says of an alarm."""

from alarmreg.register.models import Alarm
from alarmreg.workshop.services.workshops import rationalize

# The default matrix gives Medium for a major consequence within 30 minutes.
SAID = {
    "cause": "XV-201 passes",
    "consequence": "T-201 overfills",
    "response": "Stop the pump within 201 seconds",
    "severity": "Major",
    "time_to_respond_min": 15,
    "priority": "",
}


def alarm(tag):
    return Alarm.objects.get(tag=tag)


def seen(*tags):
    return [(alarm(tag), alarm(tag).latest.number) for tag in tags]


def decide(actor, workshop, tag="LAH-201", state="done", **values):
    item = workshop.items.get(alarm__tag=tag)
    return rationalize(actor, item, values={**SAID, **values}, seen=item.alarm.latest.number, state=state)


def states(workshop):
    return list(workshop.items.values_list("state", flat=True))
