"""The processor, the shell and the variables that the program meets."""

import os
import runpy
import subprocess
import sys

import pytest

from tests.live import PROGRAM, environment, postgres_database

pytestmark = pytest.mark.filterwarnings("ignore:.* found in sys.modules:RuntimeWarning")  # settings are read anew

# Polars's own choice and check, with stand-ins for its two builds and for the processor's flags.
IMPORT_POLARS = """
import importlib.util, sys, types
import alarmreg

has_avx2, has_compatible = (word == "True" for word in sys.argv[1:])
spec = importlib.util.find_spec("polars")
check = types.ModuleType("polars._cpu_check")
exec(open(spec.origin.replace("__init__", "_cpu_check"), encoding="utf-8").read(), vars(check))
check._read_cpu_flags = lambda: {"avx2": has_avx2, "popcnt": True}
sys.modules[check.__name__] = check

class Builds:
    def find_spec(self, name, path, target=None):
        if name.endswith("._polars_runtime"):
            sys.exit(f"loaded {name.partition('.')[0]}")

sys.meta_path.insert(0, Builds())
for build, flags in {"32": "+popcnt,+avx2", "64": None, "compat": "+popcnt" if has_compatible else None}.items():
    package = types.ModuleType(f"_polars_runtime_{build}")
    vars(package).update(BUILD_FEATURE_FLAGS=flags, __path__=[])
    sys.modules[package.__name__] = package if flags else None
import polars
"""


@pytest.mark.parametrize(
    ("has_avx2", "has_compatible", "outcome"),
    [
        (True, True, "loaded _polars_runtime_32"),
        (False, True, "loaded _polars_runtime_compat"),
        (False, False, 'run `pip install "polars[rtcompat]"`'),
    ],
)
def test_polars_runs_in_the_quickest_build_that_the_processor_can_take(has_avx2, has_compatible, outcome):
    env = {name: value for name, value in os.environ.items() if not name.startswith("POLARS_")}
    command = [sys.executable, "-c", IMPORT_POLARS, str(has_avx2), str(has_compatible)]
    assert outcome in subprocess.run(command, env=env, capture_output=True, text=True).stderr.splitlines()[-1]


@pytest.mark.parametrize("arguments", [["--help"], ["kpi", "journal.csv", "--json"]])
def test_output_that_nobody_reads_ends_the_program_without_a_word(arguments, tmp_path):
    (tmp_path / "journal.csv").write_text("time,tag,event\n2026-01-01T00:00:01Z,LAH-1,alarm\n")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [PROGRAM, *arguments], env=environment(tmp_path), cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_hosts_may_have_spaces_between_them(monkeypatch):
    monkeypatch.setenv("ALARMREG_HOSTS", " a.example, b.example ,c.example,")
    hosts = runpy.run_module("alarmreg.settings.security")["ALLOWED_HOSTS"]
    assert hosts[3:] == ["a.example", "b.example", "c.example"]


@pytest.mark.parametrize(
    ("query", "options", "is_tuned"),
    [("", None, True), ("?options=", None, False), ("?options=-c%20jit%3Don", "-c jit=on", False)],
)
def test_postgresql_gets_no_start_up_options_but_those_of_the_address(query, options, is_tuned, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", f"postgres://user@localhost/alarms{query}")
    read = runpy.run_module("alarmreg.settings.data")
    assert read["DATABASES"]["default"]["OPTIONS"].get("options") == options
    assert bool(read["POSTGRES_PLANNER"]) == is_tuned


ASK_THE_PLANNER = """
import django
from django.db import connection

django.setup()
with connection.cursor() as cursor:
    cursor.execute("SELECT current_setting('random_page_cost'), current_setting('jit')")
    print(*cursor.fetchone())
"""


def test_postgresqls_planner_is_tuned_once_connected(tmp_path):
    with postgres_database() as database:
        env = environment(tmp_path, DATABASE_URL=database)
        printed = subprocess.check_output([sys.executable, "-c", ASK_THE_PLANNER], env=env, text=True)
    assert printed == "1.1 off\n"
