import math

import pytest

from alarmreg.names import AlarmKey
from assessments.kpis.analysis import Allowance, Analysis, unauthorised
from tests.kpis.journals import DAY, HOUR, at, event, journal, span


@pytest.mark.parametrize(
    ("changes", "annunciated"),
    [
        ({0: "shelve", 2 * DAY: "unshelve"}, 0),
        ({0: "shelve", 2 * DAY + 1: "unshelve"}, 1),
        ({0: "suppress", 9 * DAY: "unsuppress"}, 0),
        ({0: "out_of_service"}, 1),
        ({0: "shelve", 2 * HOUR: "shelve", 3 * HOUR: "unshelve"}, 1),
        ({0: "shelve", 2 * HOUR: "unsuppress"}, 1),
        ({2 * HOUR: "unshelve"}, 1),
    ],
)
def test_an_alarm_leaves_the_load_only_where_the_journal_proves_it_hidden(changes, annunciated):
    figures = Analysis(journal(event(HOUR, "alarm"), *(event(*change) for change in changes.items()))).figures

    assert (figures.annunciated, figures.hidden) == (annunciated, 1 - annunciated)


def test_log_only_and_flagged_rows_are_not_annunciated():
    assert Analysis(journal(event(0, "alarm", log_only=True), event(1, "alarm", hidden=True))).figures.hidden == 2


def test_the_order_of_rows_settles_events_at_one_instant():
    kinds = ["alarm", "shelve", "alarm", "unshelve", "alarm"]

    assert Analysis(journal(*(event(0, kind) for kind in kinds))).figures.annunciated == 2


def test_an_end_after_the_range_still_counts():
    events = [event(0, "suppress"), event(DAY, "alarm"), event(5 * DAY, "unsuppress")]

    assert Analysis(journal(*events), within=span(DAY, 2 * DAY)).figures.annunciated == 0


def test_a_whole_tags_events_reach_each_of_its_conditions():
    events = [event(0, "out_of_service", condition="*"), event(1, "alarm"), event(HOUR, "in_service", condition="*")]
    analysis = Analysis(journal(*events, event(2, "alarm", "B")), registered=[AlarmKey("A", "LO")])

    assert analysis.figures.annunciated == 1
    assert analysis.hidden_states.select("condition", "duration_h").rows() == [("HI", 1), ("LO", 1)]


def test_hidden_states_say_which_of_their_ends_were_logged():
    events = [event(HOUR, "unshelve"), event(DAY, "shelve"), event(2 * DAY, "shelve")]
    analysis = Analysis(journal(*events))

    assert analysis.hidden_states.select("start", "end", "start_logged", "end_logged", "duration_h").rows() == [
        (None, at(HOUR), False, True, 1),
        (at(DAY), at(2 * DAY), True, False, 24),
        (at(2 * DAY), None, True, False, 192),
    ]
    assert analysis.shelved["start"].to_list() == [at(2 * DAY)]


def test_flagged_rows_are_listed_only_where_no_logged_state_explains_them():
    explained = [event(0, "shelve"), event(1, "alarm", hidden=True), event(HOUR, "unshelve")]
    states = Analysis(journal(*explained, event(DAY, "alarm", "B", hidden=True))).hidden_states

    assert states.select("tag", "state").sort("tag").rows() == [("A", "shelved"), ("B", "flagged")]


def test_suppression_is_unauthorised_if_it_is_not_allowed_or_lasts_too_long():
    hours = {"BRIEF": 8, "LONG": 9, "FORBIDDEN": 1}
    shelves = [one for tag in hours for one in (event(0, "shelve", tag), event(hours[tag] * HOUR, "unshelve", tag))]
    analysis = Analysis(journal(*shelves, event(0, "suppress", "DESIGNED")))

    found = unauthorised(
        analysis.hidden_states, {AlarmKey("FORBIDDEN", "HI"): Allowance()}, Allowance(8, suppressed=math.inf)
    )

    assert found.select("tag", "reason").rows() == [("FORBIDDEN", "not allowed"), ("LONG", "over its limit")]
