"""A bypass permit in sentences, alike on pages, in guides and in reports."""

from datetime import datetime

from alarmreg.permits.models import Permit, State


def local_time(permit: Permit, instant: datetime) -> str:
    return f"{instant.astimezone(permit.alarm.site.zone):%Y-%m-%d %H:%M}"


def bypass_sentence(permit: Permit, state: State) -> str:
    """What an approved permit that nobody has closed means for its alarm."""
    name = f"bypass permit {permit.number}"
    end = local_time(permit, permit.end)
    if state == State.SCHEDULED:
        start = local_time(permit, permit.start)
        return f"{permit.alarm} will be out of service under {name} from {start} until {end}."
    if state == State.OVERRUN:
        return f"{permit.alarm} may still be out of service: {name} ended on {end}, and nobody has closed it."
    return f"{permit.alarm} is out of service under {name} until {end}."
