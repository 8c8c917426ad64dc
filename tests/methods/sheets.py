"""A filled worksheet for each method, and random ones."""

from hypothesis import strategies as st

import hrmodels
from alarmreg.drills.progress import DrillFacts
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.methods import READERS
from tests.verdicts.strategies import snapshots

CUES = [{"name": "Level", "presented_min": 0, "median_progress_min": 2}, {"name": "Sump", "presented_min": 9}]
SCREEN = {"diagnosis": "simple", "several_people": False, "feedback": True, "left_unattended": False}
INPUTS = {
    "human-factors-time": {
        "alarm_count": 6,
        "noticing": {"distance_s": 90},
        "diagnosis_delay_s": 260,
        "hesitancy": True,
    },
    "process-safety-time": {"setpoint": 80, "limit": 95, "rate_per_min": 0.7},
    "spar-h": {"diagnosis": {"stress": "high", "procedures": "poor"}},
    "therp-response": {"curve": "k-hra"},
    "critical-cue": {"sigma": 0.57, "cues": CUES},
    "hcr": {"median_min": 5, "behaviour": "rule"},
    "hcr-ore": {"median_min": 23, "sigma": 0.57},
    "expert-screen": SCREEN,
    "practice-adjusted": {
        "practices_per_year": 2,
        "factors": {"fitness": "slight_fatigue", "communication": "no_standard"},
    },
    "response-category": {"ample_indication": True, "always_attended": True, "drilled": False},
    "heart": {"task": "F", "conditions": [{"condition": "short_of_time", "proportion": 0.4}]},
    "cream": {"simultaneous_goals": "reducing", "time_of_day": "reducing"},
    "slim": dict(hrmodels.METHODS["slim"].example),
    "time-sufficiency": {"required_min": 23, "required_sigma": 0.4, "available_sigma": 0.3},
    "multipliers": {"ratings": hrmodels.METHODS["multipliers"].example["ratings"]},
    "influence-diagram": dict(hrmodels.METHODS["influence-diagram"].example),
}
SITE_TABLE = {key: hrmodels.METHODS["multipliers"].example[key] for key in ("source", "nominal_hep", "levels")}


def sheets(*names):
    return {name: {"inputs": INPUTS[name]} for name in names}


def drills(done, failed, practices_per_year=0):
    return DrillFacts(
        plan="A",
        ends_on="2026-12-31",
        planned=131,
        reject_at_with_stress=4,
        done=done,
        failed=failed,
        practices_per_year=practices_per_year,
    )


def ratings(model, most=4):
    """A few of the model's choices, at any level."""
    choices = [(name, level) for name, field in model.model_fields.items() for level in hrmodels.levels_of(field)]
    return st.lists(st.sampled_from(choices), max_size=most).map(dict)


minutes = st.floats(0.1, 30)
random_inputs = st.fixed_dictionaries(
    {},
    optional={
        "spar-h": st.fixed_dictionaries(
            {"diagnosis": ratings(hrmodels.DiagnosisFactors), "action": ratings(hrmodels.ActionFactors)}
        ),
        "therp-response": ratings(hrmodels.METHODS["therp-response"].input_model),
        "critical-cue": st.builds(
            lambda progress, later: {
                "sigma": 0.34,
                "cues": [CUES[0] | {"median_progress_min": progress}, CUES[1] | {"presented_min": later}],
            },
            minutes,
            minutes,
        ),
        "hcr": st.builds(
            lambda rated, median: {"behaviour": "rule", "median_min": median, **rated},
            ratings(hrmodels.METHODS["hcr"].input_model),
            minutes,
        ),
        "hcr-ore": st.fixed_dictionaries({"median_min": minutes, "sigma": st.floats(0.1, 1)}),
        "practice-adjusted": st.fixed_dictionaries(
            {"factors": ratings(hrmodels.PracticeFactors), "practices_per_year": st.floats(1, 50)}
        ),
        "cream": ratings(hrmodels.METHODS["cream"].input_model, 8),
        "time-sufficiency": st.fixed_dictionaries(
            {"required_min": minutes, "required_sigma": st.floats(0.1, 1), "available_sigma": st.floats(0, 1)}
        ),
        "multipliers": st.sampled_from(["Too short", "Enough", "Ample"]).map(
            lambda level: {"ratings": [{"factor": "Time", "level": level}, {"factor": "Workload", "level": "Usual"}]}
        ),
        **{
            name: st.just(INPUTS[name])
            for name in ("expert-screen", "response-category", "heart", "slim", "influence-diagram")
        },
    },
)


@st.composite
def with_any_methods(draw):
    """A random claim, with random worksheets, at a site where any methods govern."""
    content, inputs = draw(snapshots).model_dump(), draw(random_inputs)
    content["claim"]["worksheets"] = {name: {"inputs": each} for name, each in inputs.items()}
    content["drills"] = draw(st.none() | st.builds(drills, st.integers(4, 200), st.integers(0, 4), st.floats(0, 9)))
    governing = st.lists(st.sampled_from([*inputs, *inputs, *READERS]), min_size=1, max_size=3, unique=True)
    content["policy"]["limits"]["governing_methods"] = draw(governing)
    content["policy"]["control_room"]["interface"] = draw(st.sampled_from([None, None, "poor", "good"]))
    content["policy"]["multipliers"] = draw(st.sampled_from([SITE_TABLE, SITE_TABLE, SITE_TABLE, {}]))
    return Snapshot.model_validate(content)
