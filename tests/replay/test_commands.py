import json
import subprocess
import sys

import polars as pl
import pytest

from alarmreg.common.errors import InputError
from assessments.offline import plan_command
from assessments.replay import command
from tests.factories import ALARM, CLAIM
from tests.kpis.journals import DAY, HOUR, event
from tests.live import environment, run
from tests.replay.consoles import DAYS, chatter, daily

WHOLE_DAYS = [event(0, "other", "X"), event(DAYS * DAY - 1, "other", "X")]


def save(path, consoles):
    rows = ["console,time,tag,condition,event"]
    for console, events in consoles.items():
        for one in sorted([*WHOLE_DAYS, *events], key=lambda one: one.time):
            rows.append(f"{console},{one.time.isoformat()},{one.tag},{one.condition},{one.kind}")
    path.write_text("\n".join(rows))
    return str(path)


def test_a_plans_design_replays_to_what_it_promised_on_each_console(tmp_path, capsys):
    journal = save(tmp_path / "journal.csv", {"North": chatter("A"), "South": daily("A", HOUR, 2)})
    design = str(tmp_path / "design.csv")
    plan_command.main([journal, "--only", "delays", "--changes", "5", "--design", design])
    assert "1. Give A HI an added off-delay of 15 s." in capsys.readouterr().out
    command.main([journal, "--design", design, "--json"])
    consoles = json.loads(capsys.readouterr().out)["consoles"]
    assert [(one["before"]["annunciated"], one["annunciated"]) for one in consoles] == [(180, 30), (30, 0)]


def test_an_alarm_is_unknown_only_if_no_console_has_it(tmp_path, capsys):
    journal = save(tmp_path / "journal.csv", {"North": chatter("A"), "South": chatter("B")})
    (tmp_path / "design.csv").write_text("tag,condition,remove\nA,HI,yes\nZ,HI,yes\n")
    command.main([journal, "--design", str(tmp_path / "design.csv")])
    printed = capsys.readouterr()
    assert "warning: The design names Z HI, which the journal does not have." in printed.err
    assert "A HI: from 180 to 0, by removal." in printed.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--changes", "0"], "--changes: "),
        (["--max-on-delay", "nan"], "--max-on-delay: "),
        (["--design", "j.csv"], "overwrite"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_read(flags, message):
    with pytest.raises(InputError, match=message):
        plan_command.main(["j.csv", *flags])


def test_the_calculation_does_without_django():
    code = "import sys, assessments.replay.command, assessments.replay.claim_guard; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_with_a_register_safety_alarms_are_kept_and_a_credit_comes_back(tmp_path):
    frequent = [*daily("LAH-1", 20 * HOUR, 600, [4]), *daily("ENV-1", 21 * HOUR, 600), *daily("B", 22 * HOUR, 600)]
    save(tmp_path / "journal.csv", {"Tanks": [*chatter("A", 400, gap_s=100), *frequent]})
    alarm = {name: value for name, value in ALARM.items() if name != "classes"} | {"status": "approved"}
    rows = [
        {"tag": "LAH-1", **alarm, **CLAIM, "proof_tested_on": "2026-02-01", "scenario": "S-1"},
        {"tag": "ENV-1", **alarm, "classes": "Environmental"},
        {"tag": "A", **alarm},
        {"tag": "B", **alarm},
    ]
    pl.DataFrame([row | {"condition": "HI"} for row in rows]).write_csv(tmp_path / "register.csv")
    flags = ["--register", "register.csv", "--as-of", "2026-04-01", "--changes", "9", "--json"]
    done = run("plan", "journal.csv", *flags, env=environment(tmp_path / "home"), cwd=tmp_path)
    [console] = json.loads(done.stdout)["consoles"]
    assert {line["change"]["tag"] for line in console["lines"]} == {"A", "B"}
    [claim] = console["claims"]
    assert (claim["before"]["outcome"], claim["after"]["outcome"], claim["line"]) == ("reduced", "credited", 1)
