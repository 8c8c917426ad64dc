import pytest

from alarmreg.common.errors import InputError
from tests.dcs.native_formats.exports import read, warnings_in


def attribute(name, value):
    return f'ATTRIBUTE_INSTANCE NAME="{name}" {{ VALUE {{ {value} }} }}\n'


def instance(*body):
    return f'MODULE_INSTANCE TAG="LIC_1" MODULE_CLASS="LOOP" {{ {"".join(body)} }}\n'


ALARM = attribute("HI_ALM", 'PRIORITY_NAME="WARNING" ENAB=T INV=F LIMATTR="PID1/HI_LIM"')
LOOP = f"""MODULE_CLASS NAME="LOOP" {{
  DESCRIPTION="A ""big"" loop }}"
  FUNCTION_BLOCK NAME="PID1" DEFINITION="PID" {{ DESCRIPTION="Not the module's" RECTANGLE= {{ X=1 Y=2 }} }}
  {ALARM}
  {attribute("PID1/HI_LIM", "CV=90")}
  {attribute("PID1/ALARM_HYS", "CV=0.5")}
  {attribute("PID1/PV_SCALE", 'UNITS="mm"')}
  {attribute("PID1/OUT_SCALE", 'UNITS="%"')}
}}
"""


def high(*body):
    return read(LOOP + instance(*body))["LIC_1 HI"]


def test_an_instance_inherits_what_it_does_not_override():
    setting = high(attribute("PID1$HI_LIM", "CV=-1.5E+2"), attribute("HI_ALM", 'PRIORITY_NAME="LOG"'))
    assert (setting.setpoint, setting.units, setting.priority, setting.enabled) == (-150, "mm", "LOG", True)
    assert (setting.deadband, setting.deadband_unit, setting.on_delay_s) == (0.5, "%", None)
    assert setting.description == 'A "big" loop }'


def test_the_class_may_come_later_or_in_another_file():
    assert read(instance(), LOOP)["LIC_1 HI"].setpoint == 90


def test_without_its_class_an_instance_has_only_its_own_values():
    alone = instance(attribute("HI_ALM", 'PRIORITY_NAME="WARNING"'))
    assert (read(alone)["LIC_1 HI"].enabled, read(alone)["LIC_1 HI"].setpoint) == (None, None)
    assert "The class 'LOOP' of 'LIC_1' is not in the export" in warnings_in(alone)


@pytest.mark.parametrize(
    "body", [attribute("PID1/HI_LIM", 'REF="//OTHER/OUT.CV"'), 'WIRE SOURCE="CALC1/OUT1" DESTINATION="PID1/HI_LIM" { }']
)
def test_a_limit_that_comes_from_elsewhere_is_not_observed(body):
    assert (high(body).setpoint, high(body).computed, high(body).unknown) == (None, ("setpoint",), ())


def test_conditional_alarming_can_disable_an_alarm():
    assert high(attribute("PID1/HI_ENAB", "CV=0")).enabled is False
    assert high('WIRE SOURCE="RUN" DESTINATION="PID1/HI_ENAB" { }').enabled is None
    assert high('WIRE SOURCE="RUN" DESTINATION="HI_ALM.ENAB" { }').enabled is None


def test_an_inverted_or_unreadable_limit_is_unknown():
    assert high(attribute("HI_ALM", "INV=T")).unknown == ("setpoint",)
    assert high(attribute("PID1/HI_LIM", "CV=1.#INF")).unknown == ("setpoint",)


def test_a_module_alone_finds_its_limit_in_a_composite_and_a_template_is_no_module():
    body = attribute("LO_ALM", 'PRIORITY_NAME="CRITICAL" ENAB=T LIMATTR="^/C1/AI1/LO_LIM.CV"')
    settings = read(
        f'FUNCTION_BLOCK_DEFINITION NAME="__5" {{ {attribute("AI1/LO_LIM", "CV=7")} }}'
        f'MODULE TAG="ANALOG" PLANT_AREA="" CATEGORY="Library/Module Templates" {{ {body} }}'
        f'MODULE TAG="FI_1" PLANT_AREA="A" {{ FUNCTION_BLOCK NAME="C1" DEFINITION="__5" {{ }} {body} }}'
    )
    assert {key: setting.setpoint for key, setting in settings.items()} == {"FI_1 LO": 7}


def test_a_module_on_no_controller_is_not_known_to_be_enabled():
    assert high('CONTROLLER=""').unknown == ("enabled",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("MODULE {\n" + "A {" * 100, "line 2: more than the limit of 100 levels"),
        ("MODULE { }\n}", "line 2: a brace closes nothing"),
        ('MODULE {\nDESCRIPTION="open }', "line 2: a quote or a comment is never closed"),
    ],
)
def test_bad_syntax_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
