"""CSV files and workbooks as people save them. Every import reads through here."""

from alarmreg.tabular.reader import read_all, read_tables
from alarmreg.tabular.table import Table

__all__ = ["Table", "read_all", "read_tables"]
