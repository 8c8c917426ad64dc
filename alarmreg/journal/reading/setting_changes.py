"""Which of an alarm's settings a `change` row touches, and the value that it sets."""

import re
from decimal import Decimal
from functools import lru_cache

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.events import (
    DETAILS,
    EVERY_CONDITION,
    HINTS,
    SETTING,
    SETTING_OF,
    SETTING_VALUE,
    WORD,
    SettingName,
)
from alarmreg.journal.reading import parameters
from alarmreg.journal.reading.distinct_values import per_distinct
from alarmreg.journal.reading.parameters import Parameter
from alarmreg.tabular import text_parsers

SETTINGS = pl.Schema({SETTING: pl.Categorical(), SETTING_OF: pl.Categorical(), SETTING_VALUE: pl.String()})
MAX_TEXT_LENGTH = 300

NAMED_IN_TEXT: dict[SettingName, str] = {
    "off_delay_s": r"\boff[ _-]?delay|\bdelay[ _-]?off\b",
    "on_delay_s": r"\b(on_?)?delay",
    "deadband": r"\bdead[ _-]?band|\bhysteresis",
    "priority": r"\bprio(rity)?\b|\bseverity\b",
    "setpoint": r"\blimit\b|\btrip[ _-]?point|\bthreshold\b|\balarm (sp|set[ _-]?point)\b",
}
LOOP_IN_TEXT = re.compile(r"\b(sp|op|mode|output|auto|man|manual|cas|cascade|gain|tuning)\b", re.IGNORECASE)
NEW_VALUE = [
    re.compile(r"\bnew(?: value)?\s*[=:]\s*(.*?)\s*(?:[,;]?\s*\b(?:old|prev(?:ious)?)\b.*)?$", re.IGNORECASE),
    re.compile(r"(?:-+>|=>|→)\s*(.*)$"),
    re.compile(r"(?:^\S+|\bfrom\b.*|\bchanged|\bset) to (.*)$", re.IGNORECASE),
]
FLAG_VALUES = {"", *text_parsers.YES, *text_parsers.NO, "enable", "enabled", "disable", "disabled"}
PRIORITY_NAME = re.compile(r"[\w-]+( [\w-]+)?")


def with_settings(events: pl.DataFrame) -> pl.DataFrame:
    """Add SETTINGS to events that have DETAILS, if a row needs them. A tag loses the parameter that it ends in.

    A row with an unknown word gets them too, since the word may yet be mapped to `change`.
    """
    may_be_a_change = events["kind"] == "change"
    if WORD in events.columns:
        may_be_a_change |= events[WORD].is_not_null()
    if not set(DETAILS) <= set(events.columns) or not may_be_a_change.any():
        return events
    changes = events.with_row_index("row").filter(may_be_a_change)
    # Most changes are of the loop, each to another value, and are passed over without a look at that.
    in_text = per_distinct(changes.select("condition", "description"), _may_be_in_text).to_series()
    in_tag = per_distinct(changes.select("tag"), _may_be_in_tag).to_series()
    changes = changes.filter(in_text | in_tag)
    if changes.is_empty():
        return events
    texts = _shortened(pl.col("tag", "condition", *DETAILS))
    hinted = pl.col(HINTS).is_not_null() if HINTS in events.columns else pl.lit(False)
    found = per_distinct(changes.select(texts, hinted=hinted.cast(pl.String)), _read_rows)
    found = found.with_columns(changes["row"], changes["kind"]).drop_nulls(SETTING)
    if found.is_empty():
        return events
    added = []
    for name, dtype in SETTINGS.items():
        blank = found[name].clear(events.height)
        added.append(blank.scatter(found["row"], found[name]).cast(dtype))
    renamed = found.filter(kind="change").drop_nulls("owner")
    if renamed.height:
        added.append(events["tag"].cast(pl.String).scatter(renamed["row"], renamed["owner"]).cast(pl.Categorical))
    return events.with_columns(added)


def _shortened(texts: pl.Expr) -> pl.Expr:
    return texts.cast(pl.String).fill_null("").str.head(MAX_TEXT_LENGTH)


def _may_be_in_text(rows: pl.DataFrame) -> pl.DataFrame:
    found = []
    for condition, description in rows.select(_shortened(pl.all())).iter_rows():
        is_own = condition != "CHANGE" and not parameters.is_loop_parameter(condition)
        found.append(
            bool(is_own or _parameter_in_condition(condition) or _parameter_in_description(description, condition))
        )
    return pl.Series(found, dtype=pl.Boolean).to_frame()


def _may_be_in_tag(rows: pl.DataFrame) -> pl.DataFrame:
    found = []
    for tag in rows["tag"]:
        _, parameter = _parameter_in_tag(tag[:MAX_TEXT_LENGTH], "")
        found.append(parameter is not None)
    return pl.Series(found, dtype=pl.Boolean).to_frame()


def _read_rows(rows: pl.DataFrame) -> pl.DataFrame:
    found = []
    for tag, condition, description, value, hinted in rows.iter_rows():
        found.append(_read_row(tag, condition, description, value, is_hinted=hinted == "true"))
    return pl.DataFrame(found, schema=dict.fromkeys(["owner", *SETTINGS], pl.String), orient="row")


def _read_row(tag: str, condition: str, description: str, value: str, *, is_hinted: bool) -> tuple[str | None, ...]:
    """The tag without its parameter if it had one, then SETTINGS."""
    owner, parameter = _parameter_in_tag(tag, condition)
    parameter = parameter or _parameter_in_condition(condition) or _parameter_in_description(description, condition)
    # A change of a flag, such as `HI_ALM.ENAB`, is stored under its alarm's condition, with a hint.
    is_of_a_flag = is_hinted and _new_text(value).lower() in FLAG_VALUES
    if not parameter and not is_of_a_flag and not _ends_in_a_loop_parameter(tag):
        parameter = _implied_parameter(condition, description, value)
    if not parameter:
        return None, None, None, None
    return owner, parameter.setting, parameter.condition, _new_value(parameter.setting, description, value)


def _own_condition(condition: str) -> str:
    return "" if condition == "CHANGE" else condition


@lru_cache(maxsize=2**14)
def _parameter_in_tag(tag: str, condition: str) -> tuple[str | None, Parameter | None]:
    owner, parameter = parameters.parameter_at_end_of(tag) or ("", None)
    if not owner or not parameter:
        return None, None
    return owner, Parameter(parameter.setting, parameter.condition or _own_condition(condition))


@lru_cache(maxsize=2**14)
def _ends_in_a_loop_parameter(tag: str) -> bool:
    _, *suffixes = parameters.parts_of(tag)
    return bool(suffixes) and suffixes[-1] in parameters.LOOP_PARAMETERS


@lru_cache(maxsize=2**14)
def _parameter_in_condition(condition: str) -> Parameter | None:
    """The parameter that a condition names. In `TRIP.PRI`, what stands before the setting is its condition."""
    owner, parameter = parameters.parameter_at_end_of(condition) or ("", None)
    return parameter and Parameter(parameter.setting, parameter.condition or parameters.parts_of(owner)[-1])


@lru_cache(maxsize=2**14)
def _parameter_in_description(description: str, condition: str) -> Parameter | None:
    """The parameter that a description names.

    Experion gives the parameter alone, others in a sentence. An unusual condition shows by its `ALM`.
    """
    if parameters.is_loop_parameter(condition):
        return None
    words = re.findall(r"\w[\w./]*\w", description)
    for word in words:
        owner, parameter = parameters.parameter_at_end_of(word) or ("", None)
        is_plain_word = len(words) > 1 and word.isalpha() and len(word) < len("PVHITP")
        if not parameter or is_plain_word:
            continue
        if parameter.condition:
            return parameter
        if (block := parameters.parts_of(owner)[-1]).endswith("ALM"):
            return Parameter(parameter.setting, block.removesuffix("ALM") if block[-4:-3].isalpha() else block)
        if len(words) == 1:
            return Parameter(parameter.setting, _own_condition(condition))
    return None if _own_condition(condition) else parameters.parameter_in_text(description)


def _implied_parameter(condition: str, description: str, value: str) -> Parameter | None:
    """The parameter of a row that names none: the setpoint, unless its text shows it to be something else."""
    if condition in ("CHANGE", EVERY_CONDITION) or parameters.is_loop_parameter(condition):
        return None
    text = f"{description}\n{value}"
    named = []
    for setting, words in NAMED_IN_TEXT.items():
        if re.search(words, text, re.IGNORECASE):
            named.append(setting)
    if not condition and not re.search(r"(?i)\balarm\b", text if named else ""):
        is_a_parameter = re.fullmatch(r"[A-Za-z]\w*\.[\w.]+", description) or parameters.is_loop_parameter(description)
        if is_a_parameter or LOOP_IN_TEXT.search(text):
            return None
    return Parameter(named[0] if named else "setpoint", condition)


def _stated_as_new(text: str) -> str | None:
    """The 99 of `80 -> 99`, `from 80 to 99` or `NEW VALUE = 99, OLD VALUE = 80`."""
    for pattern in NEW_VALUE:
        if match := pattern.search(text):
            return match[1].strip()
    return None


def _new_text(value: str) -> str:
    stated = _stated_as_new(value)
    return value if stated is None else stated


def _new_value(setting: SettingName, description: str, value: str) -> str | None:
    """The setting's new value. None unless the value and the description, as far as they give one, give the same."""
    values = set()
    for text in (_new_text(value), _stated_as_new(description)):
        if text:
            values.add(_parse_value(setting, text))
    return values.pop() if len(values) == 1 else None


def _parse_value(setting: SettingName, text: str) -> str | None:
    if setting == "priority":
        return text if PRIORITY_NAME.fullmatch(text) else None
    try:
        number = text_parsers.seconds(text) if setting.endswith("_s") else text_parsers.number(text)
    except InputError:
        return None
    return f"{Decimal(repr(float(number))):f}"
