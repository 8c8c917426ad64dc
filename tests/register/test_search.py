"""The index makes a search quicker, and changes nothing that it finds."""

import pytest
from django.db import connection

from alarmreg.core.services.revisions import revise
from alarmreg.register import search_index
from alarmreg.register.filters import AlarmFilter
from tests.factories import make_alarm

FOUND = {
    "lah-101": ["LAH-101"],
    "AH-10": ["LAH-101", "PAH-102"],
    "ump hi": ["LAH-101", "PAH-102"],
    "overfills pah": ["PAH-102"],
    '2"line': ["LAH-101"],
    "50%_": ["LAH-101"],
    "5%_": [],
    "Kühler": ["PAH-102"],
    "冷却器": ["PAH-102"],
    "earlier": [],
    "NEAR( OR *": [],
}


@pytest.fixture
def found(facilitator, console):
    make_alarm(facilitator, console, "LAH-101", description='The 2"line, at 50%_of span')
    alarm = make_alarm(facilitator, console, "PAH-102", description="An earlier text")
    revise(facilitator, alarm, values={"description": "Kühler 主冷却器"}, seen=1)
    alarms = facilitator.site.alarms.all()
    return lambda: {text: [alarm.tag for alarm in AlarmFilter({"q": text}, alarms).qs] for text in FOUND}


def test_a_rare_word_is_looked_up_and_a_common_one_is_read_for(found, site, monkeypatch):
    assert search_index.alarms_that_may_match(["lah-101"]) == [site.alarms.first().pk]
    assert found() == FOUND
    monkeypatch.setattr(search_index, "MAX_INDEX_HITS", 2)
    assert search_index.alarms_that_may_match(["pump"]) is None
    assert found() == FOUND


def test_a_lost_index_is_done_without_until_it_is_made_again(found, site):
    name = search_index.REVISION_INDEX.name
    connection.check_constraints()  # PostgreSQL alters no table that has checks waiting
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER {name}_filler" if connection.vendor == "sqlite" else f"DROP INDEX {name}")
    assert (search_index.alarms_that_may_match(["lah-101"]), found()) == (None, FOUND)
    search_index.make_indexes()
    assert search_index.alarms_that_may_match(["span"]) == [site.alarms.first().pk]


ANY_CASE = [
    ("ÜBERFÜLLUNG Tank", "überfüllung", True),
    ("Высокий уровень", "ВЫСОКИЙ", True),
    ("Высокий уровень", "вы", True),
    ("ΥΨΟΣ", "υψος", True),
    ("YÜKSEK BASINÇ", "basınç", True),
    ("Süd [2]*", "SÜD [2]*", True),
    ("Süd [2]*", "SÜD[2]*", False),
    ("Süden", "sü?en", False),
    ("Süden", "sü*n", False),
    ("Süd[a]", "SÜD[A]", True),
    ("Suden", "süden", False),
]


@pytest.mark.parametrize("rare", [500, 0], ids=["indexed", "read"])
def test_case_is_ignored_in_every_alphabet(facilitator, console, monkeypatch, rare):
    monkeypatch.setattr(search_index, "MAX_INDEX_HITS", rare)
    for number, (description, typed, is_found) in enumerate(ANY_CASE):
        alarm = make_alarm(facilitator, console, f"T-{number}", description=description)
        assert (alarm in AlarmFilter({"q": typed}, facilitator.site.alarms.all()).qs) == is_found, typed


def test_an_area_is_matched_whole_in_any_case(facilitator, console):
    make_alarm(facilitator, console, "T-1", area="Süd")
    make_alarm(facilitator, console, "T-2", area="Südost")
    assert [alarm.tag for alarm in AlarmFilter({"area": "SÜD"}, facilitator.site.alarms.all()).qs] == ["T-1"]
