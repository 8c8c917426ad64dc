import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.reading import DateOrderError, ReadOptions, read_journals


def shown(file, time_format="%F %T"):
    return file.events["time"].dt.strftime(time_format).to_list()


SPELLINGS = [
    "2026-05-23T13:30:00Z",
    "2026-05-23T19:00:00+05:30",
    "2026-05-23 09:30:00.000-0400",
    "2026-05-23 14:30:00 +01",
    "2026-05-23 13:30:00 UTC",
    "2026-05-23 15:30:00.0000000",
    " 2026/05/23 15:30 ",
    "5/23/2026 3:30:00 PM",
    "23.05.26, 15:30:00,000",
    "23-May-2026 15:30:00:000",
    "46165.6458333333",
    "1779543000",
    "1779543000000",
]


@pytest.mark.parametrize("text", SPELLINGS)
def test_one_instant_has_many_spellings(read, alarms_at, text):
    assert shown(read(alarms_at(text), timezone="Europe/Berlin")) == ["2026-05-23 13:30:00"]


def test_spellings_may_be_mixed_in_one_file(read, alarms_at):
    texts = [text for text in SPELLINGS if "PM" not in text]
    assert shown(read(alarms_at(*texts), timezone="Europe/Berlin")) == ["2026-05-23 13:30:00"] * len(texts)


def test_twelve_am_is_midnight_and_so_is_a_date_alone(read, alarms_at):
    file = read(alarms_at("5/23/2026", "5/23/2026 12:10:00.25 AM", "5/23/2026 12:10 PM"))
    assert shown(file, "%T%.3f") == ["00:00:00.000", "00:10:00.250", "12:10:00.000"]


@pytest.mark.parametrize(
    "text",
    ["14:51.0", "2026-02-30 08:00:00", "2026-05-23 24:10", "2026-05-23 08:00 CST", "0026-05-23 08:00:00", "7", "8:00"],
)
def test_what_is_no_time_is_rejected(read, alarms_at, text):
    file = read(alarms_at("2026-05-23 08:00:00", text))
    assert [rejection.lines for rejection in file.summary.rejected] == [[3]]


def test_date_and_time_may_have_a_column_each(read):
    assert shown(read("Date,Time,Tag,Event\n23/05/2026,8:00:01,A,alarm\n")) == ["2026-05-23 08:00:01"]


def test_an_open_date_order_is_refused_and_the_option_named(read, alarms_at):
    with pytest.raises(DateOrderError, match="--date-order"):
        read(alarms_at("03/04/2026 08:00"))
    assert shown(read(alarms_at("03/04/2026 08:00"), date_order="mdy"), "%F") == ["2026-03-04"]


def test_a_title_line_settles_the_order(read, alarms_at):
    assert shown(read("Printed 28/04/2026 9:15\n" + alarms_at("03/04/2026 08:00")), "%F") == ["2026-04-03"]


def test_another_file_settles_the_order(write, alarms_at):
    paths = [write(alarms_at("03/04/2026 08:00")), write(alarms_at("03/14/2026 08:00"))]
    assert shown(read_journals(paths, ReadOptions())[0], "%F") == ["2026-03-04"]


@pytest.mark.parametrize("options", [{}, {"date_order": "dmy"}])
def test_dates_that_contradict_the_order_are_refused(read, alarms_at, options):
    with pytest.raises(DateOrderError):
        read(alarms_at("13/04/2026 08:00", "04/14/2026 08:00"), **options)


@pytest.mark.parametrize("step", [1, -1])
def test_the_repeated_hour_goes_by_row_order(read, alarms_at, step):
    clocks = ["01:50", "02:10", "02:40", "02:20", "02:50", "03:10"][::step]
    file = read(alarms_at(*(f"2026-10-25 {clock}" for clock in clocks)), timezone="Europe/Berlin")
    assert shown(file, "%R") == ["23:50", "00:10", "00:40", "01:20", "01:50", "02:10"]
    assert file.summary.warnings == []


@pytest.mark.parametrize(
    ("times", "expected", "warning"),
    [
        (["2026-10-25 02:30", "2026-10-25 03:10"], ["01:30", "02:10"], "taken as the second"),
        (["2026-10-25 01:50", "2026-10-25 02:30"], ["23:50", "00:30"], "taken as the first"),
        (["2026-03-29 01:50", "2026-03-29 02:30"], ["00:50", "01:30"], "does not exist"),
    ],
)
def test_a_doubtful_time_at_a_clock_change_is_kept_with_a_warning(read, alarms_at, times, expected, warning):
    file = read(alarms_at(*times), timezone="Europe/Berlin")
    assert shown(file, "%R") == expected
    assert warning in file.summary.warnings[0]


def test_a_return_in_the_repeated_hour_follows_its_alarm(read):
    file = read("tag,on,off\nA,2026-10-25 02:50,2026-10-25 02:10\n", timezone="Europe/Berlin")
    assert shown(file, "%R") == ["00:50", "01:10"]


def test_a_newest_first_file_is_reversed_within_an_instant_too(read, alarms_at):
    file = read(alarms_at("2026-05-23 09:00", "2026-05-23 08:00", "2026-05-23 08:00"))
    assert file.events["tag"].to_list() == ["A2", "A1", "A0"]


def test_lost_seconds_are_warned_of_and_lost_clocks_refused(read, alarms_at):
    assert "no seconds" in read(alarms_at(*(f"5/23/2026 8:{n}" for n in range(10, 30)))).summary.warnings[0]
    with pytest.raises(InputError, match="no time of day"):
        read(alarms_at(*(f"5/{n}/2026" for n in range(10, 30))))


@pytest.mark.parametrize("options", [{"timezone": "Mars/Base"}, {"timezone": ""}, {"layout": "x"}, {"date_order": "x"}])
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match="--"):
        ReadOptions(**options)
