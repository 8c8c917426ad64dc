import json
import random
import subprocess
import sys
from itertools import pairwise

import polars as pl
import pytest

from alarmreg.common.errors import InputError
from assessments.kpis import command
from benchmarks.generator import native_journal, write_native
from tests.selection import sampled

HEADER = "console,time,tag,condition,event,priority\n"
NORTH = """\
North,2026-03-01T00:00:00,A,HI,alarm,Low
North,2026-03-01T00:00:02,A,HI,return,Low
North,2026-03-01T00:59:00,B,LO,alarm,High
"""


@pytest.fixture
def saved(tmp_path):
    def save(rows, name="journal.csv"):
        (tmp_path / name).write_text(HEADER + rows, encoding="utf-8")
        return str(tmp_path / name)

    return save


@pytest.fixture
def as_json(capsys):
    def run(*arguments):
        command.main([*map(str, arguments), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


def test_each_console_has_its_figures_and_each_file_its_account(saved, as_json):
    result = as_json(saved(NORTH + "South,2026-03-01T00:59:30,C,HI,alarm,Low\n"))

    assert [(one["console"], one["per_hour"], one["fleeting_alarms"]) for one in result["consoles"]] == [
        ("North", 2, 1),
        ("South", 6, None),
    ]
    assert result["files"][0]["used"] == {"alarm": 3, "return": 1}


def test_the_table_sets_each_figure_against_its_target(saved, capsys):
    command.main([saved(NORTH)])

    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Alarms an hour 2 at most 12 met EEMUA 191: very likely acceptable" in lines
    assert "Fleeting alarms 1 at most 0 MISSED" in lines
    assert "journal.csv, read as native: 3 rows; 3 used" in lines


def test_a_declared_range_is_in_the_given_zone(saved, as_json):
    options = ["--timezone", "Asia/Tokyo", "--from", "2026-03-01", "--to", "2026-03-03"]

    (north,) = as_json(saved(NORTH), *options)["consoles"]

    assert (north["per_day"], north["coverage"]) == (1, [["2026-02-28T15:00:00+00:00", "2026-03-02T15:00:00+00:00"]])


def test_a_gap_between_files_is_warned_of_on_standard_error(saved, capsys):
    command.main([saved(NORTH), saved(NORTH.replace("03-01", "03-20"), "later.csv"), "--json"])

    output = capsys.readouterr()
    (warning,) = json.loads(output.out)["warnings"]
    assert "from 2026-03-01 01:00 to 2026-03-20 00:00" in warning
    assert output.err == f"warning: {warning}\n"


def test_a_name_cannot_steer_the_terminal(saved, capsys):
    command.main([saved(NORTH.replace("North", "North\x1b[2J"))])

    assert capsys.readouterr().out.startswith("North [2J: 2026-03-01")


def test_bad_options_are_refused_by_name(saved, capsys):
    with pytest.raises(InputError, match="Mars"):
        command.main([saved(NORTH), "--timezone", "Mars"])
    with pytest.raises(SystemExit):
        command.main([saved(NORTH), "--from", "yesterday"])
    assert "--from: 'yesterday' is not a time" in capsys.readouterr().err


def test_the_command_does_without_django():
    script = "import sys, assessments.kpis.command; sys.exit('django' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("seed", sampled(range(8)))
def test_any_split_order_or_repetition_of_files_gives_the_same_figures(seed, tmp_path, as_json):
    chance = random.Random(seed)
    rows = native_journal(4500, days=3, seed=seed, alarms=40).with_columns(pl.col("time").dt.truncate("1s"))
    write_native(rows, tmp_path / "whole.csv")
    cuts = [rows["time"][0], *sorted(chance.sample(rows["time"].to_list(), 4)), rows["time"][-1]]
    # Neighbours share the instant at which they are cut, and two more files overlap at random.
    ranges = [*pairwise(cuts), *(sorted(chance.sample(cuts, 2)) for _ in range(2))]
    paths = [tmp_path / f"{number}.csv" for number in range(len(ranges))]
    for path, (first, last) in zip(paths, ranges, strict=True):
        write_native(rows.filter(pl.col("time").is_between(first, last)), path)
    paths += chance.sample(paths, 2)
    chance.shuffle(paths)

    assert as_json(*paths)["consoles"] == as_json(tmp_path / "whole.csv")["consoles"]
