"""Random claims, most of them near the line between credited and not."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from alarmreg.safety.questions import GATES, SAFETY_RELATED
from tests.selection import sample_size
from tests.verdicts.snapshots import snapshot, window

many_claims = settings(max_examples=sample_size(250), suppress_health_check=list(HealthCheck))


def mostly(usual, otherwise):
    return st.integers(0, 9).flatmap(lambda roll: otherwise if roll == 9 else usual)


def or_blank(values):
    return mostly(values, st.none())


spar_h = st.fixed_dictionaries(
    {},
    optional={
        "stress": st.sampled_from(["high", "extreme"]),
        "procedures": st.just("poor"),
        "ergonomics": st.just("good"),
    },
)

snapshots = st.builds(
    snapshot,
    claimed_pfd=st.sampled_from([0.1, 0.1, 0.1, 0.005, 0.05, 0.25, 0.5, 1]),
    process_safety_time_min=or_blank(st.floats(0, 40) | st.floats(15, 120)),
    action_time_min=or_blank(st.floats(0, 8)),
    sensor_delay_min=st.none() | st.floats(0, 2),
    dead_time_min=or_blank(st.floats(0, 10)),
    t99_min=st.none() | st.floats(2, 40),
    alarm_pfd=or_blank(mostly(st.floats(0, 0.04), st.floats(0, 1))),
    response_pfd=or_blank(st.floats(0, 0.04)),
    worksheets=st.just({}) | spar_h.map(lambda levels: {"spar-h": {"inputs": {"diagnosis": levels}}}),
    answers=st.builds(
        lambda safety_related, odd: dict.fromkeys(SAFETY_RELATED, safety_related) | odd,
        st.booleans(),
        mostly(
            st.just({}),
            st.dictionaries(st.sampled_from([*GATES, *SAFETY_RELATED]), st.sampled_from([None, False]), max_size=2),
        ),
    ),
    alarm=st.fixed_dictionaries(
        {"priority": st.sampled_from(["High", "Critical"]), "on_delay_s": st.none() | st.floats(0, 120)}
    ),
    conduct=mostly(
        st.just({}), st.fixed_dictionaries({"annunciations": st.integers(0, 20), "hidden_share": st.floats(0, 0.3)})
    ),
    console=st.fixed_dictionaries(
        {
            "window": or_blank(
                st.builds(
                    window,
                    days=mostly(st.just(30), st.floats(0.5, 30)),
                    per_hour=mostly(st.floats(0, 14), st.floats(0, 90)),
                    flood_time_pct=st.floats(0, 1.2),
                )
            )
        }
    ),
)
