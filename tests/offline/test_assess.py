import json
from pathlib import Path

import pytest

from tests.dcs.native_formats.exports import FILES
from tests.live import environment, run
from tests.offline.running import printed_by

MODES = Path(__file__).with_name("files") / "modes"
REGISTER = "tag,condition,claimed_pfd\nLAH-1,HI,0.1\n"
JOURNAL = "console,time,tag,condition,event\nTanks,2026-06-01T00:00:00Z,LAH-1,HI,shelve\n"


def test_a_register_without_consoles_joins_the_journals_and_nothing_is_left_behind(tmp_path):
    (tmp_path / "register.csv").write_text(REGISTER)
    (tmp_path / "journal.csv").write_text(JOURNAL)
    done = run("assess", "register.csv", "journal.csv", "--json", env=environment(tmp_path / "home"), cwd=tmp_path)
    [verdict] = json.loads(done.stdout)["verdicts"]
    assert (verdict["console"], verdict["outcome"]) == ("Tanks", "not_credited")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["journal.csv", "register.csv"]


@pytest.mark.same_on_any_database
def test_a_native_export_among_the_files_is_a_snapshot_of_the_day_that_is_judged(db, tmp_path):
    (tmp_path / "register.csv").write_text("tag,condition,claimed_pfd,status\nLI_2,HIHI,0.1,approved\n")
    arguments = [tmp_path / "register.csv", FILES / "deltav.fhx", "--as-of", "2026-06-01", "--json"]
    [verdict] = json.loads(printed_by("assess", *arguments))["verdicts"]
    assert {check["id"]: check["status"] for check in verdict["checks"]}["dcs_match"] == "fail"


@pytest.mark.same_on_any_database
def test_a_register_with_operating_modes_is_judged_over_exposed_time(db, monkeypatch):
    [case] = json.loads((MODES / "verdicts.json").read_text())
    monkeypatch.chdir(MODES)
    printed = printed_by("assess", *case["files"], *case["options"], "--json")
    verdicts = {verdict["tag"]: verdict for verdict in json.loads(printed)["verdicts"]}
    for tag, expected in case["expect"].items():
        assert verdicts[tag]["outcome"] == expected["outcome"], expected["about"]
        if "supported_pfd" in expected:
            assert verdicts[tag]["supported_pfd"] == pytest.approx(expected["supported_pfd"]), expected["about"]
