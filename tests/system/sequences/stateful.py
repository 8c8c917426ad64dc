"""Running a stateful test: briefly and seeded, or with SEQUENCES in the environment at length and with a new seed."""

import os

from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test


def run_sequences(make_machine, usual_count):
    sequences = int(os.environ.get("SEQUENCES", 0))
    chosen = settings(
        max_examples=sequences or usual_count,
        stateful_step_count=25 if sequences else 12,
        derandomize=not sequences,
        phases=[Phase.generate],  # each step takes too long to shrink a sequence
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(make_machine, settings=chosen)
