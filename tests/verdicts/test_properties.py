from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from alarmreg.safety.questions import QUESTIONS
from assessments.verdicts.judge import Snapshot, judge
from tests.verdicts.strategies import many_claims, snapshots

RANK = {"not_credited": 0, "incomplete": 0, "reduced": 1, "credited": 2}
NO_DEFAULT = [
    *("process_safety_time_min", "action_time_min", "dead_time_min"),
    *("alarm_pfd", "response_pfd", "proof_tested_on", "proof_test_interval_months"),
]
fractions = st.floats(0, 1)


def assert_no_worse(better, worse):
    better, worse = judge(better), judge(worse)
    assert better.supported_pfd <= worse.supported_pfd * (1 + 1e-12)
    assert RANK[better.outcome] >= RANK[worse.outcome]


def scaled(facts, factor, *names):
    return {name: getattr(facts, name) * factor for name in names if getattr(facts, name) is not None}


def test_the_random_claims_reach_every_outcome():
    for outcome in RANK:
        assert find(
            snapshots,
            lambda each, wanted=outcome: judge(each).outcome == wanted,
            settings=settings(many_claims, max_examples=250, phases=[Phase.generate]),
        )


@many_claims
@given(snapshots, st.floats(1, 5), fractions)
def test_more_time_never_makes_a_verdict_worse(snapshot, longer, shorter):
    claim = snapshot.claim
    changes = scaled(claim, longer, "process_safety_time_min")
    changes |= scaled(claim, shorter, "action_time_min", "dead_time_min", "sensor_delay_min")
    assert_no_worse(snapshot.but(claim=claim.but(**changes)), snapshot)


@many_claims
@given(snapshots, fractions)
def test_better_hardware_never_makes_a_verdict_worse(snapshot, factor):
    claim = snapshot.claim.but(**scaled(snapshot.claim, factor, "alarm_pfd", "response_pfd"))
    assert_no_worse(snapshot.but(claim=claim), snapshot)


@many_claims
@given(snapshots.filter(lambda each: each.console.window), fractions)
def test_a_calmer_console_never_makes_a_verdict_worse(snapshot, factor):
    window, conduct = snapshot.console.window, snapshot.conduct
    figures = window.figures.model_copy(update=scaled(window.figures, factor, "per_hour", "flood_time_pct"))
    calmer = snapshot.but(
        console=snapshot.console.but(window=window.model_copy(update={"figures": figures})),
        conduct=conduct.model_copy(
            update={"annunciations": int(conduct.annunciations * factor), **scaled(conduct, factor, "hidden_share")}
        ),
    )
    assert_no_worse(calmer, snapshot)


@many_claims
@given(snapshots, st.sampled_from(list(QUESTIONS)))
def test_blanking_an_answer_never_makes_a_claim_credited(snapshot, name):
    blanked = snapshot.but(claim=snapshot.claim.but(answers={**snapshot.claim.answers, name: None}))
    assert_no_worse(snapshot, blanked)


@many_claims
@given(snapshots, st.sampled_from(NO_DEFAULT))
def test_a_claim_with_a_blank_figure_has_no_credit(snapshot, name):
    assert judge(snapshot.but(claim=snapshot.claim.but(**{name: None}))).supported_pfd == 1


@many_claims
@given(snapshots)
def test_a_verdict_says_why_unless_it_is_credited(snapshot):
    verdict = judge(snapshot)
    assert bool(verdict.reasons) == (verdict.outcome != "credited")


@many_claims
@given(snapshots)
def test_a_stored_snapshot_gives_the_same_verdict(snapshot):
    assert judge(Snapshot.model_validate_json(snapshot.model_dump_json())) == judge(snapshot)
