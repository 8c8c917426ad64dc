"""The template tag that draws a tag's setpoints within its operating limits."""

from typing import Any, NamedTuple

from django import template

from alarmreg.common.formatting import as_text
from alarmreg.register.limits_picture import LimitsPicture

register = template.Library()

# In pixels. Across, the picture is measured in percent, so that its text keeps its size on any screen.
CAPTION_HEIGHT = 20
ROW_HEIGHT = 24


class Caption(NamedTuple):
    text: str
    x: str
    y: int
    anchor: str


def _percent(picture: LimitsPicture, distance: float) -> str:
    return f"{100 * distance / (picture.high - picture.low):.2f}%"


def _across(picture: LimitsPicture, value: float) -> str:
    return _percent(picture, value - picture.low)


def _captions(picture: LimitsPicture, below_y: int) -> list[Caption]:
    """The limits' names and values. A trip's and a consequence's run away from each other, so they never overlap."""
    above_y = CAPTION_HEIGHT - 6
    layout = {
        "consequence_low": ("Consequence", above_y, "end"),
        "trip_low": ("Trip", above_y, "start"),
        "normal_low": ("Normal from", below_y, "end"),
        "normal_high": ("Normal up to", below_y, "start"),
        "trip_high": ("Trip", above_y, "end"),
        "consequence_high": ("Consequence", above_y, "start"),
    }
    captions = []
    for name, value in picture.limits.stated_limits.items():
        word, y, anchor = layout[name]
        captions.append(Caption(f"{word} {as_text(value)}", _across(picture, value), y, anchor))
    return captions


@register.inclusion_tag("register/limits_picture.html")
def limits_picture(picture: LimitsPicture) -> dict[str, Any]:
    plot_height = ROW_HEIGHT * max(len(picture.rows), 1)
    zones = []
    for zone in picture.zones:
        zones.append((zone.kind, _across(picture, zone.start), _percent(picture, zone.end - zone.start)))
    middle = (picture.low + picture.high) / 2
    marks = []
    for number, row in enumerate(picture.rows):
        y = CAPTION_HEIGHT + ROW_HEIGHT * number + ROW_HEIGHT // 2
        text = f"{row.label}: {as_text(row.value)} {picture.units}"
        anchor = "end" if row.value > middle else "start"
        marks.append((Caption(text, _across(picture, row.value), y, anchor), row.is_own))
    return {
        "picture": picture,
        "top": CAPTION_HEIGHT,
        "plot_height": plot_height,
        "height": plot_height + 2 * CAPTION_HEIGHT,
        "zones": zones,
        "captions": _captions(picture, below_y=plot_height + 2 * CAPTION_HEIGHT - 5),
        "marks": marks,
    }
