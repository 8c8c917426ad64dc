"""Stored rows whose word the layout did not know, read again under the layouts that the site has saved since."""

from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from alarmreg.journal.events import (
    EVERY_CONDITION,
    FLAGS,
    HINTS,
    KIND,
    SETTING_COLUMNS,
    STATE,
    STATE_OF,
    TAG_WIDE,
    UPPER,
    WORD,
    WORD_CONTEXT,
)
from alarmreg.journal.reading import flag_rows, state_changes
from alarmreg.journal.reading.event_words import MEANING, EventWords, Meaning, WordContext, word_key
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.vendor_layouts import LAYOUTS

REREAD = ["condition", "kind", "hidden", STATE, WORD, FLAGS]


def with_saved_words(layout: Layout, saved: Sequence[Layout], headers: Sequence[str]) -> Layout:
    """A built-in layout with the further words on which the saved ones that fit this header agree."""
    meanings = defaultdict(set)
    for other in saved:
        if other.fits(headers):
            for word, meaning in other.words.items():
                meanings[word_key(word)].add(meaning)
    agreed = {}
    for word, found in meanings.items():
        if len(found) == 1:
            agreed[word] = found.pop()
    return layout.model_copy(update={"words": agreed | layout.words}) if agreed else layout


def with_mapped_words(events: pl.DataFrame, saved: Sequence[Layout]) -> pl.DataFrame:
    """The events, with each row of an unknown word read again under the saved layouts.

    `events` has WORD and WORD_CONTEXT. A row that was also imported with its word mapped counts once.
    """
    rows = events.with_row_index("row")
    unknown = rows.drop_nulls(WORD_CONTEXT)
    contexts = unknown[WORD_CONTEXT].unique()
    meanings = []
    for text in contexts:
        meanings.append(_meaning(WordContext.model_validate_json(text), saved))
    found = pl.DataFrame(meanings, schema=MEANING, orient="row").select(*REREAD, contexts, new_hints=HINTS)
    reread = unknown.drop(REREAD, strict=False).join(found, on=WORD_CONTEXT, maintain_order="left")
    reread = _with_updated_hints_and_settings(reread)
    others = rows.filter(pl.col(WORD_CONTEXT).is_null())
    rows = pl.concat([others, reread], how="diagonal")
    duplicates = _duplicate_rows(rows, reread.filter(pl.col(WORD).is_null()))
    return rows.filter(~pl.col("row").is_in(duplicates.implode())).sort("row").drop("row", WORD_CONTEXT)


def _meaning(context: WordContext, saved: Sequence[Layout]) -> Meaning:
    """A row's meaning under the layouts nearest to its own that map its word. If they disagree, it is still unknown."""
    own = next((layout for layout in saved if layout.name == context.layout), None)
    base = own or LAYOUTS.get(context.layout) or LAYOUTS["native"]
    fitting = [layout for layout in saved if layout.fits(context.headers)]
    named_columns = sum(map(bool, context.headers))
    made_for_it = [layout for layout in fitting if len(layout.signature) == named_columns]
    # A code or a blank means something only in its own system.
    foreign = saved if any(map(str.isalpha, context.cells.get("event", "flag"))) else []
    for layouts in ([own] if own else [], made_for_it, fitting, foreign):
        read = set()
        for layout in layouts:
            extended = _extended(base, layout, with_rules=layout in fitting)
            read.add(_read(context, extended))
        mapped = [meaning for meaning in read if meaning.word is None]
        if len(mapped) == 1:
            return mapped[0]
        if mapped:
            break
    return _still_unknown(context)


def _extended(base: Layout, other: Layout, *, with_rules: bool) -> Layout:
    known = set(map(word_key, base.words))
    words = {}
    for word, meaning in other.words.items():
        if word_key(word) not in known:
            words[word] = meaning
    rules = [*base.rules, *other.rules] if with_rules else base.rules
    return base.model_copy(update={"words": base.words | words, "rules": rules})


def _read(context: WordContext, layout: Layout) -> Meaning:
    return EventWords(layout, context.headers).meaning(context.cells)


def _still_unknown(context: WordContext) -> Meaning:
    """The meaning of a row whose word stays unknown. Said of no one condition, it may be of any of the tag's."""
    meaning = context.meaning
    if meaning.condition in (*flag_rows.WHOLE_TAG_CONDITIONS, "CHANGE"):
        return meaning._replace(condition=EVERY_CONDITION)
    return meaning


def _with_updated_hints_and_settings(rows: pl.DataFrame) -> pl.DataFrame:
    """The reread rows, with their hints and settings brought into line with their new kind.

    A row that is now read as a change of availability needs no hint of a start, and only a change has a setting.
    """
    hints = pl.col(HINTS).fill_null(0) if HINTS in rows.columns else pl.lit(0, pl.UInt8)
    is_read = pl.col("kind").is_in(list(STATE_OF)) | (pl.col(STATE).fill_null(0) & state_changes.UNAVAILABLE_BITS > 0)
    hints = pl.when(is_read).then(hints & (state_changes.UNAVAILABLE_BITS * UPPER | TAG_WIDE)).otherwise(hints)
    hints |= pl.col("new_hints").fill_null(0)
    settings = []
    for name in SETTING_COLUMNS:
        if name in rows.columns:
            settings.append(pl.when(pl.col("kind") == "change").then(name))
    return rows.with_columns(*settings, pl.when(hints > TAG_WIDE).then(hints).alias(HINTS)).drop("new_hints")


def _duplicate_rows(rows: pl.DataFrame, mapped: pl.DataFrame) -> pl.Series:
    """The second of each mapped row and its copy from a later import, so that the order within the instant holds."""
    near = rows.filter(pl.col("time").is_in(mapped["time"].implode()), pl.col(WORD).is_null()).sort("row")
    kind = pl.when(pl.col(STATE).is_null()).then("kind").otherwise(pl.lit("other", KIND))
    near = near.with_columns(kind=kind, was_unknown=pl.col(WORD_CONTEXT).is_not_null())
    event = ["time", "tag", "condition", "kind", STATE]
    near = near.with_columns(repeat=pl.int_range(pl.len()).over(*event, "was_unknown"))
    return near.filter(~pl.struct(*event, "repeat").is_first_distinct())["row"]
