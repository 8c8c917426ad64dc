"""Whether a claim's multipliers worksheet still fits the site's table, which a new philosophy can change."""

import hrmodels
from assessments.verdicts.judge.snapshot import Snapshot

METHOD = "multipliers"


def table_misfit(snapshot: Snapshot) -> str:
    """Why the claim's multipliers worksheet cannot be worked out, and what to do. Blank if it can, or there is none."""
    sheet = snapshot.claim.worksheets.get(METHOD)
    if sheet is None:
        return ""
    table = snapshot.policy.multipliers
    if not table.levels:
        return (
            "The claim has a multipliers worksheet, but the philosophy has no multiplier table. Enter the table there."
        )
    try:
        table.check_ratings(sheet.inputs)
    except hrmodels.InvalidInputError as error:
        causes = "; ".join(error.faults.values())
        return f"The multipliers worksheet does not fit the philosophy's table: {causes}. Rate it again."
    return ""


def governing_misfit(snapshot: Snapshot) -> str:
    """The misfit, if the method governs. The operator's PFD is then unknown, whatever the other methods give."""
    return table_misfit(snapshot) if METHOD in snapshot.policy.limits.governing_methods else ""
