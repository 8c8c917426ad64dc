import pytest

from alarmreg.common.errors import InputError
from tests.dcs.native_formats.exports import read, warnings_in

ON = 'HEnabled="true" HLimit="80" MinDurationPRE="2500"'


def controller(body):
    return f"<RSLogix5000Content><Controller>{body}</Controller></RSLogix5000Content>"


def tag(parameters, name="LI_1", kind="Analog"):
    return f'<Tags><Tag Name="{name}"><Data Format="Alarm"><Alarm{kind}Parameters {parameters}/></Data></Tag></Tags>'


def high(more):
    return read(controller(tag(f"{ON} {more}")))["LI_1 HI"]


def test_commands_can_make_an_alarm_unavailable_but_never_show_it_unsuppressed():
    assert high('OperDisable="true"').enabled is False
    assert high('ProgSuppress="true" OperSuppress="false"').suppressed is True
    assert high('HOperShelve="true"').shelved is True
    assert high('ProgSuppress="false" OperSuppress="false"').suppressed is None


def test_a_level_may_go_without_the_minimum_duration():
    assert (high("").on_delay_s, high('HMinDurationEnable="false"').on_delay_s) == (2.5, 0)


def test_a_level_without_its_switch_is_not_read_as_enabled():
    assert read(controller(tag('HLimit="80" ProgDisable="false" OperDisable="false"')))["LI_1 HI"].enabled is None


def test_rates_and_digital_alarms():
    rate = read(controller(tag('ROCPosLimit="2" ROCNegLimit="0.0" ROCPeriod="0.0"')))
    assert {key: setting.enabled for key, setting in rate.items()} == {"LI_1 ROC_POS": False}
    digital = tag('Severity="250" MinDurationPRE="100" ProgDisable="false" OperDisable="false"', "XA_1", "Digital")
    setting = read(controller(digital))["XA_1 TRIP"]
    assert (setting.enabled, setting.priority, setting.on_delay_s, setting.setpoint) == (True, "Low", 0.1, None)


def test_a_programs_tags_keep_its_name_only_where_needed_and_stop_with_it():
    programs = (
        f'<Program Name="A">{tag(ON)}</Program><Program Name="B" Disabled="true">{tag(ON)}</Program>'
        f'<Program Name="C">{tag(ON, "LI_3")}</Program>'
        '<Task InhibitTask="true"><ScheduledPrograms><ScheduledProgram Name="C"/></ScheduledPrograms></Task>'
    )
    enabled = {key: setting.enabled for key, setting in read(controller(programs)).items()}
    assert enabled == {"Program:A.LI_1 HI": True, "Program:B.LI_1 HI": False, "LI_3 HI": False}


def test_a_program_that_no_task_runs_has_no_enabled_alarm():
    export = controller(
        f'<Program Name="A">{tag(ON)}</Program><Program Name="B">{tag(ON, "LI_2")}</Program>'
        '<Tasks><Task><ScheduledPrograms><ScheduledProgram Name="A"/></ScheduledPrograms></Task></Tasks>'
    )
    assert {key: setting.enabled for key, setting in read(export).items()} == {"LI_1 HI": True, "LI_2 HI": False}
    assert read(export.replace("Content>", 'Content TargetType="Program">', 1))["LI_2 HI"].enabled is True


def test_tag_based_conditions():
    settings = read(
        controller("""<Tags><Tag Name="TK_1"><AlarmConditions>
        <AlarmCondition Name="Full" ConditionType="HI" Limit="80" OnDelay="3000" OffDelay="500" Used="true"/>
        <AlarmCondition Name="Empty" ConditionType="LO" Limit="0.0" TargetTag="LowLimit" Used="true"/>
        <AlarmCondition Name="Leak" ConditionType="TRIP" Limit="0.0" Expression="= 1" Used="false"/>
        <AlarmCondition Name="Door" ConditionType="TRIP"/>
        </AlarmConditions></Tag></Tags>""")
    )
    assert {key: (setting.setpoint, setting.enabled) for key, setting in settings.items()} == {
        "TK_1 HI": (80, True),
        "TK_1 LO": (None, True),
        "TK_1 Leak": (None, False),
        "TK_1 Door": (None, None),
    }
    assert (settings["TK_1 HI"].on_delay_s, settings["TK_1 HI"].off_delay_s) == (3, 0.5)


def test_an_export_of_one_program_is_warned_of():
    assert "only a part" in warnings_in(controller(tag(ON)).replace("Content>", 'Content TargetType="Program">', 1))


def test_entities_are_not_expanded():
    with pytest.raises(InputError, match="XML entities are not read"):
        read('<!DOCTYPE RSLogix5000Content [<!ENTITY name "LI_1">]>' + controller(tag(ON, "&name;")))


def test_deep_nesting_is_refused():
    with pytest.raises(InputError, match="limit of 100 levels"):
        read(controller("<a>" * 200))
