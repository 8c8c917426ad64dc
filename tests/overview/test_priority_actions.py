"""Claims that fail for one reason are one action, and the action that restores most comes first."""

import pytest

from assessments.verdicts.judge import judge
from assessments.verdicts.obstacles import LostCredit, Obstacle, lost_credit
from assessments.verdicts.priority_actions import rank
from tests.factories import approved, make_alarm, make_claim, work
from tests.verdicts.snapshots import snapshot, window


def loss(orders, *reasons):
    return LostCredit(orders_of_magnitude=orders, obstacles=[Obstacle(reason=reason) for reason in reasons])


def test_a_credit_counts_as_back_only_with_its_last_obstacle():
    losses = {1: loss(1, "a", "b"), 2: loss(1, "a", "b"), 3: loss(1, "a"), 4: loss(1.5, "c")}
    actions = rank(losses, dict.fromkeys(losses, 0))
    # a: ½ + ½ + 1. Then b has both of its claims to itself, and so comes before c.
    found = [(action.obstacle.key, action.orders_of_magnitude, action.restored_ids) for action in actions]
    assert found == [("a", 2, [3]), ("b", 2, [1, 2]), ("c", 1.5, [4])]


@pytest.mark.parametrize(
    ("given", "keys", "orders"),
    [
        (snapshot(console={"window": window(per_hour=30)}), ["performance_adequate:Tanks"], 0.69897),
        (snapshot(console={"window": window(per_hour=70)}), ["performance_adequate:Tanks"], 1),
        (snapshot(answers={"clear": None, "trained": None}), ["open_questions"], 1),
        (snapshot(dead_time_min=None), ["missing_inputs"], 1),
        (snapshot(conduct={"hidden_share": 0.1347}), ["availability"], 0.30103),
        (snapshot(proof_tested_on=None, alarm_pfd=0.2), ["proof_test", "response"], 1),
    ],
)
def test_a_verdict_names_its_obstacles_and_what_it_has_lost(given, keys, orders):
    lost = lost_credit(given, judge(given))
    assert [obstacle.key for obstacle in lost.obstacles] == keys
    assert lost.orders_of_magnitude == pytest.approx(orders, abs=1e-3)


def test_the_overview_leads_with_one_line_for_claims_that_fail_alike(claim, facilitator, approver, console, pages, api):
    untested = []
    for number in range(2, 7):
        alarm = make_alarm(facilitator, console, f"LAH-{number}", approver=approver)
        lacks = {"clear": None} if number == 6 else {"proof_tested_on": None}
        untested.append(make_claim(facilitator, alarm, f"S-{number}", approver=approver, **lacks))
    unanswered = untested.pop()
    work()

    client = api(facilitator)
    actions = client.get("/api/v1/sites/works/priority-actions/").json()["results"]
    assert [(action["key"], action["restored_claims"]) for action in actions] == [
        ("proof_test", [one.pk for one in untested]),
        ("open_questions", [unanswered.pk]),
    ]
    assert client.get("/api/v1/sites/works/verdicts/?action=proof_test").json()["count"] == 4
    page = pages(facilitator).get("/sites/works/").text
    assert page.index("1. Proof test, and record the result") < page.index("Credit lost or not shown")
    assert "4 of 4" in page

    client.patch(f"/api/v1/sites/works/claims/{unanswered.pk}/", {"revision": 1, "clear": True}, format="json")
    unanswered.refresh_from_db()
    approved(approver, unanswered)
    work()
    assert "Answer the remaining questions" not in pages(facilitator).get("/sites/works/").text
