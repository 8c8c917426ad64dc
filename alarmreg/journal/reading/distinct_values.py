"""A journal has millions of rows but few different tags, words and dates, so work is done once for each of those."""

from collections.abc import Callable

import polars as pl

FEW = 100  # among so few, a search is quicker than a table


def per_distinct(texts: pl.DataFrame, work: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """The same as `work(texts)`, for work that makes one row of each row, but done on the distinct rows only.

    Rows are told apart by a 64-bit hash, which is several times as quick as by their text. Among 100,000 distinct rows,
    the chance that two have the same is under one in a billion.
    """
    hashes = texts.hash_rows()
    firsts = hashes.arg_unique()
    distinct = hashes.gather(firsts)
    if len(distinct) <= FEW:
        order = distinct.arg_sort()
        return work(texts[firsts])[order][distinct.gather(order).search_sorted(hashes)]
    places = hashes.replace_strict(distinct, pl.int_range(len(distinct), dtype=pl.UInt32, eager=True))
    return work(texts[firsts])[places]
