"""The examples of CONTRIBUTING.md, run as they are printed."""

import re
from pathlib import Path

from alarmreg.journal.reading import vendor_layouts
from assessments.verdicts.judge import advice, judge, rules
from assessments.verdicts.judge.calculation import calculate
from tests.verdicts.snapshots import snapshot

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
CHECK, LAYOUT = re.findall(r"```python\n(.*?)```", TEXT, re.DOTALL)


def test_the_example_check_judges_a_claim(monkeypatch):
    monkeypatch.setattr(rules, "RULES", [])
    exec(CHECK, dict(vars(advice)))
    (rule,) = rules.RULES
    for description, status in (("Tank level", "pass"), ("", "advice")):
        facts = snapshot(alarm={"description": description})
        assert rule.apply(facts, calculate(facts)).status == status
    assert "described" not in [check.id for check in judge(snapshot()).checks]


def test_the_example_layout_is_valid():
    layout = eval(LAYOUT, dict(vars(vendor_layouts)))
    words = {word.lower(): event for word, event in layout.words.items()}
    assert (words["kommt"], words["geht"], words["shelved"]) == ("alarm", "return", "shelve")


def test_the_files_that_it_names_exist():
    files = re.findall(r"`((?:alarmreg|assessments|hrmodels|templates|tests)/[\w/.]+)`", TEXT)
    assert len(files) > 10
    assert [file for file in files if not (ROOT / file).exists()] == []
