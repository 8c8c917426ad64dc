"""A quantity, however it is written, reads back as itself or is questioned. It never becomes another."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alarmreg.common.errors import InputError
from alarmreg.imports.header_synonyms import unit_of
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.number_formats import as_displayed
from alarmreg.tabular.questions import OpenQuestionError
from tests.selection import sample_size

seeded = settings(max_examples=sample_size(300))
figures = st.builds(
    lambda digits, power: Decimal(digits).scaleb(power).normalize(), st.integers(1, 9999), st.integers(-7, 2)
)
counts = st.sampled_from([2, 5, 10, 25, 100, 1000, 2500, 10_000, 100_000, 1_000_000])
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
YEARS_IN = {"yr": 1, "year": 1, "a": 1, "month": 1 / 12, "day": 1 / 365.25, "h": 1 / 8766}
SECONDS_IN = {"ms": 0.001, "s": 1, "sec": 1, "min": 60, "Minutes": 60, "h": 3600, "hrs": 3600, "days": 86_400}


def read(parse, text, header="", *, answer=None, **habits):
    return parse(Cell(text, header, unit_of(header), answer_to=lambda question: answer, **habits))


@st.composite
def written(draw, value, decimal_comma):
    """The number as a writer with this decimal mark might put it."""
    value = Decimal(value)
    power = value.adjusted()
    mantissa = f"{value.scaleb(-power).normalize():f}"
    ways = [
        f"{value:f}",
        f"{value:,f}",
        f"{value:,f}".replace(",", " "),
        f"{mantissa}E{power:+03}",
        f"{mantissa}e{power}",
    ]
    ways += [f"{mantissa} x 10^{power:+}", f"{mantissa}×10{str(power).translate(SUPERSCRIPT)}"]
    text = draw(st.sampled_from(ways))
    return text.translate(str.maketrans(".,", ",.")) if decimal_comma else text


def is_itself_or_questioned(expected, parse, text, header, decimal_comma):
    with suppress(OpenQuestionError):
        assert read(parse, text, header, decimal_comma=decimal_comma) == pytest.approx(expected, rel=1e-9, abs=0)


@seeded
@given(st.data(), figures, counts, st.sampled_from(sorted(YEARS_IN)), st.booleans())
def test_a_frequency_reads_back_as_itself_or_is_questioned(data, events, periods, unit, comma):
    top = data.draw(written(events, comma))
    bottom = data.draw(written(periods, comma))
    each = float(events) / YEARS_IN[unit]
    ways = [
        (top, "Frequency", float(events)),
        (f"{top}/{unit}", "Frequency", each),
        (f"{top} per {unit}", "Frequency (per 1000 years)", each),
        (f"{top} {unit}⁻¹", "Frequency", each),
        (top, f"Frequency (1/{unit})", each),
        (top, f"Frequency (events per {bottom} {unit})", each / periods),
        (top, f"Frequency (x 10^-3 /{unit})", each / 1000),
        (f"{top}/{bottom} {unit}", "Frequency", each / periods),
        (f"{top} in {bottom} {unit}", "Frequency", each / periods),
        (f"{top}/{bottom}", f"Frequency (per {unit})", each / periods),
        (f"once every {bottom} {unit}", "Frequency", 1 / YEARS_IN[unit] / periods),
        (f"{bottom} {unit}", "Frequency", 1 / YEARS_IN[unit] / periods),
    ]
    for text, header, expected in ways:
        is_itself_or_questioned(expected, quantities.per_year, text, header, comma)


@seeded
@given(st.data(), figures.filter(lambda figure: figure <= 1), counts, st.booleans())
def test_a_probability_reads_back_as_itself_or_is_questioned(data, share, odds, comma):
    percent = data.draw(written(share * 100, comma))
    ways = [
        (data.draw(written(share, comma)), "PFD", float(share)),
        (f"{percent}%", "PFD", float(share)),
        (f"{percent} %", "PFD (%)", float(share)),
        (percent, "PFD (%)", float(share)),
        (percent, "PFD %", float(share)),
        (data.draw(written(share * 1000, comma)), "PFD (x10-3)", float(share)),
        (f"1/{data.draw(written(odds, comma))}", "PFD", 1 / odds),
        (f"1 in {data.draw(written(odds, comma))}", "PFD", 1 / odds),
    ]
    for text, header, expected in ways:
        is_itself_or_questioned(expected, quantities.probability, text, header, comma)


@seeded
@given(st.data(), figures, st.sampled_from(sorted(SECONDS_IN)), st.integers(0, 200_000), st.booleans())
def test_a_length_of_time_reads_back_as_itself_or_is_questioned(data, figure, unit, whole_s, comma):
    text = data.draw(written(figure, comma))
    minutes = float(figure) * SECONDS_IN[unit] / 60
    hours, mins, secs = whole_s // 3600, whole_s // 60 % 60, whole_s % 60
    ways = [
        (f"{text} {unit}", "PST", minutes),
        (f"{text}{unit}", "PST (h)", minutes),
        (text, f"PST [{unit}]", minutes),
        (text, f"PST in {unit}", minutes),
        (f"{hours}:{mins:02}:{secs:02}", "PST", whole_s / 60),
        (f"{hours} h {mins} min {secs} s", "PST", whole_s / 60),
        (f"{mins}:{secs:02}", "PST", mins + secs / 60),
        (f"{mins}:{secs:02}", "PST (mm:ss)", mins + secs / 60),
    ]
    for text, header, expected in ways:
        is_itself_or_questioned(expected, quantities.minutes, text, header, comma)


@seeded
@given(figures, st.sampled_from(["0", "0.00", "#,##0.0", "0.00E+00", "# ?/?", "000", "0.0_);(0.0)", "[Blue]0.0"]))
def test_a_number_format_changes_no_figure(figure, code):
    assert read(quantities.number, as_displayed(float(figure), code)) == float(figure)
    assert read(quantities.minutes, as_displayed(float(figure), code.partition(";")[0] + ' "s"')) == float(figure) / 60
    assert read(quantities.measure, as_displayed(float(figure), "0.0%")) == (float(figure * 100), "%")


@pytest.mark.parametrize(
    ("parse", "text", "header", "expected"),
    [
        (quantities.per_year, "1/10 yr", "", 0.1),
        (quantities.per_year, "1 per 10,000 years", "", 1e-4),
        (quantities.per_year, "0.1", "Tolerable frequency (per 1000 years)", 1e-4),
        (quantities.per_year, "0.1", "Frequency per 1000 years", 1e-4),
        (quantities.per_year, "Twice a year", "", 2),
        (quantities.per_year, "monthly", "", 12),
        (quantities.per_year, "1E-2 p.a.", "", 0.01),
        (quantities.per_year, "10^-4", "", 1e-4),
        (quantities.per_year, "1 in a million years", "", 1e-6),
        (quantities.per_year, "20", "Frequency (1 in N years)", 0.05),
        (quantities.probability, "10⁻²", "", 0.01),
        (quantities.probability, "5", "Failures (per 1000 demands)", 0.005),
        (quantities.risk_reduction, "1,000", "", 1000),
        (quantities.risk_reduction, "10²", "", 100),
        (quantities.months, "Annually", "", 12),
        (quantities.measure, "12.5", "Limit (barg)", (12.5, "barg")),
        (quantities.measure, "80 *C", "", (80, "*C")),
        (quantities.at_least(quantities.minutes), "30 s - 2 min", "", 0.5),
        (quantities.at_most(quantities.minutes), "1 to 2 h", "", 120),
        (quantities.at_most(quantities.minutes), "1e-1", "", 0.1),
    ],
)
def test_usual_ways_are_read_without_a_question(parse, text, header, expected):
    assert read(parse, text, header) == expected or read(parse, text, header) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parse", "text", "header", "answer", "expected"),
    [
        (quantities.per_year, "10 years", "", "interval", 0.1),
        (quantities.per_year, "10", "Frequency (years)", "rate", 10),
        (quantities.per_year, "0.5", "Frequency (per batch)", "month", 6),
        (quantities.number, "1,250", "", "thousands", 1250),
        (quantities.number, "1,250", "", "decimal", 1.25),
        (quantities.minutes, "1:30", "", "hours", 90),
        (quantities.minutes, "15:00:00", "PST (mm:ss)", "minutes", 15),
        (quantities.day, "03/04/2026", "", "mdy", date(2026, 3, 4)),
        (quantities.plausible(quantities.per_year, 0, 0.1, "a target"), "4", "", "as-written", 4),
    ],
)
def test_a_doubt_is_a_question_and_its_answer_settles_it(parse, text, header, answer, expected):
    with pytest.raises(OpenQuestionError):
        read(parse, text, header)
    assert read(parse, text, header, answer=answer) == expected


@pytest.mark.parametrize(
    "text", ["1/10 batches", "1/", "1/0 yr", "0.1 to 1", "10-4", "<0.1", "1/yr/pump", "0.1 (est.)", "-1"]
)
def test_no_part_of_a_frequency_is_dropped_to_make_the_rest_fit(text):
    with pytest.raises(InputError):
        read(quantities.per_year, text)


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (4.1, "0.00", "4.10"),
        (0.004, "0.00", "0.004"),
        (0.855, "0%", "85.5%"),
        (7, '"LT-"000', "LT-007"),
        (21007, '00"-LT-"000', "21-LT-007"),
        (10, '"1/"0" yr"', "1/10 yr"),
        (-5, "0.0_);[Red](0.0)", "-5.0"),
        (0, '0;-0;"-"', "0"),
        (0, '"Yes";;"No"', "No"),
        (2, r"General\ \h", "2 h"),
        (30, "0 s", "30 s"),
        (2500, '0.0,"kPa"', "2.5kPa"),
        (90, '[<60]0 "s";0 "min"', "90 min"),
        (1 / 96, "mm:ss", "0:15:00"),
        (46115, "d-mmm", "2026-04-03 00:00:00"),
    ],
)
def test_a_number_is_as_its_format_shows_it(value, code, text):
    assert as_displayed(value, code) == text
