"""Journal files of any layout into events, with a summary that accounts for every row. No Django."""

from alarmreg.journal.reading.errors import DateOrderError, UnknownLayoutError, UnknownWordsError
from alarmreg.journal.reading.files import read_journals, read_rows
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.mapping import guess_layout
from alarmreg.journal.reading.options import ReadOptions
from alarmreg.journal.reading.results import JournalFile, Summary
from alarmreg.journal.reading.samples import Sample, sample
from alarmreg.journal.reading.vendor_layouts import LAYOUTS

__all__ = [
    "LAYOUTS",
    "DateOrderError",
    "JournalFile",
    "Layout",
    "ReadOptions",
    "Sample",
    "Summary",
    "UnknownLayoutError",
    "UnknownWordsError",
    "guess_layout",
    "read_journals",
    "read_rows",
    "sample",
]
