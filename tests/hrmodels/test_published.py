import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from hrmodels.published import CASES

SCRIPT = Path(__file__).parents[2] / "scripts" / "validation_page.py"


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.source}: {case.output} {case.printed}")
def test_the_published_figure_is_reproduced(case):
    assert case.agrees(), case.ours()


@pytest.mark.parametrize("case", [case for case in CASES if case.corrected], ids=lambda case: case.printed)
def test_a_misprint_really_differs_and_is_explained(case):
    assert not replace(case, corrected=None).agrees()
    assert case.note


def test_the_validation_page_is_up_to_date():
    script = runpy.run_path(str(SCRIPT))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run scripts/validation_page.py"
