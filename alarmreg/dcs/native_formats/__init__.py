"""Alarm settings in a control system's own export format. There is one module for each format."""

from alarmreg.dcs.native_formats.reader import NativeReader, format_of

__all__ = ["NativeReader", "format_of"]
