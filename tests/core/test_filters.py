"""The filters that every template has."""

from alarmreg.core.templatetags.ui import whole_dates


def test_a_date_is_kept_on_one_line_and_the_rest_is_escaped():
    assert whole_dates("<b> due 2026-11-14.") == '&lt;b&gt; due <span class="nowrap">2026-11-14</span>.'
