import pytest

from alarmreg.register.services import create_alarm
from alarmreg.workshop.services.workshops import start_workshop
from tests.fixture_cache import built_once


@pytest.fixture
@built_once
def workshop(facilitator, console):
    """Three tank levels and a pressure, none rationalized."""
    for tag, description in [("LAH-201", "level"), ("LAH-202", "level"), ("LAH-203", "level"), ("PAH-201", "pressure")]:
        values = {
            "console": console,
            "area": "Storage",
            "description": f"T-{tag[-3:]} {description} high",
            "setpoint": 85,
        }
        create_alarm(facilitator, tag=tag, condition="HI", values=values)
    return start_workshop(facilitator, name="Tanks")
