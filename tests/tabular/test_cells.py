from datetime import date

import pytest

from alarmreg.common.errors import InputError
from alarmreg.tabular import text_parsers


@pytest.mark.parametrize(
    ("parse", "text", "expected"),
    [
        (text_parsers.number, "−5", -5),
        (text_parsers.number, "１２", 12),
        (text_parsers.number, "12,5", 12.5),
        (text_parsers.number, "0,125", 0.125),
        (text_parsers.number, "1.234", 1.234),
        (text_parsers.number, "1,234.5", 1234.5),
        (text_parsers.number, "1.234,5", 1234.5),
        (text_parsers.number, "1\xa0234,5", 1234.5),
        (text_parsers.number, "1,234,567", 1234567),
        (text_parsers.number, "2×10⁻³", 0.002),
        (text_parsers.probability, "1E-1", 0.1),
        (text_parsers.probability, "10 %", 0.1),
        (text_parsers.probability, "1/100", 0.01),
        (text_parsers.minutes, "15", 15),
        (text_parsers.minutes, "15 min", 15),
        (text_parsers.minutes, "90 s", 1.5),
        (text_parsers.minutes, "0:15:00", 15),
        (text_parsers.minutes, "1 h 30 min", 90),
        (text_parsers.seconds, "15", 15),
        (text_parsers.seconds, "1,5 Min.", 90),
        (text_parsers.yes_no, "x", True),
        (text_parsers.yes_no, "TRUE", True),
        (text_parsers.yes_no, "N", False),
        (text_parsers.header_key, " Cause(s) ", "causes"),
        (text_parsers.day, "2026-04-03 00:00:00", date(2026, 4, 3)),
        (text_parsers.day, "23.05.26", date(2026, 5, 23)),
        (text_parsers.day, "04/04/2026", date(2026, 4, 4)),
        (text_parsers.day, "3-Apr-26", date(2026, 4, 3)),
        (text_parsers.day, "April 3, 2026", date(2026, 4, 3)),
        (text_parsers.day, "46165", date(2026, 5, 23)),
    ],
)
def test_what_people_write_is_understood(parse, text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (text_parsers.number, "1,234", "could mean 1234 or 1.234"),
        *(
            (text_parsers.number, text, "not a number")
            for text in ["NaN", "inf", "1e999", "1_0", "1,2,3", "10²", "1½", ""]
        ),
        (text_parsers.probability, "10", "between 0 and 1"),
        (text_parsers.probability, "0/0", "between 0 and 1"),
        (text_parsers.minutes, "15:00", "hours and minutes or minutes and seconds"),
        (text_parsers.minutes, "-5", "negative"),
        *((text_parsers.minutes, text, "not a length of time") for text in ["10-15 min", ">30 min", "15 kg", "-5 min"]),
        (text_parsers.yes_no, "maybe", "neither"),
        (text_parsers.day, "03/04/2026", "day or month"),
        (text_parsers.day, "31/02/26", "not a date"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_with_decimal_commas_it_is_the_point_that_is_unclear():
    assert text_parsers.number("1,234", decimal_comma=True) == 1.234
    with pytest.raises(InputError, match="could mean 1234 or 1,234"):
        text_parsers.number("1.234", decimal_comma=True)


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
    assert text_parsers.date_order(texts) == order


def test_the_order_settles_a_date():
    assert text_parsers.day("03/04/2026", order="mdy") == date(2026, 3, 4)
