"""The human reliability methods, each read for one claim."""

import hrmodels
from assessments.verdicts.judge.methods.readers import READERS, MethodReading, read
from assessments.verdicts.judge.result import MethodResult, Timeline
from assessments.verdicts.judge.snapshot import Snapshot

__all__ = ["READERS", "MethodReading", "method_results", "read"]


def method_results(snapshot: Snapshot, timeline: Timeline) -> tuple[MethodResult, ...]:
    """One for each method that has its inputs."""
    results = []
    for name in READERS:
        reading = read(name, snapshot, timeline)
        if reading is None:
            continue
        result = MethodResult(
            name=name,
            title=hrmodels.METHODS[name].title,
            operator_pfd=reading.operator_pfd,
            governs=name in snapshot.policy.limits.governing_methods,
            version=reading.result.version,
            standing=reading.result.standing,
            working=(*reading.cautions, *reading.result.working, *reading.closing),
            cautions=reading.cautions,
        )
        results.append(result)
    return tuple(results)
