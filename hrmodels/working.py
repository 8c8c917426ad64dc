"""Pieces of the lines in which a result shows its arithmetic."""

from collections.abc import Iterable


def joined(operator: str, numbers: Iterable[float]) -> str:
    return f" {operator} ".join(f"{number:g}" for number in numbers)


def capped(probability: float, floor: float = 0) -> tuple[float, str]:
    """A probability kept within `floor` and 1, and text that says so where a limit applied.

    >>> capped(1.25)
    (1.0, '1.25, kept at 1')
    """
    kept = min(1.0, max(floor, probability))
    return kept, f"{kept:.4g}" if kept == probability else f"{probability:.4g}, kept at {kept:g}"
