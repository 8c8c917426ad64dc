"""Our own sample files, and what disks, editors and exports do to them."""

import csv
import gzip
import io
import json
import re
import zipfile
from pathlib import Path

from alarmreg.tabular.xlsx_writer import workbook
from tests.studies.test_imports import study

TESTS = Path(__file__).parents[2]
ODD_CELLS = [
    *[
        "",
        " ",
        "\0",
        "a\0b",
        '"',
        '""',
        "'",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        "\ufeff",
        "\u202e",
        "²",
        "٣",
        "é" * 400,
        "ß" * 99,
    ],
    *[
        "-1",
        "0",
        "1e999",
        "1e-999",
        "nan",
        "inf",
        "-0",
        "9" * 30,
        "9" * 5000,
        "1/0",
        "0,5",
        "1e308",
        "2147483648",
        "5%",
    ],
    *["0000-00-00", "0001-01-01", "9999-12-31 23:59:59", "0001-01-01T00:00:00+14:00", "2026-02-30", "25:61", "1:2:3:4"],
    *["#REF!", "=A1", "{", "[]", '{"a": 1}', "null", "true", "approved", "*", "%s", "(", "\\", "x" * 3000],
]
ODD_JSON = [None, True, [], {}, [None], [[]], {"ID": {}}, 0, -1, 1e308, 10**400, "\ud800", *ODD_CELLS]
ODD_XML = [
    b"",
    b"0",
    b"-1",
    b"4294967295",
    b"99999999999999999999",
    b"1e308",
    b"NaN",
    b"XFD1048576",
    b"A0",
    b"e",
    b"d",
    b"s",
    b"b",
]

REGISTER = """console,tag,condition,priority,setpoint,units,on_delay_s,cause,consequence,response,classes,status,scenario,\
claimed_pfd,process_safety_time_min,action_time_min,dead_time_min,t99_min,alarm_pfd,proof_tested_on,trained
Tanks,LAH-1,HI,High,85,%,5,The pump stops,Overfill,Shut the inlet,Safety,approved,S-1,0.1,30,5,2,20,0.0183,2024-03-14,yes
Tanks,LAL-2,LO,Low,10.5,%,0,Drain open,Dry pump,"Stop, then close",,draft,,,,,,,,,
"""
SCENARIOS = """name,description,initiating_event,initiating_per_year,tolerable_per_year,modifier,modifier_probability,\
layer_kind,layer_name,layer_tag,layer_pfd,layer_equipment,status
S-1,Overfill,LIC-1 fails,0.1,1e-5,Ignition,0.3,alarm,,LAH-1,,,approved
S-1,,,,,,,sif,Inlet trip,SIF-1,0.02,LT-9,
"""
SNAPSHOT = """console,tag,condition,setpoint,priority,enabled,on_delay_s,description
Tanks,LAH-1,HI,85,High,yes,5,Level
Tanks,LAL-2,LO,10.5,Low,no,0,Level
"""
POINTS = "Point Name,PVHIALM.TP,PVHIALM.PR,PVLOALM.TP,PVLOALM.PR\nLAH-1,85,High,NaN,None\nLI-2,90,Low,10,High\n"
EVIDENCE = """tag,condition,kind,date,result,reference,notes
LAH-1,HI,proof test,2024-03-14,pass,WO-1,Fine
LAH-1,HI,training,2024-04-15,fail,WO-2,
"""


def _with_workbook(text):
    header, *rows = csv.reader(io.StringIO(text))
    typed = [[float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row] for row in rows]
    return [text.encode(), text.encode(), workbook({"Sheet": (header, typed)})]


def samples():
    journals = [path.read_bytes() for path in sorted((TESTS / "journal/reading/files").iterdir())]
    consequence = {"ID": "q", "Consequence": "Overfill", "Tmel": "1E-5", "Safeguard_IDs": [{"ID": "a"}, {"ID": "b"}]}
    return {
        "journal": [each if each.startswith(b"PK") else _top(each) for each in journals],
        "register": _with_workbook(REGISTER),
        "scenarios": _with_workbook(SCENARIOS),
        "open-pha": [study(consequence).encode()],
        "dcs-config": [*_with_workbook(SNAPSHOT), POINTS.encode()],
        "evidence": _with_workbook(EVIDENCE),
        "tabular": [*_with_workbook(EVIDENCE)[1:], (TESTS / "tabular/files/old.xls").read_bytes()],
    }


def _top(content):
    text = content.decode("utf-16" if content.startswith(b"\xff\xfe") else "latin-1")
    return "".join(text.splitlines(keepends=True)[:60]).encode(
        "utf-8" if content.startswith(b"\xff\xfe") else "latin-1"
    )


def damaged(content, random):
    if content.startswith(b"PK"):
        return random.choice([_in_a_part, _in_a_part, _in_a_part, _bytes])(content, random)
    if content.startswith(b"{"):
        return random.choice([_json, _json, _json, _bytes])(content, random)
    if content.startswith(b"\xd0\xcf"):
        return _bytes(content, random)
    for _ in range(random.randint(1, 2)):
        content = random.choice([_cell, _cell, _cell, _cell, _column, _lines, _bytes])(content, random)
    return _bytes(_packed(content, random), random) if random.random() < 0.1 else content


def _bytes(content, random):
    at, length = random.randrange(len(content) + 1), random.choice([1, 1, 2, 4, 40])
    middle = random.choice([b"", random.randbytes(length), random.randbytes(length), bytes(length), b"\xff" * length])
    return content[:at] + (b"" if random.random() < 0.1 else middle + content[at + length :])


def _cell(content, random):
    parts = re.split(rb"([,;\t]|\r?\n)", content)
    parts[random.randrange(0, len(parts), 2)] = random.choice(ODD_CELLS).encode()
    return b"".join(parts)


def _column(content, random):
    lines = [re.split(rb"([,;\t])", line) for line in content.split(b"\n")]
    at, odd = 2 * random.randrange(12), random.choice(ODD_CELLS).encode()
    return b"\n".join(
        b"".join(line if not n or at >= len(line) else [*line[:at], odd, *line[at + 1 :]])
        for n, line in enumerate(lines)
    )


def _lines(content, random):
    lines = content.splitlines(keepends=True) or [b""]
    start, end = random.randrange(len(lines)), random.randrange(len(lines))
    return b"".join(lines[: start + 1] + lines[end:])


def _packed(content, random):
    if random.random() < 0.3:
        return gzip.compress(content, mtime=0)
    return zipped({"a.csv": content}, random.choice([zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]))


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return output.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _in_a_part(content, random):
    parts = parts_of(content)
    name = random.choice(
        [name for name in parts if name.startswith("xl/") and "theme" not in name] + ["xl/worksheets/sheet1.xml"] * 4
    )
    start, end = random.choice([found.span() for found in re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name])])
    parts[name] = random.choice(
        [_bytes(parts[name], random), *[parts[name][:start] + random.choice(ODD_XML) + parts[name][end:]] * 3]
    )
    return zipped(parts)


def _json(content, random):
    whole = inner = json.loads(content)
    while True:
        key = random.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
        if not inner[key] or not isinstance(inner[key], dict | list) or random.random() < 0.15:
            inner[key] = random.choice(ODD_JSON)
            return json.dumps(whole).encode()
        inner = inner[key]
