import pytest

from alarmreg.register.tags import compare_tags

NEAR = [
    *("LAH101", "LAH_101", "LAH 101", "LAH–101", "L.A.H.101", "LAH-0101", "LAH-1-01"),
    *("[PLC1]LAH-101", "PLC1_LAH_101", "PLC1.LAH101", "Server1:LAH-101", r"\\Node\View!LAH-101"),
    *("Area 2/Tanks/LAH-101", "Unit1/LAH-101/PV", "LAH-101.DACA", "LAH_101_ALM", "[CLX]Program:Main.LAH_0101.InAlarm"),
]


@pytest.mark.parametrize("tag", NEAR)
def test_punctuation_zeros_prefixes_paths_and_blocks_make_a_near_match(tag):
    assert (compare_tags(tag, "LAH-101"), compare_tags("LAH-101", tag)) == ("near", "near")


@pytest.mark.parametrize(
    "tag", ["LAH-1010", "LAH-102", "LAH-101A", "LAH-101-2", "LAHH-101", "PAH-101", "101", "LAH-11"]
)
def test_another_letter_or_number_is_another_instrument(tag):
    assert compare_tags(tag, "LAH-101") is None


@pytest.mark.parametrize(
    ("one", "other"), [("Pump1/Fault", "Pump2/Fault"), ("PLC1.High", "PLC1.Low"), ("Unit1/LAH-1", "Unit1/PAH-2")]
)
def test_a_shared_folder_or_block_is_no_match(one, other):
    assert compare_tags(one, other) is None


def test_two_paths_to_one_instrument_are_near():
    assert compare_tags("[PLC1]LAH-101", "Tanks/LAH_101") == "near"


def test_case_and_surrounding_space_leave_a_match_exact():
    assert compare_tags(" lah-101", "LAH-101") == "exact"
