"""The real limits, met by real processes that the system would stop if they took much memory or CPU time."""

import gzip
import http.client
import io
import json
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import xlsxwriter

from tests.live import environment, eventually, run, serving
from tests.selection import only_in_a_full_run, sampled
from tests.system.limits.damage import parts_of, zipped

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")

MB = 2**20
FEW_THREADS = {"POLARS_MAX_THREADS": "2"}  # each has a stack, which counts as memory
HEADER, ROW = b"time,tag,event\n", b"2026-01-01T00:00:00Z,A,alarm\n"
SITE = "/api/v1/sites/plant"


def cap(process_id=0, cpu_s=20):
    resource.prlimit(process_id, resource.RLIMIT_DATA, (1024 * MB, 1024 * MB))
    resource.prlimit(process_id, resource.RLIMIT_CPU, (cpu_s, cpu_s))


def claiming(size, name, others):
    """An archive whose directory gives this size for one file."""
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for each, content in {**others, name: b"x"}.items():
            archive.writestr(each, content)
        archive.getinfo(name).file_size = size
    return output.getvalue()


def sheet_with(old, new):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["time", "tag", "event"])
        sheet.write_row(1, 0, ["2026-01-01 00:00", "A", "alarm"])
    parts = parts_of(output.getvalue())
    assert any(old in part for part in parts.values())
    return zipped({name: part.replace(old, new) for name, part in parts.items()})


FILES = {
    "bytes unpacked": lambda: claiming(5000 * MB, "a.csv", {}),
    "1,073,741,824 bytes unpacked": lambda: claiming(1100 * MB, "xl/sharedStrings.xml", {"xl/workbook.xml": b""}),
    "bytes in one line": lambda: gzip.compress(HEADER + ROW) + gzip.compress(b"a" * 16 * MB) * 500,
    "files in an archive": lambda: zipped({f"{number}.csv": HEADER for number in range(1501)}),
    "archives inside one another": lambda: gzip.compress(gzip.compress(gzip.compress(HEADER + ROW))),
    "columns": lambda: HEADER[:-1] + b",a" * 500 + b"\n" + ROW,
    "characters in a cell": lambda: HEADER + ROW + ROW.replace(b"A", b"A" * 32_768),
    "50,000,000 rows": lambda: gzip.compress(HEADER + ROW) + gzip.compress(b"1,A,x\n" * 1_000_000) * 51,
    "cells in a sheet": lambda: sheet_with(b'r="C2"', b'r="RZ1000000"'),
}


@pytest.mark.parametrize("limit", sampled(FILES, one_in=3))
def test_a_file_past_a_limit_is_refused(limit, tmp_path):
    (path := tmp_path / "journal").write_bytes(FILES[limit]())
    done = run("kpi", path, env=environment(tmp_path, **FEW_THREADS), preexec_fn=cap)
    assert (done.returncode, "more than the limit of" in done.stderr, limit in done.stderr) == (1, True, True), (
        done.stderr
    )


HUGE_SHEETS = [
    (b'uniqueCount="6"', b'uniqueCount="4294967295"', True),
    (b"A1:C2", b"A1:XFD1048576", True),
    (b' r="C2"', b"", True),
    (b'r="C2"', b"r='RZ1000000'", False),
    (b'r="C2"', b'r="rz1000000"', False),
    (b'r="C2"', b'r="C' + b"9" * 5000 + b'"', False),
    (b"</sheetData>", b'<row r="1000000000"><c><v>1</v></c></row></sheetData>', False),
]


@pytest.mark.parametrize(
    ("old", "new", "is_read"),
    sampled(HUGE_SHEETS, one_in=3),
    ids=lambda value: str(value)[:30],
)
def test_a_small_workbook_that_speaks_of_a_huge_one_does_not_end_the_process(old, new, is_read, tmp_path):
    (path := tmp_path / "journal").write_bytes(sheet_with(old, new))
    done = run("kpi", path, env=environment(tmp_path, **FEW_THREADS), preexec_fn=cap)
    assert (done.returncode, "cells in a sheet" in done.stderr) == ((0, False) if is_read else (1, True)), done.stderr


def children_of(process_id):
    """The server's workers, which are there by the time that it is ready."""
    found = [
        int(each) for path in Path(f"/proc/{process_id}/task").glob("*/children") for each in path.read_text().split()
    ]
    assert found
    return found


@pytest.fixture(scope="module")
def ask(empty_home):
    only_in_a_full_run()  # before the folder is made
    with serving(empty_home(), **FEW_THREADS) as server:
        making = "from alarmreg.core.services.sites import *; create_site(User.objects.get(), slug='plant', name='P')"
        run("shell", "-c", making, env=server.env, check=True)
        token = server.token("admin", site="plant")
        for process_id in (server.process.pid, *children_of(server.process.pid)):
            cap(process_id, cpu_s=60)

        def send(route, body=None, **headers):
            headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json", **headers}
            with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=120)) as connection:
                connection.request("GET" if body is None else "POST", f"{SITE}/{route}", body, headers)
                answer = connection.getresponse()
                return answer.status, answer.read().decode()

        yield send


EVENT = {"time": "2026-01-01T00:00:00Z", "tag": "A", "event": "alarm"}
BODIES = {
    "too large": ("alarms/", 413, lambda: json.dumps("a" * 33 * MB)),
    "2,000,000 values": ("alarms/", 400, lambda: "[" + "{}," * 10_000_000 + "{}]"),
    "32 deep": ("alarms/", 400, lambda: "[" * 1_000_000),
    "16 MB": ("events/?console=A", 413, lambda: json.dumps([EVENT] * 300_000)),
    "50,000": ("events/?console=A", 400, lambda: json.dumps([EVENT] * 50_001)),
}


@pytest.mark.parametrize("limit", BODIES)
def test_a_body_past_a_limit_is_refused(limit, ask):
    route, expected, body = BODIES[limit]
    status, text = ask(route, body())
    assert (status, limit in json.loads(text)["error"]["message"]) == (expected, True), text[:300]


def table_of(header, rows):
    return gzip.compress(header) + gzip.compress(b"A,B,C,D\n" * (rows // 100)) * 100


IMPORTS = {
    "register": ("register", "500,000 rows", lambda: table_of(b"console,tag,condition,units\n", 10_000_000)),
    "register in parts": (
        "register",
        "500,000 rows",
        lambda: zipped({name: table_of(b"console,tag,condition,units\n", 300_000) for name in "ab"}),
    ),
    "scenarios": ("scenarios", "500,000 rows", lambda: table_of(b"scenario,cause,consequence,ipl\n", 500_100)),
    "DCS snapshot": ("dcs-config", "1,000,000 rows", lambda: table_of(b"tag,condition,priority,units\n", 1_000_100)),
    "evidence": ("evidence", "1,000,000 rows", lambda: table_of(b"tag,kind,date,result\n", 1_000_100)),
    "large study": ("scenarios", "100 MB", lambda: b'{"Nodes": []}'.ljust(100 * MB + 1)),
    "dense study": ("scenarios", "5,000,000 values", lambda: b'{"Nodes": [' + b"{}," * 15_000_000 + b"{}]}"),
}


@pytest.mark.parametrize("case", IMPORTS)
def test_an_import_past_a_limit_fails_its_job(case, ask):
    kind, limit, body = IMPORTS[case]
    job = json.loads(ask(f"imports/{kind}/", body(), **{"Content-Type": "application/octet-stream"})[1])["id"]

    def error():
        return next(each["error"] for each in json.loads(ask("jobs/")[1])["results"] if each["id"] == job)

    assert f"limit of {limit}" in eventually(error, "the refusal")


def test_an_upload_far_too_large_is_refused_before_it_is_sent(ask):
    assert ask("imports/journal/", b"", **{"Content-Length": str(3000 * MB)})[0] == 413


def test_a_range_of_decades_is_refused_and_one_of_ten_years_is_answered(ask):
    quiet = {"console": "Old", "events": [], "from": "1990-01-01T00:00:00Z", "to": "2025-01-01T00:00:00Z"}
    assert ask("events/", json.dumps(quiet))[0] == 202
    eventually(lambda: '"done"' in ask("jobs/")[1], "the batch")

    status, text = ask("performance/?from=1970-01-01&to=2200-01-01")
    assert (status, "limit of 3,660 days" in text) == (400, True)
    assert ask("performance/?from=2015-01-01&to=2200-01-01")[0] == 200


def test_an_upload_just_too_large_is_refused_in_words(facilitator, api, pages, settings):
    settings.MAX_UPLOAD_BYTES = MB
    refusals = [
        api(facilitator).post("/api/v1/sites/works/imports/journal/", bytes(2 * MB), content_type="text/csv"),
        pages(facilitator).post("/sites/works/imports/journal/", {"file": io.BytesIO(bytes(2 * MB))}),
    ]
    assert [(each.status_code, "limit of 1 MB" in each.text) for each in refusals] == [(413, True)] * 2
