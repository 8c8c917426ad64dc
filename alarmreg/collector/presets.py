"""Where each system keeps the rows of its journal layout. The layout itself knows the time column."""

from typing import NamedTuple


class Preset(NamedTuple):
    table: str
    example_url: str


PRESETS = {
    "ignition": Preset("alarm_events", "postgresql://reader@historian/ignition"),
    "factorytalk": Preset("AllEvent", "mssql://reader@historian/FTAE"),
    "deltav": Preset("Journal", "mssql://reader@historian/EJournal"),
    "intouch": Preset("v_AlarmHistory", "mssql://reader@historian/WWALMDB"),
}

# Columns that count up as rows are written, best first: Ignition's, DeltaV's and FactoryTalk's.
ORDER_COLUMNS = ["id", "ord", "tickstimestamp"]
