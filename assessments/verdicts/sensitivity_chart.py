"""The room of a claim's inputs as one bar chart, for pages. Reports draw the same bars."""

from collections.abc import Sequence

from assessments.charts import DARK, FAIL, INK, LINE, WARN, Chart, PlotlyFigure
from assessments.verdicts.sensitivity import Room

MAX_PCT = 200  # a longer bar is cut off here
TIGHT_PCT = 10
ROW_HEIGHT = 34


def bar_pct(room: Room) -> float:
    """The bar's length, as a percentage of the input's value."""
    return MAX_PCT if room.share is None else min(100 * abs(room.share), MAX_PCT)


def bar_label(room: Room) -> str:
    if room.share is None:
        return room.words
    return f"{room.words} ({100 * abs(room.share):,.0f}%)"


def room_chart(rooms: Sequence[Room], *, has_credit: bool) -> Chart:
    title = "Room" if has_credit else "Change needed"
    chart = PlotlyFigure(
        60 + ROW_HEIGHT * len(rooms),
        margin={"r": 290},
        xaxis={"title": {"text": f"{title}, in % of the value"}, "range": [0, MAX_PCT], "fixedrange": True},
        yaxis={"autorange": "reversed", "fixedrange": True, "ticksuffix": " ", "type": "category", "showgrid": False},
    )
    colours = []
    for room in rooms:
        colours.append(_colour(room, has_credit))
        chart.add_annotation(
            x=1,
            xref="paper",
            y=room.label,
            text=bar_label(room),
            showarrow=False,
            xanchor="left",
            xshift=8,
            font={"color": INK},
        )
    chart.add(
        "bar",
        y=[room.label for room in rooms],
        x=[bar_pct(room) for room in rooms],
        orientation="h",
        marker={"color": colours},
        hoverinfo="skip",
    )
    return chart.finished()


def _colour(room: Room, has_credit: bool) -> str:
    if not has_credit:
        return FAIL
    if bar_pct(room) < TIGHT_PCT:
        return WARN
    return LINE if bar_pct(room) == MAX_PCT else DARK
