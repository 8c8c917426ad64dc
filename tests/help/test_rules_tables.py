"""The generated parts of the pages on verdicts."""

from typing import get_args

from alarmreg.register.policy import Limits
from alarmreg.safety.models import Ruling
from assessments.help import pages
from assessments.help.tables import checks, claims
from assessments.overview.notices import NoticeKind
from assessments.verdicts.judge.rules import RULES
from assessments.verdicts.observations.possible_rulings import MAX_LOST_STARTS
from assessments.verdicts.remedies.improvements import HARDWARE_PFDS, MAX_EXTRA_MIN

RULE = {rule.id: rule for rule in RULES}


def row_of(markdown, start):
    (row,) = (line for line in markdown.splitlines() if line.startswith(f"| {start} |"))
    return row


def test_each_check_has_a_description_in_one_line_of_plain_text():
    for rule in RULES:
        assert rule.description.startswith("Passes "), rule.id
        assert not set(rule.description) & set("`[*\n"), rule.id
    assert RULE["action_simple"].description == "Passes when the team answers yes: “Is the action a few plain steps?”"


def test_each_check_has_a_section_with_its_rule_its_id_and_its_source():
    sections = {section.heading: section.text for section in pages.page("reference/checks").sections}
    for rule in RULES:
        assert sections[rule.title].startswith(rule.description)
        assert sections[rule.title].endswith(f"{rule.id} · Source: {rule.source}")
    assert "### Drills" in checks.gates()
    assert "### Alarm is credible" in checks.caps()
    assert "### Low demand" in checks.advice()


def test_the_defaults_that_the_checks_quote_are_those_of_the_philosophy():
    limits = Limits()
    quoted = {
        "time_available": f"({limits.min_available_min} minutes by default)",
        "alarm_load": f"({limits.overload_per_hour} an hour by default)",
        "rationalized": f"({limits.rationalized_pct}% by default)",
        "performance_measured": f"({limits.window_days} days by default)",
        "t99_justified": f"({limits.default_t99_min} minutes by default)",
        "recent_snapshot": f"within {limits.snapshot_age_days} days by default",
        "hardware_interval": f"every {limits.typed_pfd_interval_months} months by default",
        "falling_due": f"within {limits.due_soon_days} days by default",
    }
    for name, words in quoted.items():
        assert words in RULE[name].description


def test_each_limit_is_listed_with_its_default():
    limits = checks.limits()
    assert all(f"`{name}`" in limits for name in Limits.model_fields)
    assert "| 0.5 |" in row_of(limits, "Best PFD when a cap fails")
    assert "SPAR-H" in row_of(limits, "Methods that govern")
    assert "| IEC 61511 |" in row_of(limits, "Functions that share a controller")


def test_each_method_says_whether_it_needs_a_worksheet_and_how_it_is_read():
    worksheets = claims.worksheets()
    assert "| Needed |" in row_of(worksheets, "SPAR-H")
    assert all(row.endswith(". |") for row in worksheets.splitlines()[2:])


def test_the_remedies_quote_how_far_the_search_goes():
    remedies = claims.remedies()
    assert all(row.endswith(". |") for row in remedies.splitlines()[2:])
    assert f"up to {MAX_EXTRA_MIN} minutes" in row_of(remedies, "More time")
    assert f"to {min(HARDWARE_PFDS)} in all" in row_of(remedies, "Better hardware")
    assert MAX_LOST_STARTS == 10
    assert "the last ten" in row_of(remedies, "A closure where a start was lost")


def test_each_kind_of_ruling_and_of_notice_is_explained():
    assert all(f"(`{kind}`). " in claims.rulings() for kind in Ruling.Kind.values)
    lines = claims.notices().splitlines()
    assert [line.split("`")[1] for line in lines] == list(get_args(NoticeKind))
    assert all(line.endswith(".") for line in lines)


def test_a_result_is_listed_as_a_pass_or_as_a_failure():
    passes, failures = claims.result_words().splitlines()
    assert "`ok`" in passes
    assert "`not ok`" in failures
