"""A blank flag is unknown, and ends nothing."""

import pytest

from alarmreg.names import AlarmKey
from tests.journal.reading.test_suppression import NATIVE, conduct_in, journal, left_in
from tests.journal.reading.test_vendor_layouts import factorytalk


def left_by(*files):
    return conduct_in(*files, key=AlarmKey("A", "HI")).hidden_state


@pytest.mark.parametrize(
    ("states", "state"),
    [  # active, acknowledged, disabled, suppressed, shelved
        ("01001 0100_", "shelved"),
        ("01010 100_0", "suppressed"),
        ("01100 01___ 10___", "out_of_service"),
        ("01001 0100_ 01000", None),
        ("0110_ 0100_", None),
        ("01001 10001 01__0", None),
        ("10001 1000_", "shelved"),  # flagged from its first row
        ("10001 0110_ 0100_", "shelved"),
    ],
)
def test_only_a_no_ends_a_state(read, states, state):
    assert left_by(read(factorytalk(*states.split()).replace("_", ""))) == state


@pytest.mark.parametrize("blank", ["", "NULL", "n/a"])
def test_nor_does_a_blank_in_the_next_file(read, blank):
    assert left_by(read(factorytalk("01001")), read(factorytalk([*"1000", blank], first=1))) == "shelved"


def test_nor_does_an_export_without_the_column(read):
    later = factorytalk("1000", first=1).replace(",Shelved", "")
    assert left_by(read(factorytalk("01001")), read(later)) == "shelved"


@pytest.mark.parametrize(
    ("row", "state"), [("alarm,,no", "shelved"), ("alarm,no,", None), ("alarm,none,", None), ("unshelve,,", None)]
)
def test_a_flag_beside_an_event_lasts_until_it_is_denied(read, row, state):
    assert left_in(read(journal(NATIVE, "HI,alarm,yes,no", f"HI,{row}", more=",shelved,suppressed"))) == state
