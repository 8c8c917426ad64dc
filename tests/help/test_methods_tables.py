"""The pages on the methods and their validation."""

import doctest

import pytest

from assessments.help import pages
from assessments.help.tables import methods, validation
from hrmodels import METHODS
from hrmodels.cognitive.hcr import COEFFICIENTS
from hrmodels.published import CASES
from hrmodels.validation import summary


def entry(title):
    return methods.entries().partition(f"### {title}\n")[2].partition("\n#")[0]


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method_has_its_name_equation_and_one_source(method):
    text = entry(method.title)
    assert f"`{method.name}`" in text
    assert "\n\n    " in text
    assert text.count("Source:") == 1
    assert ">>>" not in text


def test_levels_are_given_with_their_values_in_each_group():
    diagnosis, _, action = entry("SPAR-H").partition("| Action | Levels |")
    assert "| Experience and training | Low **10** · Nominal **1** · High **0.5** |" in diagnosis
    assert "| Experience and training | Low **3** · Nominal **1** · High **0.5** |" in action


def test_a_level_without_a_value_is_explained_after_the_others():
    assert "Degraded **5** · Nominal **1**. *Unfit* has no value. Unable to do the task" in entry("SPAR-H")


def test_no_heading_stands_twice():
    headings = [line.lstrip("# ") for line in methods.entries().splitlines() if line.startswith("#")]
    assert len(set(headings)) == len(headings)


def test_a_caveat_after_the_source_is_kept():
    assert "speculative" in entry("Time curve")


def test_the_hcr_coefficients_are_those_in_use():
    for behaviour, (a, b, c) in COEFFICIENTS.items():
        assert f"{a}, {b}, {c} for {behaviour}" in entry("HCR")


def test_the_example_runs():
    example = doctest.DocTestParser().get_doctest(pages.written_text("reference/methods"), {}, "methods", None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted == 4
    assert result.failed == 0


def test_the_validation_page_is_up_to_date():
    assert summary([case.result() for case in CASES]) in pages.written_text("reference/validation")


def test_every_case_has_a_row():
    rows = [line for line in validation.cases().splitlines() if line.endswith(("agrees |", "fitted |", "misprint |"))]
    assert len(rows) == len(CASES)
    assert any(row.endswith("| `practice_factor` | 16.5 | 18.12 | misprint |") for row in rows)


def test_a_misprint_is_explained_once():
    assert validation.misprints().count("Row 4") == 1


def test_methods_without_a_case_are_named():
    assert "`cream`" in validation.methods_without_cases()
    assert "`time-curve`" not in validation.methods_without_cases()
