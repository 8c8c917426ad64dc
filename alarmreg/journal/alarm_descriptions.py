"""What a journal calls each of its alarms."""

from collections.abc import Mapping

import polars as pl

from alarmreg.names import canonical_condition


def descriptions_in(events: pl.DataFrame, aliases: Mapping[str, str]) -> pl.DataFrame:
    """`tag`, canonical `condition` and `description`, the most frequent first. The events need their details.

    Each has its `activations`, the `first` and `last` of them, and the latest `priority`.
    """
    activations = events.filter(pl.col("kind") == "alarm", pl.col("description").is_not_null())
    canonical = {text: canonical_condition(text, aliases) for text in activations["condition"].unique()}
    groups = activations.group_by(
        pl.col("tag").cast(pl.String), pl.col("condition").cast(pl.String).replace(canonical), "description"
    )
    found = groups.agg(
        activations=pl.len(),
        first=pl.col("time").min(),
        last=pl.col("time").max(),
        priority=pl.col("priority").last().cast(pl.String),
    )
    return found.sort("activations", "tag", "condition", "description", descending=[True, False, False, False])
