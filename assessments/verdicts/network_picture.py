"""Where the boxes and arrows of an influence diagram go. `methods/network.html` draws them."""

import textwrap
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from alarmreg.common.formatting import join_with_and
from hrmodels.custom.names import name_key

BOX_WIDTH = 140
BOX_HEIGHT = 44
COLUMN_PITCH = 190
ROW_PITCH = 56
MARGIN = 2
LINE_LENGTH = 17
ERROR = ""  # the key of the last box, which no influence can have


class Box(NamedTuple):
    x: int
    y: int
    name: str
    lines: list[str]
    kind: str  # "influence", "error", or "loose" for an influence on which nothing depends


class NetworkPicture(NamedTuple):
    width: int
    height: int
    boxes: list[Box]
    arrows: list[str]  # SVG paths
    in_words: str
    box_width: int = BOX_WIDTH
    box_height: int = BOX_HEIGHT


def picture_of_worksheet(inputs: Mapping[str, Any]) -> NetworkPicture | None:
    parents = {}
    for influence in inputs["influences"]:
        parents[influence["name"]] = influence.get("parents", ())
    return network_picture(parents, inputs["hep_parents"])


def network_picture(parents: Mapping[str, Sequence[str]], error_parents: Sequence[str]) -> NetworkPicture | None:
    """The network from left to right. None if it is empty or has a cycle."""
    names = {name_key(name): name for name in parents} | {ERROR: "Operator error"}
    graph = {}
    for name, its_parents in {**parents, ERROR: error_parents}.items():
        graph[name_key(name)] = [name_key(parent) for parent in its_parents]
    try:
        column_of = _columns(graph)
    except CycleError:
        return None
    if not parents:
        return None
    columns = _stacks(graph, column_of)
    height = ROW_PITCH * max(map(len, columns))

    def middle(key: str, column: int) -> int:
        stack = columns[column]
        return height // 2 + ROW_PITCH * (2 * stack.index(key) + 1 - len(stack)) // 2

    used = set().union(*graph.values())
    kinds = dict.fromkeys(used, "influence") | {ERROR: "error"}
    boxes = []
    arrows = []
    sentences = []
    for key, column in column_of.items():
        lines = textwrap.wrap(names[key], LINE_LENGTH, max_lines=2, placeholder="…")
        kind = kinds.get(key, "loose")
        boxes.append(Box(_left(column), middle(key, column) - BOX_HEIGHT // 2, names[key], lines, kind))
        for parent in graph[key]:
            heights = [middle(parent, passed) for passed in range(column_of[parent], column)]
            arrows.append(_arrow(column_of[parent], [*heights, middle(key, column)]))
        if graph[key]:
            listed = join_with_and(names[parent] for parent in graph[key])
            sentences.append(f"{names[key]} depends on {listed}.")
    width = _left(len(columns) - 1) + BOX_WIDTH + MARGIN
    return NetworkPicture(width, height, boxes, arrows, " ".join(sentences) or "Nothing is linked yet.")


def _columns(graph: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """Each box's column: one to the right of its parents, with the error last."""
    column_of: dict[str, int] = {}
    for key in TopologicalSorter({**graph, ERROR: [key for key in graph if key != ERROR]}).static_order():
        before = column_of if key == ERROR else graph[key]
        column_of[key] = max((column_of[parent] + 1 for parent in before), default=0)
    return column_of


def _stacks(graph: Mapping[str, Sequence[str]], column_of: Mapping[str, int]) -> list[list[str]]:
    """Each column from top to bottom. An arrow that passes a column has a place in it, so it crosses no box."""
    reach = dict(column_of)
    for key, its_parents in graph.items():
        for parent in its_parents:
            reach[parent] = max(reach[parent], column_of[key] - 1)
    columns: list[list[str]] = []
    for column in range(column_of[ERROR] + 1):
        stack = [key for key in graph if column_of[key] <= column <= reach[key]]
        if columns:
            stack.sort(key=lambda key: _mean_place([key] if key in columns[-1] else graph[key], columns[-1]))
        columns.append(stack)
    return columns


def _mean_place(sources: Sequence[str], stack: Sequence[str]) -> float:
    return sum(map(stack.index, sources)) / max(len(sources), 1)


def _left(column: int) -> int:
    return MARGIN + column * COLUMN_PITCH


def _arrow(first_column: int, heights: Sequence[int]) -> str:
    """A path from a box's right edge, through a height in each later column, to the last box's left edge."""
    steps = [f"M {_left(first_column) + BOX_WIDTH} {heights[0]}"]
    for passed, height in enumerate(heights[1:]):
        start = _left(first_column + passed) + BOX_WIDTH
        end = _left(first_column + passed + 1)
        bend = start + (end - start) // 3
        steps.append(f"H {start} C {bend} {heights[passed]} {bend} {height} {end - 10} {height} H {end}")
    return " ".join(steps)
