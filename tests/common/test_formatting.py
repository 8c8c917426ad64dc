import pytest

from alarmreg.common.formatting import format_number, format_rounded_down, format_rounded_up


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1, "0.1"),
        (25.0, "25"),
        (0.04256, "0.0426"),
        (12345.6, "12,346"),
        (100, "100"),
        (2.1e-5, "2.1e-5"),
        (-1.5, "-1.5"),
        (0, "0"),
        (None, "—"),
    ],
)
def test_a_figure_has_three_significant_digits(value, text):
    assert format_number(value) == text


def test_rounding_never_flatters_a_claim():
    assert (format_rounded_up(14.734), format_rounded_up(0.10004), format_rounded_down(14.799)) == (
        "14.8",
        "0.101",
        "14.7",
    )


def test_the_noise_of_arithmetic_is_not_rounded_up():
    assert format_rounded_up(1 - 0.99 * 0.99) == "0.0199"
