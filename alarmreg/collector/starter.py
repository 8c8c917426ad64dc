"""A configuration to start from, for one console."""

import json

from alarmreg.collector.presets import PRESETS


def starting_configuration(*, site_url: str, console: str, kind: str, layout: str, timezone: str) -> str:
    """It loads as it is, once the variable that it names is set. It holds no secret."""
    lines = [
        "# Set ALARMREG_TOKEN to an ingest token. Then try it:  alarmreg collect collector.toml --check",
        f"site_url = {_quoted(site_url)}",
        'state = "collector-state"  # a folder: positions, and what could not be sent yet',
        "",
        "[[source]]",
        f"kind = {_quoted(kind)}",
        f"console = {_quoted(console)}",
    ]
    if kind == "opcua":
        lines += _opcua_lines()
    else:
        lines += _sql_lines(layout) if kind == "sql" else _folder_lines()
        lines.append(f"layout = {_quoted(layout)}" if layout else "# The layout is recognised from the columns.")
        lines.append(f"timezone = {_quoted(timezone)}  # of times without an offset")
    return "\n".join([*lines, ""])


def _folder_lines() -> list[str]:
    return [
        "path = 'journals'  # change this; single quotes keep the backslashes of a Windows path",
        'pattern = "*"',
        '# date_order = "dmy"  # needed if dates are written like 03/04/2026',
    ]


def _sql_lines(layout: str) -> list[str]:
    preset = PRESETS.get(layout)
    url = preset.example_url if preset else "postgresql://reader@historian/plant"
    table = preset.table if preset else "alarm_journal"
    return [
        f"url = {_quoted(url)}  # change this; use a login that can only read",
        'password = "${HISTORIAN_PASSWORD}"  # from the environment',
        f"table = {_quoted(table)}",
    ]


def _opcua_lines() -> list[str]:
    return [
        'url = "opc.tcp://dcs-gateway:4840"  # change this',
        '# node = "ns=2;s=Tanks"  # this console\'s area, if the server has the alarms of several',
        '# username = "reader"',
        '# password = "${OPCUA_PASSWORD}"  # from the environment',
        "snapshot_h = 1  # how often the settings are browsed",
    ]


def _quoted(text: str) -> str:
    """JSON's escapes are TOML's too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
