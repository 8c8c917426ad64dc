import pytest

from alarmreg.register.forms import AlarmForm
from tests.factories import make_alarm
from tests.rationalizing.test_splits import _forget, chatter, log  # noqa: F401


@pytest.mark.parametrize(
    ("units", "typed", "chosen", "expected"),
    [
        ("barg", "2%", "", "2% of range"),
        ("", "2 %", "", "2% of range"),
        ("barg", "2", "%", "2% of range"),
        ("barg", "0.5", "", "0.5 barg"),
        ("barg", "0.5 barg", "%", "0.5 barg"),
        ("%", "2%", "", "2 %"),
        ("barg", "2 psi", "", None),
        ("barg", "-2%", "", None),
    ],
)
def test_a_deadband_is_typed_with_or_without_its_unit(facilitator, console, units, typed, chosen, expected):
    data = {"tag": "P-1", "console": console.pk, "units": units, "deadband": typed, "deadband_unit": chosen}
    form = AlarmForm(data, actor=facilitator)
    assert (form.instance.deadband_in_words if form.is_valid() else None) == expected


def test_the_room_sees_the_journals_priority_and_what_each_delay_saves(facilitator, console, pages):
    alarm = make_alarm(facilitator, console, priority="Low")
    log(facilitator, console, *chatter("Level"))
    shown = pages(facilitator).get(f"/sites/works/alarms/{alarm.pk}/behaviour/")
    assert "at priority <b>High</b>" in shown.text
    # Each of the four is on for 5 s, and three come 10 s after a return.
    fifteen_seconds = shown.context["delays"][1]
    assert (fifteen_seconds.saved_by_on_delay, fifteen_seconds.saved_by_off_delay) == (4, 3)
    assert "Off-delay" in shown.text
