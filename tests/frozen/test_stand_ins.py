"""Released functions that the product no longer calls still give their answers."""

from alarmreg.compat.verdicts import console_evidence, evidence_of
from alarmreg.names import AlarmKey
from alarmreg.register.models import policy_of
from assessments.kpis.results import AlarmStats, Closure, Exclusion
from tests.factories import calm_journal, import_events
from tests.kpis.journals import DAY, at, episode, event, journal, span


def test_console_evidence_has_the_window_and_each_alarms_availability():
    closed = AlarmKey("A", "HI")
    events = [
        event(80 * DAY, "shelve"),
        *episode(90 * DAY, 1, "B"),
        event(97 * DAY, "out_of_service", "C", condition="*"),
    ]

    evidence = console_evidence(
        journal(*events, days=100),
        until=at(200 * DAY),
        closures=[Closure(at(83 * DAY), closed)],
        exclusions=[Exclusion(span(89 * DAY, 91 * DAY), AlarmKey("B", "HI"))],
    )

    assert (evidence.window.start, evidence.window.figures.annunciated) == (at(70 * DAY), 1)
    assert evidence.conduct(closed) == AlarmStats(hidden_share=3 / 30)
    assert evidence.conduct(AlarmKey("B", "HI")) == AlarmStats()
    assert evidence.conduct(AlarmKey("C", "NEVER LOGGED")).hidden_state == "out_of_service"


def test_evidence_of_reads_a_stored_journal(site, facilitator, console):
    import_events(
        facilitator, console, calm_journal((50, "LAH-2", "alarm"), (49, "LAH-2", "return"), (5, "LAH-1", "shelve"))
    )

    evidence = evidence_of(console, policy_of(site), site.today(), [])

    assert evidence.window.figures.annunciated == 1
    assert evidence.conduct(policy_of(site).key("LAH-1", "HI")).hidden_state == "shelved"
