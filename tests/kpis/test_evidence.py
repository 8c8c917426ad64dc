import pytest

from alarmreg.names import AlarmKey
from assessments.kpis.results import AlarmStats, Closure, ConsoleMeasurement, Exclusion
from tests.kpis.journals import DAY, HOUR, at, episode, event, journal, span
from tests.verdicts.measured import MeasuredJournal

A = AlarmKey("A", "HI")


def evidence(*events, days=100, coverage=None, until=200 * DAY, **rulings):
    return MeasuredJournal(journal(*events, days=days, coverage=coverage), until=at(until), **rulings)


def conduct(*events, **options):
    return evidence(*events, **options).conduct(A)


def test_the_window_is_the_last_thirty_covered_days():
    window = evidence(coverage=[span(0, 50 * DAY), span(60 * DAY, 80 * DAY)]).window

    assert (window.start, window.end, window.covered_days) == (at(40 * DAY), at(80 * DAY), 30)


def test_the_window_reaches_back_ninety_days_at_most():
    window = evidence(coverage=[span(0, 15 * DAY), span(90 * DAY, 100 * DAY)]).window

    assert (window.start, window.covered_days) == (at(10 * DAY), 15)


def test_later_events_and_coverage_are_ignored():
    seen = evidence(event(DAY, "shelve"), event(10 * DAY, "unshelve"), until=10 * DAY)

    assert (seen.window.end, seen.conduct(A).hidden_state) == (at(10 * DAY), "shelved")


def test_before_any_coverage_there_is_no_evidence():
    seen = evidence(event(DAY, "alarm"), until=0)

    assert (seen.measurement, seen.alarms()) == (ConsoleMeasurement(), set())


def test_a_state_begun_long_before_the_window_still_hides():
    assert conduct(event(0, "shelve")) == AlarmStats(hidden_share=1, hidden_state="shelved", hidden_since=at(0))


def test_overlapping_states_count_once():
    changes = {80: "shelve", 81: "suppress", 82: "unshelve", 83: "unsuppress"}

    assert conduct(*(event(day * DAY, kind) for day, kind in changes.items())).hidden_share == pytest.approx(0.1)


def test_withholding_the_start_of_a_state_does_not_shorten_it():
    assert conduct(event(85 * DAY, "in_service")).hidden_share == pytest.approx(0.5)


def test_a_flagged_row_hides_the_alarm_between_its_plain_activations():
    events = [event(80 * DAY, "alarm"), event(81 * DAY, "alarm", hidden=True)]

    assert conduct(*events).hidden_state == "suppressed"
    assert conduct(*events, event(83 * DAY, "alarm")) == AlarmStats(annunciations=2, hidden_share=0.1)


def test_an_end_that_is_still_flagged_leaves_the_alarm_hidden():
    shelved = event(0, "shelve", hidden=True)

    assert conduct(shelved, event(HOUR, "unshelve")).hidden_state is None
    assert conduct(shelved, event(HOUR, "unshelve", hidden=True)).hidden_state == "suppressed"


def test_a_disabled_tag_hides_a_condition_that_the_journal_never_names():
    assert conduct(event(97 * DAY, "out_of_service", condition="*")).hidden_state == "out_of_service"


def test_the_last_activation_counts_however_old():
    assert conduct(event(0, "alarm"), event(1, "alarm", log_only=True)).last_activation_log_only
    assert not conduct(event(0, "alarm", log_only=True), event(1, "alarm")).last_activation_log_only


def test_excluding_a_consoles_turnaround_moves_the_window_back():
    seen = evidence(*episode(95 * DAY, 1), exclusions=[Exclusion(span(90 * DAY, 98 * DAY))])

    assert (seen.window.start, seen.window.figures.annunciated, seen.conduct(A)) == (at(62 * DAY), 0, AlarmStats())


def test_excluding_an_alarms_proof_test_leaves_the_console_and_other_alarms_alone():
    test = Exclusion(span(95 * DAY, 95 * DAY + 60), A)
    seen = evidence(*episode(95 * DAY, 1), *episode(95 * DAY, 1, "B"), exclusions=[test])

    assert seen.window.figures.annunciated == 2
    assert seen.conduct(A) == AlarmStats()
    assert seen.measurement.alarms == {AlarmKey("B", "HI"): AlarmStats(annunciations=1, times_fleeting=1)}


@pytest.mark.parametrize("alarm", [A, None])
@pytest.mark.parametrize("start", [0, 90 * DAY])
def test_no_exclusion_puts_an_alarm_back_in_service(alarm, start):
    exclusions = [Exclusion(span(start, 100 * DAY), alarm)]

    assert conduct(event(95 * DAY, "shelve"), exclusions=exclusions).hidden_state == "shelved"


def test_a_closure_ends_a_state_whose_end_was_lost():
    assert conduct(event(80 * DAY, "shelve"), closures=[Closure(at(83 * DAY), A)]) == AlarmStats(hidden_share=0.1)


@pytest.mark.parametrize("closed", [DAY - HOUR, DAY, 200 * DAY])
def test_a_closure_from_before_the_state_or_after_the_date_ends_nothing(closed):
    assert conduct(event(DAY, "shelve"), closures=[Closure(at(closed), A)]).hidden_state == "shelved"


def test_a_logged_end_outweighs_an_earlier_closure():
    events = [event(70 * DAY, "shelve"), event(85 * DAY, "unshelve")]

    assert conduct(*events, closures=[Closure(at(71 * DAY), A)]).hidden_share == pytest.approx(0.5)


def test_a_closure_for_one_condition_leaves_the_rest_of_the_tag_hidden():
    seen = evidence(event(0, "out_of_service", condition="*"), closures=[Closure(at(DAY), A)])

    assert (seen.conduct(A), seen.conduct(AlarmKey("A", "LO")).hidden_share) == (AlarmStats(), 1)


@pytest.mark.parametrize(("disabled", "enabled"), [("*", "HI"), ("HI", "*")])
def test_enabling_a_tag_does_not_enable_a_condition_nor_the_other_way(disabled, enabled):
    changes = event(96 * DAY, "out_of_service", condition=disabled), event(97 * DAY, "in_service", condition=enabled)
    assert conduct(*changes).hidden_state == "out_of_service"
