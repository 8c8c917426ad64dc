"""Released names that moved when the philosophy came to be proposed as well as adopted."""

MOVED = {
    "alarmreg.register.services:checked_policy": "alarmreg.register.philosophy_change:checked_policy",
}
