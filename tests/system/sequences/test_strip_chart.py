"""How a verdict's modes are shown. The reactor runs for the first 15 hours of each day from 21 to 30 March."""

from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.core.management import call_command

from assessments.verdicts.models import Standing
from assessments.verdicts.strip_series import strip_chart
from tests.fixture_cache import built_once
from tests.system.sequences.batch_works import DAY, HOUR, BatchWorks, cycles, mode
from tests.system.sequences.works import routine, row

START = datetime(2026, 3, 21, tzinfo=UTC)
NOW = START + 10 * DAY - timedelta(seconds=1)
LATE = timedelta(minutes=6)
LABEL = "6 min late, 2026-03-22 00:00"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(NOW + timedelta(seconds=1), tick=False) as traveller:
        yield traveller


@pytest.fixture
@built_once
def works(facilitator, approver, admin):
    """The mode is unknown for the 20 days before, and the second batch's alarm is released six minutes late."""
    works = BatchWorks(facilitator, approver, admin)
    first_two = cycles(START, 2, late=LATE)
    rest = [row(START + 2 * DAY, "unsuppress"), *cycles(START + 2 * DAY, 8)]
    works.journal(*routine(START - 20 * DAY, NOW), *first_two, *rest)
    works.verdict()
    return works


def causes(works):
    works.verdict()
    return works.facilitator.get(f"verdicts/{works.claim}/history/")["results"][0]["causes"]


def test_the_lanes_tell_the_modes_the_unknown_and_what_is_counted(works):
    chart = strip_chart(Standing.objects.get().inputs)
    kinds = {lane.label: {bar.kind for bar in lane.bars} for lane in chart.lanes}
    assert kinds == {
        "Running": {"exposed"},
        "Idle": {"not_exposed"},
        "Mode unknown": {"unknown"},
        "Alarm unavailable": {"counted", "not_counted"},
    }
    assert [bar.span for bar in chart.lanes[-1].bars if bar.kind == "counted"] == [(START + DAY, START + DAY + LATE)]
    assert [chart.release_label(release) for release in chart.late] == [LABEL]


def test_no_mode_is_drawn_where_there_is_no_journal(works, clock):
    clock.shift(3 * DAY)
    works.journal(*routine(NOW + 2 * DAY, NOW + 3 * DAY))
    works.verdict()
    lanes = {lane.label: lane.bars for lane in strip_chart(Standing.objects.get().inputs).lanes}
    [gap] = lanes.pop("No journal")
    middle = NOW + DAY
    assert gap.span.start < middle < gap.span.end
    del lanes["Alarm unavailable"]
    assert not any(bar.span.start < middle < bar.span.end for bars in lanes.values() for bar in bars)


def test_the_page_rest_and_the_pdf_give_what_it_takes_to_work_the_share_again(works, pages, auditor, tmp_path, capsys):
    working = "0.1 hours unavailable / 630 hours exposed = 0.00015873"  # 20 days unknown and 10 runs of 15 hours
    modes = works.verdict()["modes"]
    assert (modes["exposure"]["unavailable_h"], modes["exposure"]["exposed_h"]) == pytest.approx((0.1, 630))
    assert (modes["suppressed_in_modes"], modes["scenario_modes"]) == (["Idle"], ["Running"])
    assert (modes["unit"]["longest_stay_days"], modes["mode_independent"]) == (7, True)

    browser = pages(auditor)
    pdf = works.audit()
    for text in (browser.get(f"/sites/works/claims/{works.claim}/").text, pdf.text):
        assert working in text
        assert LABEL in text
        assert "It is suppressed in Idle." in text
    for text in (browser.get("/sites/works/").text, pdf.pages[0]):
        assert "The credit of LAH-101 HI rests on the operating modes of R-1." in text
        assert "Taken on trust" not in text

    (tmp_path / "audit.pdf").write_bytes(pdf.content)
    call_command("verify", tmp_path / "audit.pdf")
    assert "all as reported" in capsys.readouterr().out


def test_a_claim_without_modes_shows_none(claim, pages, api, auditor):
    assert "Process unit" not in pages(auditor).get(claim.get_absolute_url()).text
    assert api(auditor, "read").get(f"/api/v1/sites/works/verdicts/{claim.pk}/").json()["modes"] is None


def test_the_history_names_a_change_of_the_mode(works, clock):
    clock.shift(2 * HOUR)
    works.journal(*routine(NOW, NOW + HOUR), mode(NOW + HOUR / 2, "Running"))
    assert "The mode of R-1 changed from Idle to Running." in causes(works)


def test_the_history_names_a_change_of_the_unit_and_of_the_design(works):
    works.change("units", works.unit, longest_stay_days=0.25)
    assert "Revision 2 of the unit was approved by approver: longest stay (days) from 7 to 0.25." in causes(works)
    works.change("alarms", works.alarm, suppressed_in_modes=["Idle", "Running"])
    assert "suppressed in modes from Idle to Idle; Running" in causes(works)[0]
