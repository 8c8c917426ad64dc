"""Columns of times follow the installed tzdata, in every zone."""

import zoneinfo
from datetime import UTC, datetime, timedelta
from importlib import resources
from itertools import pairwise

import polars as pl
import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal import timezones
from alarmreg.journal.reading import ReadOptions, read_rows
from tests.selection import sampled

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAYS = [datetime(2026, 1, 2, tzinfo=UTC) + timedelta(days=day) for day in range(728)]


def epoch_us(time):
    return (time - EPOCH) // timedelta(microseconds=1)


def from_tzdata(name):
    with resources.files("tzdata.zoneinfo").joinpath(name).open("rb") as file:
        return zoneinfo.ZoneInfo.from_file(file)


def times_to_try(zone):
    """Each month for two years, and each half hour around the days on which the clocks change."""
    times = DAYS[::30]
    offsets = [day.astimezone(zone).utcoffset() for day in DAYS]
    for day, (before, after) in zip(DAYS, pairwise(offsets), strict=False):
        if before != after:
            times += [day + timedelta(minutes=30 * step) for step in range(-26, 78)]
    return times


def test_every_zone_agrees_with_the_installed_tzdata():
    names = resources.files("tzdata").joinpath("zones").read_text().split()
    assert len(names) > 500
    for name in sampled(names):
        reference = from_tzdata(name)
        zone = zoneinfo.ZoneInfo(name)
        times = times_to_try(reference)
        column = pl.Series([epoch_us(time) for time in times])
        shown = timezones.local_times(column.cast(pl.Datetime("us", "UTC")), zone).to_list()
        assert shown == [time.astimezone(reference).replace(tzinfo=None) for time in times], name
        for fold in (0, 1):
            expected = [epoch_us(time.replace(tzinfo=reference, fold=fold)) for time in times]
            assert timezones.instants_us(column, zone, fold=fold).to_list() == expected, name


@pytest.mark.parametrize("name", ["America/Vancouver", "America/Edmonton", "America/Winnipeg", "Africa/Casablanca"])
def test_a_journal_is_read_by_those_rules(name):
    file = read_rows([{"time": "2026-12-15 08:00:00", "tag": "A", "event": "alarm"}], ReadOptions(timezone=name))
    assert file.summary.first == datetime(2026, 12, 15, 8, tzinfo=from_tzdata(name))


@pytest.mark.parametrize("name", ["localtime", "posixrules", "Europe", "zone.tab", "__init__.py"])
def test_a_name_that_is_no_zone_is_refused(name):
    with pytest.raises(InputError, match="is not a time zone"):
        ReadOptions(timezone=name)
