"""A journal has millions of rows but few different tags, words and dates, so work is done once for each of those."""

from collections.abc import Callable

import polars as pl


def per_distinct(texts: pl.DataFrame, work: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """The same as `work(texts)`, for work that makes one row of each row, but done on the distinct rows only."""
    codes, count = _codes(texts.to_series())
    for column in texts.get_columns()[1:]:
        more, size = _codes(column)
        codes, count = codes.cast(pl.UInt64) * size + more, count * size
        if count > 2**16:
            distinct = codes.unique()
            codes, count = codes.replace_strict(distinct, pl.int_range(len(distinct), eager=True)), len(distinct)
    codes = codes.cast(pl.UInt32)
    firsts = codes.arg_unique()
    places = pl.zeros(count, pl.UInt32, eager=True).scatter(codes.gather(firsts), range(len(firsts)))
    return work(texts[firsts])[places.gather(codes)]


def _codes(texts: pl.Series) -> tuple[pl.Series, int]:
    """A small number for each distinct text, null included, and how many numbers there are."""
    categories = pl.Categories.random()
    numbered = texts.cast(pl.Categorical(categories))
    size = len(categories.to_series())
    return numbered.to_physical().fill_null(size), size + 1
