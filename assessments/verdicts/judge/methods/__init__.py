"""The human reliability methods, each read for one claim."""

import hrmodels
from assessments.verdicts.judge.methods.readers import READERS, Reading, read
from assessments.verdicts.judge.result import MethodFigure, Timeline
from assessments.verdicts.judge.snapshot import Snapshot

__all__ = ["READERS", "Reading", "method_figures", "read"]


def method_figures(snapshot: Snapshot, timeline: Timeline) -> tuple[MethodFigure, ...]:
    """One for each method that has its inputs."""
    return tuple(
        MethodFigure(
            name=name,
            title=hrmodels.METHODS[name].title,
            operator_pfd=reading.operator_pfd,
            governs=name in snapshot.policy.limits.governing_methods,
            version=reading.result.version,
            standing=reading.result.standing,
            working=(*reading.cautions, *reading.result.working, *reading.closing),
            cautions=reading.cautions,
        )
        for name in READERS
        if (reading := read(name, snapshot, timeline))
    )
