"""The look that all Plotly charts share. The colours are those of the stylesheet."""

import html
import json
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import TypeAdapter

from alarmreg.names import AlarmKey

INK = "#1b232b"
DARK = "#27313b"
QUIET = "#525e69"
EDGE = "#7d8892"
LINE = "#d0d6db"
WASH = "#e9ecef"
FAIL = "#b3261e"
WARN = "#b86e00"
OPEN = "#5b3f9e"

MAX_LABEL_LENGTH = 24

Chart = dict[str, Any]


def escape_label(text: object) -> str:
    """Users' text for a label or a hover, where Plotly would otherwise read markup and `%{...}`."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def short_label(name: object, length: int = MAX_LABEL_LENGTH) -> str:
    """A label that leaves the chart its room. An alarm keeps the end of its tag, since a long one begins with a path."""
    text = str(name)
    if len(text) <= length:
        return escape_label(text)
    if not isinstance(name, AlarmKey):
        return escape_label(f"{text[: length - 1]}…")
    condition = name.condition
    room = max(length // 2, length - len(name.tag)) - 1
    if len(condition) > room:
        condition = f"{condition[: room - 1]}…"
    text = f"{name.tag} {condition}".strip()
    return escape_label(text if len(text) <= length else f"…{text[1 - length :]}")


def category_ticks(names: Sequence[object], length: int = MAX_LABEL_LENGTH) -> dict[str, Any]:
    """Short ticks for an axis whose categories are the names in full, so that two with one label stay apart."""
    labels = [short_label(name, length) for name in names]
    return {"type": "category", "tickmode": "array", "tickvals": list(range(len(names))), "ticktext": labels}


AXIS = {
    "gridcolor": WASH,
    "linecolor": EDGE,
    "zeroline": False,
    "automargin": True,
    "title": {"standoff": 6, "font": {"size": 14}},
}
LAYOUT = {
    "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
    "font": {
        "family": "'Segoe UI', -apple-system, Roboto, 'Liberation Sans', Arial, sans-serif",
        "size": 14,
        "color": INK,
    },
    "showlegend": False,
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
    "xaxis": AXIS,
    "yaxis": AXIS,
}
_AS_JSON = TypeAdapter(Chart)  # which writes NaN as null


class PlotlyFigure:
    """A Plotly figure as plain data. Plotly's own class checks each value, which takes longer than the rest of a page.

    The tests have it check these instead.
    """

    def __init__(self, height: int, **layout: Any) -> None:
        self.data: list[dict[str, Any]] = []
        self.layout = _merged(LAYOUT, {"height": height, "shapes": [], "annotations": [], **layout})

    def add(self, type: Literal["bar", "scatter", "heatmap"], **trace: Any) -> None:
        self.data.append({"type": type, **trace})

    def add_annotation(self, **annotation: Any) -> None:
        self.layout["annotations"].append(annotation)

    def add_hline(self, y: float, **style: Any) -> None:
        self.layout["shapes"].append({"type": "line", "xref": "x domain", "x0": 0, "x1": 1, "y0": y, "y1": y, **style})

    def add_vline(self, x: float, **style: Any) -> None:
        self.layout["shapes"].append({"type": "line", "yref": "y domain", "y0": 0, "y1": 1, "x0": x, "x1": x, **style})

    def finished(self) -> Chart:
        """The figure as JSON values, which the `chart` template tag takes."""
        chart: Chart = json.loads(_AS_JSON.dump_json({"data": self.data, "layout": self.layout}))
        return chart


def _merged(usual: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """The usual settings with a chart's own laid over them, at every depth."""
    merged = usual | own
    for key in usual.keys() & own.keys():
        if isinstance(own[key], dict):
            merged[key] = _merged(usual[key], own[key])
    return merged
