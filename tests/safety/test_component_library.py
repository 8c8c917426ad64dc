import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.core.services.revisions import revise
from alarmreg.safety.component_library import add_generic_components, save_component
from tests.factories import approved, judged, standing


@pytest.fixture
def build(claim, facilitator, approver):
    def from_components(*alarm, **values):
        values = {"alarm_pfd": None, "alarm_components": list(alarm), **values}
        return approved(approver, revise(facilitator, claim, values=values, seen=1))

    return from_components


def test_the_generic_values_give_stauffer_and_clarkes_control_system_figures(build, approver):
    add_generic_components(approver)
    alarm = ["Generic pressure sensor", "generic logic solver", "Generic operator station"]
    budget = judged(build(*alarm, response_pfd=None, response_components=["Generic solenoid valve"])).budget
    assert (budget.alarm_pfd, budget.response_pfd) == pytest.approx((1.83e-2, 2.71e-2), rel=0.005)


@pytest.mark.parametrize(("months", "rate_pfd", "stated_pfd"), [(6, 0.025, 0.01), (12, 0.05, 0.01), (24, 0.1, 0.02)])
def test_components_are_worked_out_at_the_claims_interval(build, approver, months, rate_pfd, stated_pfd):
    save_component(approver, name="Loop", failures_per_year=0.1)
    save_component(approver, name="Display", pfd=0.01, test_interval_months=12)
    assert judged(build("Loop", "Display", proof_test_interval_months=months)).budget.alarm_pfd == pytest.approx(
        rate_pfd + stated_pfd
    )


def test_changing_a_component_has_its_claims_judged_again(build, approver):
    gauge = save_component(approver, name="Gauge", pfd=0.01)
    claim = build("Gauge")
    assert judged(claim).outcome == "credited"
    save_component(approver, gauge, pfd=0.09)
    assert standing(claim).staleness == "approver changed the component Gauge"
    assert judged(claim).outcome == "reduced"


def test_a_claim_takes_only_known_components_and_no_typed_figure_beside_them(build, approver):
    with pytest.raises(ValidationError, match="no component 'Gauge'"):
        build("Gauge")
    save_component(approver, name="Gauge", pfd=0.01)
    with pytest.raises(ValidationError, match="not both"):
        build("Gauge", alarm_pfd=0.01)


def test_the_library_takes_an_approver_and_one_figure(facilitator, approver):
    with pytest.raises(PermissionDenied):
        save_component(facilitator, name="Gauge", pfd=0.01)
    with pytest.raises(ValidationError, match="either a PFD or a failure rate"):
        save_component(approver, name="Gauge")
