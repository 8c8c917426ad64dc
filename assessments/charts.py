"""The look that all Plotly charts share. The colours are those of the stylesheet."""

import html
import json
from typing import Any

import plotly.graph_objects as go

INK, DARK, QUIET, EDGE, LINE, WASH = "#1b232b", "#27313b", "#525e69", "#7d8892", "#d0d6db", "#e9ecef"
FAIL, WARN, OPEN = "#b3261e", "#b86e00", "#5b3f9e"

Chart = dict[str, Any]


def plain(text: object) -> str:
    """Users' text for a label or a hover, where Plotly would otherwise read markup and `%{...}`."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def new_figure(height: int, **layout: Any) -> go.Figure:
    axis = {
        "gridcolor": WASH,
        "linecolor": EDGE,
        "zeroline": False,
        "automargin": True,
        "title": {"standoff": 6, "font": {"size": 14}},
    }
    figure = go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
            "font": {
                "family": "'Segoe UI', -apple-system, Roboto, 'Liberation Sans', Arial, sans-serif",
                "size": 14,
                "color": INK,
            },
            "showlegend": False,
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
            "xaxis": axis,
            "yaxis": axis,
        }
    )
    return figure.update_layout(**layout)


def finished(figure: go.Figure) -> Chart:
    """What the `chart` template tag takes."""
    chart: Chart = json.loads(figure.to_json())
    return chart
