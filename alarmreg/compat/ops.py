"""Released names of the settings."""

MOVED = {
    "alarmreg.settings.data:PLANNER": "alarmreg.compat.ops:PLANNER",
}

PLANNER = "-c random_page_cost=1.1 -c jit=off"
