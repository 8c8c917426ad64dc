import sys

import pytest

from alarmreg.collector import command
from alarmreg.collector.config import load_config
from alarmreg.common.errors import InputError

TOP = 'site_url = "http://127.0.0.1:1/api/v1/sites/works"\nstate = "collector-state"\n'
SQL = """
[[source]]
kind = "sql"
console = "Tanks"
url = "postgresql://reader:hunter2@127.0.0.1/plant"
layout = "ignition"
table = "alarm_events"
timezone = "UTC"
"""
OPC_UA = '[[source]]\nkind = "opcua"\nconsole = "Tanks"\nurl = "opc.tcp://127.0.0.1:1"\n'
FOLDER = '[[source]]\nkind = "folder"\nconsole = "Tanks"\n'


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("ALARMREG_TOKEN", "a-token")
    return tmp_path / "collector.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_loads_however_it_was_saved_and_paths_start_beside_it(path, encoding):
    path.write_text(TOP + SQL + SQL, encoding=encoding, newline="\r\n")
    config = load_config(path)

    assert config.state == path.parent / "collector-state"
    assert [source.name for source in config.source] == ["Tanks", "Tanks 2"]


def test_a_preset_knows_its_table_and_secrets_come_from_the_environment(path, monkeypatch):
    monkeypatch.setenv("HISTORIAN", "p@ss/word")
    path.write_text(
        TOP + SQL.replace("ignition", "factorytalk").replace('table = "alarm_events"', 'password = "${HISTORIAN}"')
    )
    (source,) = load_config(path).source

    assert (source.table, source.password) == ("AllEvent", "p@ss/word")
    assert "p@ss" not in repr(source) + source.origin


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQL, "the key `site_url` is missing"),
        (TOP, "the key `source` is missing"),
        (TOP.replace("/api/v1/sites/works", "") + SQL, "the key `site_url` is wrong"),
        (TOP.replace("//", "//me:hunter2@") + SQL, "`site_url` is wrong: it takes no login"),
        (TOP + SQL.replace("[[source]]", "[source]"), "with the line [[source]]"),
        (TOP + SQL + SQL.replace('"sql"', '"ftp"'), "source 2: the key `kind` must be"),
        (TOP + SQL.replace("table", "tabel"), "there is no key `tabel` (try table)"),
        (TOP + SQL.replace('console = "Tanks"', ""), "the key `console` is missing"),
        (TOP + SQL.replace('"UTC"', '"Berlin"'), "the key `timezone` is wrong"),
        (TOP + SQL.replace("hunter2", "hunter2@x"), "the key `url` is wrong: write an @"),
        (TOP + SQL.replace("postgresql", "nosuch"), "the key `url` is wrong"),
        (TOP + SQL.replace("@127.0.0.1", ""), "the key `url` is wrong"),
        (TOP + SQL.replace('/plant"', "/plant"), "the key `url` cannot be read"),
        (TOP + SQL.replace("hunter2", "${NOT_SET}"), "the key `url` needs the environment variable NOT_SET"),
        (TOP + SQL + 'query = "SELECT 1"', "`table` and `query` exclude each other"),
        (TOP + SQL + "interval_s = 0", "the key `interval_s` is wrong: it must be greater than 0"),
        (TOP + SQL + 'name = "A"' + SQL + 'name = "a"', "source 2: the key `name` is wrong"),
        (TOP + FOLDER, "the key `path` is missing"),
        (TOP + FOLDER + r'path = "C:\Journals"', "the key `path` cannot be read"),
        (TOP + FOLDER + 'path = "."\npattern = "/all/*"', "the key `pattern` is wrong"),
        (TOP + OPC_UA.replace("//", "//me:hunter2/@"), "`url` is wrong: it takes no login"),
        (TOP + OPC_UA + 'node = "Tanks"', "the key `node` is wrong"),
        (TOP + OPC_UA + 'security = "Basic256Sha256"', "the key `certificate` is missing"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_faulty_file_is_refused_by_its_key_and_without_its_password(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError) as refusal:
        command.main([str(path), "--once"])

    assert message in str(refusal.value)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("source", "library", "extra"),
    [
        (SQL, "sqlalchemy", "sql"),
        (SQL.replace("postgresql", "mssql"), "pymssql", "mssql"),
        (OPC_UA, "asyncua", "opcua"),
    ],
    ids=["sql", "mssql", "opcua"],
)
def test_a_missing_extra_is_named(path, monkeypatch, source, library, extra):
    monkeypatch.setitem(sys.modules, library, None)
    for name in list(sys.modules):
        if name.startswith(f"alarmreg.collector.sources.{extra}."):
            monkeypatch.delitem(sys.modules, name)
    path.write_text(TOP + source)

    with pytest.raises(InputError, match=rf'needs {library}, which is not installed.*pip install "\.\[{extra}\]"'):
        command.main([str(path), "--once"])


def test_it_does_not_start_without_a_token(path, monkeypatch):
    monkeypatch.delenv("ALARMREG_TOKEN")
    path.write_text(TOP + SQL)

    with pytest.raises(InputError, match="ALARMREG_TOKEN is not set"):
        command.main([str(path)])
