"""Running a stateful test: briefly and seeded, or with SEQUENCES in the environment at length and with a new seed."""

import os

from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.selection import sample_size


def run_sequences(make_machine, usual_count):
    sequences = int(os.environ.get("SEQUENCES", 0))
    chosen = settings(
        max_examples=sequences or max(2, sample_size(usual_count)),  # the first only repeats one step
        stateful_step_count=25 if sequences else sample_size(12, one_in=3),
        derandomize=not sequences,
        phases=[Phase.generate],  # each step takes too long to shrink a sequence
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(make_machine, settings=chosen)
