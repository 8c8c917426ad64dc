from datetime import date

import pytest

from alarmreg.errors import InputError
from alarmreg.tabular import cells


@pytest.mark.parametrize(
    ("parse", "text", "expected"),
    [
        (cells.number, "−5", -5),
        (cells.number, "１２", 12),
        (cells.number, "12,5", 12.5),
        (cells.number, "0,125", 0.125),
        (cells.number, "1.234", 1.234),
        (cells.number, "1,234.5", 1234.5),
        (cells.number, "1.234,5", 1234.5),
        (cells.number, "1\xa0234,5", 1234.5),
        (cells.number, "1,234,567", 1234567),
        (cells.number, "2×10⁻³", 0.002),
        (cells.probability, "1E-1", 0.1),
        (cells.probability, "10 %", 0.1),
        (cells.probability, "1/100", 0.01),
        (cells.minutes, "15", 15),
        (cells.minutes, "15 min", 15),
        (cells.minutes, "90 s", 1.5),
        (cells.minutes, "0:15:00", 15),
        (cells.minutes, "1 h 30 min", 90),
        (cells.seconds, "15", 15),
        (cells.seconds, "1,5 Min.", 90),
        (cells.yes_no, "x", True),
        (cells.yes_no, "TRUE", True),
        (cells.yes_no, "N", False),
        (cells.header_key, " Cause(s) ", "causes"),
        (cells.day, "2026-04-03 00:00:00", date(2026, 4, 3)),
        (cells.day, "23.05.26", date(2026, 5, 23)),
        (cells.day, "04/04/2026", date(2026, 4, 4)),
        (cells.day, "3-Apr-26", date(2026, 4, 3)),
        (cells.day, "April 3, 2026", date(2026, 4, 3)),
        (cells.day, "46165", date(2026, 5, 23)),
    ],
)
def test_what_people_write_is_understood(parse, text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (cells.number, "1,234", "could mean 1234 or 1.234"),
        *((cells.number, text, "not a number") for text in ["NaN", "inf", "1e999", "1_0", "1,2,3", "10²", "1½", ""]),
        (cells.probability, "10", "between 0 and 1"),
        (cells.probability, "0/0", "between 0 and 1"),
        (cells.minutes, "15:00", "hours and minutes or minutes and seconds"),
        (cells.minutes, "-5", "negative"),
        *((cells.minutes, text, "not a length of time") for text in ["10-15 min", ">30 min", "15 kg", "-5 min"]),
        (cells.yes_no, "maybe", "neither"),
        (cells.day, "03/04/2026", "day or month"),
        (cells.day, "31/02/26", "not a date"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_with_decimal_commas_it_is_the_point_that_is_unclear():
    assert cells.number("1,234", decimal_comma=True) == 1.234
    with pytest.raises(InputError, match="could mean 1234 or 1,234"):
        cells.number("1.234", decimal_comma=True)


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (["03/04/2026", "13/04/2026", "", "2026-01-02"], "dmy"),
        (["4/13/26"], "mdy"),
        (["03/04/2026"], None),
        (["13/04/2026", "04/13/2026"], None),
    ],
)
def test_the_order_comes_from_dates_that_read_only_one_way(texts, order):
    assert cells.date_order(texts) == order


def test_the_order_settles_a_date():
    assert cells.day("03/04/2026", order="mdy") == date(2026, 3, 4)
