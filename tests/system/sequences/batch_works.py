"""The invented plant with a batch reactor, R-1, whose alarm LAH-101 is suppressed by design while it is idle."""

from datetime import timedelta

from alarmreg.core.services import approval
from alarmreg.modes.services import create_unit
from tests.system.sequences.works import Works, ago, routine, row

UNIT = "R-1"
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
DESIGN = {"mode_unit": UNIT, "suppressed_in_modes": ["Idle"]}


def mode(time, name):
    return row(time, "operating_mode", UNIT, name)


def cycles(start, count, *, running=15 * HOUR, every=DAY, late=timedelta(), words=("suppress", "unsuppress")):
    """Each cycle runs and then idles. The last is left idle, with the alarm suppressed."""
    rows = []
    for number in range(count):
        began = start + number * every
        rows += [mode(began, "Running"), mode(began + running, "Idle"), row(began + running, words[0])]
        if number:
            rows.append(row(began + late, words[1]))
    return rows


def step(time, value):
    return row(time, "change", "R1_STEP", "PV", value=value)


def switched_off(start, end, *tags):
    rows = []
    for tag in tags:
        rows += [row(start, "out_of_service", tag, "*"), row(end, "in_service", tag, "*")]
    return rows


def batches(*tags, signal=True):
    """Ten days. Each runs for 15 hours, and then idles with the tags disabled. The fourth release is an hour late."""
    first = ago(days=10, hours=2)
    rows = [step(first, 10)] if signal else []
    for number in range(10):
        idle = first + number * DAY + 15 * HOUR
        running = idle + 9 * HOUR
        rows += [step(idle, 0), step(running, 10)] if signal else []
        rows += switched_off(idle + timedelta(seconds=2), running + (HOUR if number == 3 else timedelta()), *tags)
    return rows


class BatchWorks(Works):
    """It has no journal yet."""

    def __init__(self, facilitator, approver, admin, *, unit=(), alarm=(), claim=(), scenario_modes=("Running",)):
        values = {"modes": ["Running", "Idle", "Startup"], **dict(unit)}
        made = create_unit(facilitator, name=UNIT, values=values)
        self.unit = approval.approve(approver, made, seen=1).pk
        alarm = {**DESIGN, **dict(alarm)}
        claim = {"mode_independent": True, **dict(claim)}
        super().__init__(facilitator, approver, admin, journal=False, alarm=alarm, claim=claim)
        self.change("scenarios", self.scenario, scenario_modes=list(scenario_modes), description="Overfill")

    def month(self, *rows, days=31):
        self.journal(*routine(ago(days=days), ago()), *rows)

    def share(self):
        return self.verdict()["budget"]["hidden_share"]

    def rule_on_the_mode(self, name, start):
        ruling = {"kind": "mode", "console": "Tanks", "unit": self.unit, "mode": name, "reason": "The batch record"}
        self.approver.post("rulings/", **ruling, start=start.isoformat())
