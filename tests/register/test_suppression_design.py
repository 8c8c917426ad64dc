"""A design that cannot be right is refused with its cause."""

import pytest
from django.core.exceptions import ValidationError

from alarmreg.core.services.revisions import revise
from alarmreg.modes.services import create_unit
from alarmreg.safety.services import create_scenario
from tests.factories import make_alarm


@pytest.fixture
def unit(facilitator):
    return create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"]})


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"mode_unit": "R-9"}, "There is no unit “R-9”"),
        (
            {"mode_unit": "R-1", "suppressed_in_modes": ["Idel"]},
            "“Idel” is not a mode of R-1, which has Running and Idle",
        ),
        ({"mode_unit": "R-1", "mode_setpoints": {"Fill": 3}}, "“Fill” is not a mode of R-1"),
        ({"mode_unit": "R-1", "mode_setpoints": {"Idle": "high"}}, "Give a number for Idle"),
        ({"mode_unit": "R-1", "mode_priorities": {"Idle": "Soon"}}, "not one of the philosophy's priorities"),
        ({"trigger_tag": "lah-1", "trigger_condition": "High"}, "cannot be suppressed by itself"),
        ({"suppress_for_min": 5}, "Name the trigger's tag"),
    ],
)
def test_a_faulty_design_is_refused(facilitator, console, unit, design, cause):
    with pytest.raises(ValidationError, match=cause):
        make_alarm(facilitator, console, **design)


def test_names_are_kept_as_the_unit_spells_them(facilitator, console, unit):
    design = {"mode_unit": "r-1", "suppressed_in_modes": ["IDLE"], "mode_priorities": {"running": "low"}}
    revision = make_alarm(facilitator, console, **design).latest
    assert (revision.mode_unit, revision.suppressed_in_modes) == ("R-1", ["Idle"])
    assert revision.mode_priorities == {"Running": "Low"}


def test_triggers_cannot_form_a_loop(facilitator, console):
    first = make_alarm(facilitator, console, "A-1")
    make_alarm(facilitator, console, "B-1", trigger_tag="A-1", trigger_condition="HI")
    make_alarm(facilitator, console, "C-1", trigger_tag="B-1", trigger_condition="HI")
    with pytest.raises(ValidationError, match="A-1 HI by C-1 HI by B-1 HI by A-1 HI"):
        revise(facilitator, first, values={"trigger_tag": "C-1", "trigger_condition": "HI"}, seen=1)


def test_a_scenario_and_a_rule_may_name_only_listed_modes(facilitator, unit):
    with pytest.raises(ValidationError, match="“Run” is not a mode of the site"):
        create_scenario(facilitator, name="S-1", values={"scenario_modes": ["Run"]})
    with pytest.raises(ValidationError, match="Number 1: “Run” is not a mode of the unit"):
        revise(facilitator, unit, values={"rules": [{"mode": "Run", "tag": "SEQ-1", "value": "1"}]}, seen=1)
