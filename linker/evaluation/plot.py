"""The threshold sweep as a picture."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .labels import Accuracy
from .sweep import ThresholdStep

_BLUE, _ORANGE, _INK, _GRID = "#0b62a4", "#c2570c", "#222", "#e2e2e2"
_TOP, _WIDTH, _HEIGHT = 56, 350, 280


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that enclose the range."""
    if high <= low:
        low, high = low - 1, high + 1
    unit = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if (high - low) / (unit * factor) <= 6.001)
    first, last = math.floor(round(low / step, 6)), math.ceil(round(high / step, 6))
    return [round(count * step, 10) for count in range(first, last + 1)]


def _text(x: float, y: float, text: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{text}</text>'


@dataclass(frozen=True)
class _Panel:
    left: int
    across: list[float]
    up: list[float]

    def x(self, value: float) -> float:
        return self.left + _WIDTH * (value - self.across[0]) / (self.across[-1] - self.across[0])

    def y(self, value: float) -> float:
        return _TOP + _HEIGHT * (self.up[-1] - value) / (self.up[-1] - self.up[0])

    def line(self, points: Iterable[tuple[float, float]], colour: str, width: float = 2, style: str = "") -> str:
        path = " ".join(f"{self.x(x):.1f},{self.y(y):.1f}" for x, y in points)
        return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}" {style}/>'

    def curve(self, points: Sequence[tuple[float, float]], colour: str, style: str = "") -> Iterator[str]:
        yield self.line(points, colour, style=style)
        if len(points) <= 30:
            yield from (self.dot(x, y, 2.5, colour) for x, y in points)

    def dot(self, x: float, y: float, radius: float, colour: str) -> str:
        return f'<circle cx="{self.x(x):.1f}" cy="{self.y(y):.1f}" r="{radius}" fill="{colour}"/>'

    def frame(self, title: str, across: str, up: str) -> Iterator[str]:
        for tick in self.across:
            yield self.line([(tick, self.up[0]), (tick, self.up[-1])], _GRID, 1)
            yield _text(self.x(tick), _TOP + _HEIGHT + 18, f"{tick:g}")
        for tick in self.up:
            yield self.line([(self.across[0], tick), (self.across[-1], tick)], _GRID, 1)
            yield _text(self.left - 7, self.y(tick) + 4, f"{tick:g}", "end")
        yield _text(self.left, 22, title, "start", 'font-size="15" font-weight="bold"')
        yield _text(self.left + _WIDTH / 2, _TOP + _HEIGHT + 40, across)
        yield _text(-_TOP - _HEIGHT / 2, self.left - 53, up, style='transform="rotate(-90)"')


def _by_threshold(steps: Sequence[ThresholdStep]) -> Iterator[str]:
    thresholds = [step.threshold for step in steps] or [0.0]
    panel = _Panel(70, _ticks(min(thresholds), max(thresholds)), _ticks(0, 1))
    yield from panel.frame("At each threshold", "lowest score that is linked", "share of pairs")
    yield from panel.curve([(step.threshold, step.precision) for step in steps], _BLUE)
    yield from panel.curve([(step.threshold, step.recall) for step in steps], _ORANGE, 'stroke-dasharray="6 3"')
    yield _text(panel.left, 43, "── precision", "start", f'fill="{_BLUE}"')
    yield _text(panel.left + 110, 43, "- - - recall", "start", f'fill="{_ORANGE}"')


def _trade_off(steps: Sequence[ThresholdStep], accuracy: Accuracy) -> Iterator[str]:
    precision, recall = accuracy.precision, accuracy.recall
    lowest = min(0.99, precision.low if precision.of else 1, *(step.precision for step in steps))
    panel = _Panel(520, _ticks(0, 1), _ticks(lowest, 1))
    yield from panel.frame("Precision against recall", "recall", "precision")
    yield from panel.curve([(step.recall, step.precision) for step in steps], _BLUE)
    if precision.value is not None and recall.value is not None:
        yield panel.line([(recall.low, precision.value), (recall.high, precision.value)], _INK, 1.5)
        yield panel.line([(recall.value, precision.low), (recall.value, precision.high)], _INK, 1.5)
        yield panel.dot(recall.value, precision.value, 4, _INK)
        legend = f"● the clusters now: {precision.value:.3f} at {recall.value:.3f}, with 95% intervals"
        yield _text(panel.left, 43, legend, "start")


def sweep_plot(steps: Sequence[ThresholdStep], accuracy: Accuracy) -> str:
    """An SVG document. It holds numbers only, no text from a record."""
    return "\n".join(
        (
            '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="392" viewBox="0 0 900 392" role="img" '
            f'font-family="sans-serif" font-size="13" fill="{_INK}">',
            "<title>Precision and recall at each threshold</title>",
            '<rect width="900" height="392" fill="white"/>',
            *_by_threshold(steps),
            *_trade_off(steps, accuracy),
            "</svg>\n",
        )
    )
