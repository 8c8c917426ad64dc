"""Charts as plain geometry, from 0 to 1 across and up, for `typst/plot.typ` to draw as vectors in black and white."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from alarmreg.common.formatting import format_number
from assessments.reports.blocks import Block

Fill = Literal["white", "light", "mid", "dark", "hatched", "dotted"]
Pen = Literal["solid", "dashed"]

MAX_TICKS = 6


class Axis(NamedTuple):
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    is_log: bool = False

    @classmethod
    def up_to(cls, most: float) -> Self:
        """From 0 to a little past `most`, with round ticks."""
        high = 1.04 * most if most > 0 else 1
        decade = 10 ** math.floor(math.log10(high / MAX_TICKS))
        for multiple in (1, 2, 5, 10):
            step = decade * multiple
            if high / step <= MAX_TICKS:
                break
        ticks = [at * step for at in range(math.floor(high / step) + 1)]
        return cls(0, high, [(tick, format_number(tick)) for tick in ticks])

    @classmethod
    def decades(cls, least: float) -> Self:
        """For probabilities, from a little under `least` to a little over 1."""
        powers = range(min(math.floor(math.log10(least)), -1), 1)
        ticks = []
        for power in powers:
            ticks.append((10**power, format_number(10**power)))
        return cls(10 ** (powers[0] - 0.1), 10**0.15, ticks, is_log=True)

    @classmethod
    def places(cls, labels: Sequence[str], every: int = 1) -> Self:
        """A place from n to n + 1 for each label."""
        ticks = []
        for at in range(0, len(labels), every):
            ticks.append((at + 0.5, labels[at]))
        return cls(0, len(labels), ticks)

    def share(self, value: float) -> float:
        """How far along the axis the value lies, from 0 to 1."""
        at = min(max(value, self.low), self.high)
        if self.is_log:
            return round(math.log(at / self.low) / math.log(self.high / self.low), 4)
        return round((at - self.low) / (self.high - self.low), 4)


@dataclass
class Plot:
    title: str
    x: Axis
    y: Axis
    height_mm: float
    x_label: str = ""
    margin_mm: float = 8  # for the labels of the y axis
    ruled: bool = True
    _shapes: list[Block] = field(default_factory=list)
    _legend: dict[str, Block] = field(default_factory=dict)

    def bar(
        self, across: tuple[float, float], up: tuple[float, float], fill: Fill, name: str = "", text: str = ""
    ) -> None:
        (left, bottom), (right, top) = self._points(zip(across, up, strict=True))
        self._add({"kind": "bar", "fill": fill}, name, box=(left, top, right - left, top - bottom), text=text)

    def line(self, points: Iterable[tuple[float, float]], pen: Pen = "solid", name: str = "") -> None:
        self._add({"kind": "line", "pen": pen}, name, points=self._points(points))

    def level(self, y: float, name: str) -> None:
        self.line([(self.x.low, y), (self.x.high, y)], "dashed", name)

    def upright(self, x: float, name: str) -> None:
        self.line([(x, self.y.low), (x, self.y.high)], "dashed", name)

    def dot(self, point: tuple[float, float], name: str, fill: Fill = "dark") -> None:
        self._add({"kind": "dot", "fill": fill}, name, at=self._points([point])[0])

    def pointer(self, point: tuple[float, float], name: str) -> None:
        """A triangle that points up at something too small to be seen."""
        self._add({"kind": "pointer"}, name, at=self._points([point])[0])

    def callout(self, point: tuple[float, float], text: str) -> None:
        """An arrow that points up, with words on whichever side has more room."""
        self._add({"kind": "callout"}, "", at=self._points([point])[0], text=text)

    def block(self) -> Block:
        return {
            "kind": "plot",
            "title": self.title,
            "height": self.height_mm,
            "margin": self.margin_mm,
            "ruled": self.ruled,
            "x_label": self.x_label,
            "x_ticks": [(self.x.share(at), label) for at, label in self.x.ticks],
            "y_ticks": [(self.y.share(at), label) for at, label in self.y.ticks],
            "shapes": self._shapes,
            "legend": list(self._legend.items()),
        }

    def _points(self, points: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
        return [(self.x.share(x), self.y.share(y)) for x, y in points]

    def _add(self, style: Block, name: str, **geometry: object) -> None:
        self._shapes.append({**style, **geometry})
        if name:
            self._legend[name] = style
