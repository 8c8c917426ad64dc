"""The collector's keys and presets, from its configuration models."""

from collections.abc import Collection
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from alarmreg.collector import config
from alarmreg.collector.presets import PRESETS
from alarmreg.common.formatting import join_with_and
from alarmreg.journal.reading import LAYOUTS
from assessments.help.tables.markdown import code, table


def file_keys() -> str:
    return _keys(config.Config, without=["source"])


def source_keys() -> str:
    return _keys(config.SourceConfig)


def journal_keys() -> str:
    return _keys(config.JournalConfig, without=config.SourceConfig.model_fields)


def folder_keys() -> str:
    return _keys(config.FolderConfig, without=config.JournalConfig.model_fields)


def sql_keys() -> str:
    return _keys(config.SqlConfig, without=config.JournalConfig.model_fields)


def opcua_keys() -> str:
    return _keys(config.OpcUaConfig, without=config.SourceConfig.model_fields)


def presets() -> str:
    rows = []
    for name, preset in PRESETS.items():
        layout = LAYOUTS[name]
        header = (layout.columns.get("utc_time") or layout.columns["time"])[0]
        is_utc = "utc_time" in layout.columns or layout.timezone == "UTC"
        rows.append([code(name), code(preset.table), code(header) + (", in UTC" if is_utc else "")])
    return table(["Preset `layout`", "Table", "Time column"], rows)


def _keys(model: type[config.Section], without: Collection[str] = ()) -> str:
    rows = []
    for name, field in model.model_fields.items():
        if name not in without:
            rows.append([code(name), _default(field), _meaning(field)])
    return table(["Key", "Default", "Meaning"], rows)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "Required"
    return code(field.default) if field.default else ""


def _meaning(field: FieldInfo) -> str:
    for alternative in get_args(field.annotation):
        if get_origin(alternative) is Literal:
            choices = join_with_and(map(code, get_args(alternative)), "or")
            return f"{field.description} Write {choices}."
    return field.description or ""
