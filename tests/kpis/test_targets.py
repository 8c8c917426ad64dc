import pytest

from alarmreg.register.policy import Policy
from alarmreg.register.thresholds import Targets, Thresholds
from assessments.kpis.analysis import Analysis, compare_with_targets, priority_shares
from assessments.kpis.analysis.definitions import COMPARISON_OF, eemua_average, eemua_upset
from assessments.verdicts.judge.caps import KPI_PHRASES
from tests.kpis.journals import DAY, event, journal, span

USUAL = Thresholds()


def read(figures, thresholds=USUAL):
    return {one.key: one for one in compare_with_targets(figures, Targets(), thresholds)}


def quiet(**changes):
    return Analysis(journal(event(0, "alarm"))).figures.model_copy(update=changes)


@pytest.mark.parametrize(
    ("key", "value", "status"),
    [
        ("per_hour", 12, "pass"),
        ("per_hour", 12.01, "fail"),
        ("flood_time_pct", 0.99, "pass"),
        ("flood_time_pct", 1, "fail"),
        ("stale_on_a_day", 5, "fail"),
        ("fleeting_alarms", None, "unknown"),
        ("floods", 3, None),
    ],
)
def test_a_figure_is_judged_against_its_target(key, value, status):
    assert read(quiet(**{key: value}))[key].status == status


def test_every_target_has_a_figure():
    assert {key for key, one in read(quiet()).items() if one.target} == {"covered_days", *Targets.model_fields}


def test_without_covered_time_nothing_passes():
    figures = Analysis(journal(), within=span(-DAY, 0)).figures

    assert {one.status for one in read(figures).values()} == {"fail", "unknown", None}


def test_a_definition_states_the_sites_own_thresholds():
    assert "4 times in 90 s" in read(quiet(), Thresholds(chatter_count=4, chatter_within_s=90))["chattering_alarms"][2]


def test_the_eemua_readings():
    assert [eemua_average(rate) for rate in (0.9, 2, 5, 10.1)] == [
        "very likely acceptable",
        "manageable",
        "likely too demanding",
        "very likely unacceptable",
    ]
    assert [eemua_upset(count) for count in (9, 100, 101)] == ["manageable", "hard to cope with", "excessive"]


def test_the_priority_mix_gathers_spellings_and_keeps_unknown_names():
    assert priority_shares({"L": 5, "low": 2, "Urgent": 1, "Odd": 2}, Policy()) == [
        ("Low", 7, 70, 80, "about 80%"),
        ("Medium", 0, 0, 15, "about 15%"),
        ("High", 0, 0, 5, "about 5%"),
        ("Critical", 1, 10, 1, "under 1%"),
        ("Odd", 2, 20, None, ""),
    ]


def test_every_figure_with_a_target_can_be_put_in_a_verdicts_words():
    assert KPI_PHRASES.keys() == COMPARISON_OF.keys()
