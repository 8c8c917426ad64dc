"""`alarmreg collect --once` catching up an Ignition table, beside the same driver merely fetching its rows.

    python -m benchmarks.collect postgresql://postgres@127.0.0.1/postgres [--rows 1000000] [--runs 3]
    python -m benchmarks.collect mariadb://root@127.0.0.1/test

It makes a table of its own in that database and drops it afterwards. The collector delivers to a real `alarmreg serve` on
loopback, each time to a new console. Both sides run as fresh processes, in turn, and the best run of each counts. The limit
is held against the collector's own CPU time; the clock includes the site's work. To show that memory does not grow with the
backlog, a quarter of the rows are collected too. It exits with 1 if a limit is missed.
"""

import argparse
import json
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import requests
import sqlalchemy as sa

from alarmreg.collector.sources.sql.connection import DRIVERS
from benchmarks.kpi import Cost, best, run
from tests import live

MAX_TIMES_THE_READ = 3
MAX_MEMORY_GROWTH = 1.2  # for four times the rows

ROWS = {
    "postgresql": """SELECT n AS id, md5((n / 3)::text) AS eventid,
        'prov:default:/tag:Unit1/TI-' || (n / 3 * 7919) %% 2000 || ':/alm:HI' AS source, '' AS displaypath,
        1 + n / 3 %% 4 AS priority, (3 - n %% 3) %% 3 AS eventtype, 0 AS eventflags,
        timestamp '2025-01-01' + n * interval '5.003 s' AS eventtime FROM generate_series(1, {rows}::bigint) n""",
    "mysql": """SELECT seq AS id, md5(seq DIV 3) AS eventid,
        concat('prov:default:/tag:Unit1/TI-', (seq DIV 3 * 7919) %% 2000, ':/alm:HI') AS source, '' AS displaypath,
        1 + seq DIV 3 %% 4 AS priority, (3 - seq %% 3) %% 3 AS eventtype, 0 AS eventflags,
        timestamp '2025-01-01 00:00:00' + INTERVAL seq * 5003000 MICROSECOND AS eventtime FROM seq_1_to_{rows}""",
}
CONNECT = {
    "postgresql": """
import json, sys, psycopg
login = json.loads(sys.argv[1])
connection = psycopg.connect(dbname=login.pop("database"), **login)
streaming = "rows"
""",
    "mysql": """
import json, sys, pymysql
connection = pymysql.connect(**json.loads(sys.argv[1]))
streaming = pymysql.cursors.SSCursor
""",
}
# The quickest way, which the limit is held against: in batches that are thrown away.
STREAMED_READ = """
cursor = connection.cursor(streaming)
cursor.execute(f"SELECT * FROM {sys.argv[2]} ORDER BY eventtime, id")
while cursor.fetchmany(10_000):
    pass
"""
PLAIN_READ = """
cursor = connection.cursor()
cursor.execute(f"SELECT * FROM {sys.argv[2]} ORDER BY eventtime, id")
cursor.fetchall()
"""


@contextmanager
def journal_table(engine: sa.Engine, rows: int) -> Iterator[str]:
    name = f"benchmark_{uuid.uuid4().hex}"
    with engine.begin() as connection:
        connection.exec_driver_sql(f"CREATE TABLE {name} AS {ROWS[engine.name].format(rows=rows)}")
        connection.exec_driver_sql(f"CREATE INDEX {name}_time ON {name} (eventtime, id)")
    try:
        yield name
    finally:
        with engine.begin() as connection:
            connection.exec_driver_sql(f"DROP TABLE {name}")


def collected(site_url: str, url: str, table: str, rows: int, folder: Path) -> Cost:
    console = uuid.uuid4().hex
    source = {"kind": "sql", "console": console, "url": url, "layout": "ignition", "table": table, "timezone": "UTC"}
    lines = [f'site_url = "{site_url}"', "[[source]]"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in source.items()]
    (folder / "collector.toml").write_text("\n".join(lines))
    cost = run(["-m", "alarmreg", "collect", str(folder / "collector.toml"), "--once"], folder / "output")
    login = {"Authorization": f"Bearer {os.environ['ALARMREG_TOKEN']}"}
    query = {"console": console, "page_size": "1000"}
    imports = requests.get(f"{site_url}/journal-imports/", query, headers=login, timeout=60).json()["results"]
    stored = sum(entry["summary"]["new"] for entry in imports)
    if stored != rows:
        sys.exit(f"The site has {stored:,} of the {rows:,} rows.")
    return cost


@contextmanager
def new_site(home: Path) -> Iterator[str]:
    """Its address. The token is put in the environment."""
    with live.serving(home) as server:
        script = "from alarmreg.core.services.sites import create_site; create_site(User.objects.get(), slug='works', name='Works')"
        live.run("shell", "-c", script, env=server.env, check=True)
        os.environ["ALARMREG_TOKEN"] = server.token("admin", site="works")
        yield f"{server.url}/api/v1/sites/works"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("url")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    url = sa.make_url(args.url)
    engine = sa.create_engine(url.set(drivername=DRIVERS[url.drivername]))
    login = json.dumps(url.translate_connect_args(username="user"))
    plain_reads = []
    reads = []
    catch_ups = []
    with TemporaryDirectory(prefix="alarmreg-") as name, new_site(Path(name, "site")) as site_url:
        folder = Path(name)
        with journal_table(engine, args.rows // 4) as table:
            quarter = collected(site_url, args.url, table, args.rows // 4, folder)
        with journal_table(engine, args.rows) as table:
            for _ in range(args.runs):
                reads.append(run(["-c", CONNECT[engine.name] + STREAMED_READ, login, table], folder / "output"))
                plain_reads.append(run(["-c", CONNECT[engine.name] + PLAIN_READ, login, table], folder / "output"))
                catch_ups.append(collected(site_url, args.url, table, args.rows, folder))
    read = best(reads)
    whole = best(catch_ups)
    plain = best(plain_reads)
    for label, cost in (("streamed", read), ("fetchall", plain), ("collect", whole), ("a quarter", quarter)):
        print(f"{label:10}{cost.wall_s:6.2f} s{cost.cpu_s:7.2f} s of CPU{cost.peak_gib * 1024:6.0f} MiB")
    for label, floor in (("÷ streamed", read), ("÷ fetchall", plain)):
        print(f"{label:10}{whole.wall_s / floor.wall_s:6.2f}  {whole.cpu_s / floor.cpu_s:7.2f}")
    if whole.cpu_s > MAX_TIMES_THE_READ * read.cpu_s or whole.peak_gib > MAX_MEMORY_GROWTH * quarter.peak_gib:
        sys.exit(f"Over the limit of {MAX_TIMES_THE_READ} times the read, or the memory grows.")


if __name__ == "__main__":
    main()
