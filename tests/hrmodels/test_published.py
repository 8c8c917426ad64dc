from dataclasses import replace

import pytest

from hrmodels.published import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.source}: {case.output} {case.printed}")
def test_the_published_figure_is_reproduced(case):
    assert case.agrees(), case.ours()


@pytest.mark.parametrize("case", [case for case in CASES if case.corrected], ids=lambda case: case.printed)
def test_a_misprint_really_differs_and_is_explained(case):
    assert not replace(case, corrected=None).agrees()
    assert case.note
