"""Journal rows that may be a claimed alarm's count against it."""

import pytest

from alarmreg.core.services.sites import save_console
from tests.factories import calm_journal, import_events, judged, make_alarm, make_claim


def test_rows_without_a_condition_count_for_the_tags_alarm(claim, facilitator, console):
    import_events(
        facilitator, console, calm_journal((3, "LAH-1", "alarm"), (2, "LAH-1", "shelve")).replace(",HI,", ",,")
    )
    verdict = judged(claim)
    assert (verdict.check("in_service").status, verdict.check("rationalized").status) == ("fail", "pass")


def test_an_unregistered_condition_of_the_tag_is_pointed_out(claim, facilitator, console):
    import_events(
        facilitator, console, calm_journal((3, "LAH-1", "alarm"), (2, "LAH-1", "return")).replace(",HI,", ",TOP,")
    )
    assert "this tag as TOP" in judged(claim).check("journal_complete").message


def test_a_state_logged_under_another_console_counts(claim, facilitator):
    import_events(
        facilitator, save_console(facilitator, name="Other"), calm_journal((2, "LAH-1", "out_of_service"), tag="X")
    )
    assert judged(claim).check("in_service").status == "fail"


def test_a_doubt_under_another_console_counts(claim, facilitator):
    header, *rows = calm_journal((2, "LAH-1", "change"), tag="X").splitlines()
    described = [f"{row},{'Alarm disabled by engineer' if 'LAH-1' in row else ''}" for row in rows]
    import_events(
        facilitator, save_console(facilitator, name="Other"), "\n".join([f"{header},description", *described])
    )
    assert judged(claim).check("in_service").status == "missing"


@pytest.mark.parametrize("tag", ["LAH-1.DACA", "Unit1/LAH-1/PV"])
def test_the_tag_in_a_path_or_with_a_block_suffix_counts(claim, facilitator, console, tag):
    import_events(facilitator, console, calm_journal((2, tag, "shelve")))
    assert judged(claim).check("in_service").status == "fail"


@pytest.mark.parametrize(("condition", "status"), [("PAH", "missing"), ("LO", "pass")])
def test_a_tag_left_hidden_under_a_name_that_may_be_the_alarms_is_a_doubt(
    facilitator, approver, console, condition, status
):
    alarm = make_alarm(facilitator, console, "PT-7", approver=approver, condition=condition)
    import_events(facilitator, console, calm_journal((2, "PT-7", "shelve")))
    assert judged(make_claim(facilitator, alarm, approver=approver)).check("in_service").status == status
