"""A check is one function: the outcome, the reasons, the remedies and staleness all follow from it."""

import pytest

from assessments.verdicts import judge as judging
from assessments.verdicts.judge.rules import Finding, Rule
from assessments.verdicts.remedies import remedies
from tests.verdicts.snapshots import snapshot


@pytest.mark.parametrize(("kind", "outcome"), [("gate", "not_credited"), ("cap", "reduced")])
def test_a_check_without_a_mend_is_its_own_remedy(monkeypatch, kind, outcome):
    added = Rule("audible", kind, "Audible", "Test", lambda *_: Finding("fail", "Repair the horn."), __name__)
    monkeypatch.setattr(judging, "IN_ORDER", [*judging.IN_ORDER, added])
    verdict = judging.judge(snapshot())
    assert (verdict.outcome, verdict.reasons) == (outcome, ("Repair the horn.",))
    offered = remedies(snapshot())
    assert [remedy.id for remedy in offered] == ["first" if kind == "gate" else "claim"]
    assert kind == "cap" or [step.text for step in offered[0].steps] == ["Repair the horn."]
