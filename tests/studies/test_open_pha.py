"""The modes of an Open-PHA study."""

import json

import pytest

from tests.cases import warnings_of
from tests.factories import import_text, make_alarm

ALARM = {"ID": "a", "Safeguard": "High level", "Ipl_Tag": "LAH-1", "Is_Ipl": "true", "Pfd": "0.5", "Ipl_Credit": "1"}
RELIEF = {"ID": "b", "Safeguard": "PSV", "Is_Ipl": "true", "Pfd": "0.02", "Ipl_Credit": "2"}
ENABLING = {"Enabling_Events": [{"ID": "e", "EE_Probability": "0.5", "EE_Credit": "1"}]}
CONDITIONAL = {"Conditional_Modifiers": [{"ID": "m", "CM_Probability": "0.2", "CM_Credit": "2"}]}
CRITERIA = {"Likelihoods": [{"ID": "l", "Frequency": "1E-2"}], "Severities": [{"ID": "s", "RM_Tmel": "1E-5"}]}


def links(*ids):
    return {"Safeguard_IDs": [{"ID": each} for each in ids]}


def cause_first(**more):
    consequence = {"ID": "k", "Consequence": "Spill", "Consequence_Severity_ID": "s", **links("a", "b"), **CONDITIONAL}
    cause = {"ID": "c", "Cause": "Pump stops", "Frequency": "1", "Likelihood_ID": "l", **ENABLING, **more}
    return {"Causes": [{**cause, "Consequences": [consequence]}]}


@pytest.fixture
def load(facilitator, console):
    make_alarm(facilitator, console)

    def study(deviation, safeguards=(ALARM, RELIEF), **settings):
        nodes = [{"ID": "n", "Node_Description": "Tank", "Deviations": [{"ID": "d", **deviation}]}]
        content = {"Settings": settings, "Nodes": nodes, "Safeguards": safeguards, "Risk_Criteria": CRITERIA}
        return import_text(facilitator, json.dumps(content), "scenarios")

    return study


@pytest.mark.parametrize(
    ("enabling", "conditional", "left"),
    [(False, False, []), (True, False, [0.5]), (False, True, [0.2]), (True, True, [0.5, 0.2])],
)
def test_factors_are_left_out_while_their_column_is_hidden(load, site, enabling, conditional, left):
    switches = {"Enabling_Events": enabling, "Consequences_Children": {"Conditional_Modifiers": conditional}}
    job = load(
        cause_first(), Column_Visibility={"Nodes_Children": {"Deviations_Children": {"Causes_Children": switches}}}
    )
    assert [each["probability"] for each in site.scenarios.get().latest.modifiers] == left
    assert warnings_of(job).count("column is hidden") == 2 - len(left)


def test_a_consequence_first_study_gives_a_scenario_for_each_cause(load, site):
    causes = [
        {"ID": "c", "Cause": "Pump stops", "Frequency": "1", **links("a"), **CONDITIONAL},
        {"ID": "v", "Cause": "Valve sticks", "Frequency": "0.1", **links("b")},
    ]
    consequence = {"ID": "k", "Consequence": "Spill", "Tmel_Safety": "1E-4", "Causes": causes}
    job = load({"Consequences": [consequence]}, Analysis_Mode="ConsequenceCause")
    found = [(each["mitigated_per_year"], each["tolerable_per_year"]) for each in job.result["as_read"]]
    assert found == [pytest.approx((0.1, 1e-4)), pytest.approx((0.002, 1e-4))]
    assert (site.claims.count(), "not their sum" in warnings_of(job)) == (1, True)
    causes.reverse()
    assert load({"Consequences": [consequence]}, Analysis_Mode="ConsequenceCause").result["to_write"] == 0


def test_an_implicit_study_counts_in_credits_and_not_by_the_figures_of_its_other_mode(load, site):
    load(cause_first(), Lopa_Mode="Implicit")
    revision = site.scenarios.get().latest
    assert (revision.initiating_per_year, revision.tolerable_per_year) == (0.01, 1e-5)
    assert [each["probability"] for each in revision.modifiers] == [0.1, 0.01]
    assert [each["pfd"] for each in revision.layers] == [0.1, 0.01]
    assert site.claims.get().latest.claimed_pfd == 0.1


def test_what_an_implicit_study_cannot_mean_is_refused(load):
    assert "likelihood 'gone'" in load(cause_first(Likelihood_ID="gone"), Lopa_Mode="Implicit").error
    assert (
        "'100' is not a number of credits"
        in load(cause_first(), [ALARM, {**RELIEF, "Ipl_Credit": "100"}], Lopa_Mode="Implicit").error
    )
    assert "Settings.Lopa_Mode 'Other'" in load(cause_first(), Lopa_Mode="Other").error


def test_long_wording_is_typed_whole_and_cut_with_a_warning(load, site):
    job = load(cause_first(), [ALARM, {**RELIEF, "Safeguard": "Trip " * 50 + "by the operator"}])
    assert site.scenarios.get().latest.layers[1]["kind"] == "alarm"
    assert "cut to 200 characters" in warnings_of(job)
