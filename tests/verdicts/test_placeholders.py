"""What stands in for an unknown never counts as good."""

import pytest

from assessments.verdicts.judge import judge
from assessments.verdicts.judge.snapshot import CompetingClaim
from assessments.verdicts.remedies import remedies
from tests.verdicts.snapshots import snapshot

RIVAL = CompetingClaim(
    label="PAH-2", tag="PAH-2", claimed_pfd=0.05, equipment=("PT-2",), responder="Field", in_bpcs=False
)


@pytest.mark.parametrize(
    ("equipment", "responder", "outcome"),
    [
        (["LT-1"], "Board", "credited"),
        (["TBD"], "Board", "not_credited"),
        (["LT-1", "?"], "Board", "not_credited"),
        (["LT-1"], "n/a", "not_credited"),
    ],
)
def test_a_second_alarm_counts_only_with_its_equipment_and_responder_named(equipment, responder, outcome):
    assert judge(snapshot(equipment=equipment, responder=responder).but(rivals=(RIVAL,))).outcome == outcome


@pytest.mark.parametrize("priority", ["TBD", "None", "Disabled", "NOACTION", "-"])
def test_a_priority_that_stands_for_none_leaves_the_claim_incomplete(priority):
    doubtful = snapshot(alarm={"priority": priority})
    assert judge(doubtful).outcome == "incomplete"
    assert "Give it one that annunciates" in remedies(doubtful)[0].sentence


def test_a_priority_of_the_sites_own_naming_is_no_doubt():
    assert judge(snapshot(alarm={"priority": "P2"})).outcome == "credited"


@pytest.mark.parametrize("text", ["(TBD)", "To be confirmed.", "???", "n/a", "t.b.c."])
def test_a_placeholder_is_no_response(text):
    unwritten = snapshot(alarm={"response": text})
    assert judge(unwritten).check("documented").status == "missing"
    assert "Write down the alarm's response" in remedies(unwritten)[0].sentence
