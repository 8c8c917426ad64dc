"""A claim that earns its credit, and ways to vary it."""

from datetime import UTC, date, datetime, timedelta

from assessments.kpis.results import AlarmStats, Kpis, Window
from assessments.verdicts.judge.snapshot import AlarmFacts, Approval, ClaimFacts, ConsoleFacts, ScenarioFacts, Snapshot
from tests.factories import ALARM, CLAIM, GATES

APPROVED = Approval(revision=1, approved=True)
JULY = datetime(2026, 7, 1, tzinfo=UTC)


def window(days=30, end=JULY, **figures):
    calm = dict.fromkeys(Kpis.model_fields.keys() - {"priority_mix"}, 0)
    calm |= {"covered_periods": round(days * 144), "per_hour": 2, **figures}
    return Window(start=end - timedelta(days=days), end=end, figures=Kpis(**calm))


def snapshot(*, alarm=(), console=(), conduct=(), answers=(), as_of=date(2026, 7, 10), limits=(), **claim):
    figures = {name: value for name, value in CLAIM.items() if name not in GATES}
    figures |= {"approval": APPROVED, "proof_tested_on": date(2026, 2, 1), **claim}
    return Snapshot(
        as_of=as_of,
        policy={"limits": dict(limits)},
        alarm=AlarmFacts(**{"tag": "LAH-1", "approval": APPROVED, **ALARM, **dict(alarm)}),
        claim=ClaimFacts(answers=dict.fromkeys(GATES, True) | dict(answers), **figures),
        scenario=ScenarioFacts(name="S-1"),
        console=ConsoleFacts(
            **{"name": "Tanks", "approved_alarms": 100, "registered_alarms": 100, "window": window(), **dict(console)}
        ),
        conduct=AlarmStats(**dict(conduct)),
    )
