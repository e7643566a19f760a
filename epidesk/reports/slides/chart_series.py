"""A figure as the columns of a PowerPoint chart's data sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from epidesk.charts.ranges import Range
from epidesk.core.figure import INK, Band, Curve, Figure, Stroke
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.arrays import resized

_LETTER, _LINE = 0.011, 0.08
"""About how much of a slide's plot a letter takes across, and a line of text down."""


class Role(Enum):
    CURVE = auto()
    MARKER = auto()
    """A vertical line: one point near the top of the plot, with an error bar down to the bottom."""
    SHADE = auto()
    """The height of a shaded region, in a stack of areas."""
    SPACER = auto()
    """The invisible area that takes the stack to the foot of the next shaded region."""


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    x: Array
    y: Array
    role: Role = Role.CURVE
    colour: str = INK
    stroke: Stroke = Stroke.SOLID
    width: float = 1.0
    """In points."""
    opacity: float = 1.0
    secondary: bool = False
    in_legend: bool = True
    side: str = "left"
    """Where a marker's name goes."""


def is_daily(figure: Figure) -> bool:
    """Whether to give it a row for each day. Only then can it have an axis of months, or shaded regions."""
    lines = [each.x for each in figure.curves if each.stroke is not Stroke.POINTS] + [each.x for each in figure.bands]
    whole = all(np.all(each.x == np.round(each.x)) for each in figure.curves)
    wanted = figure.x.unit is Unit.DATE or (figure.x.unit is Unit.DAYS and bool(figure.bands or figure.spans))
    whole = whole and all(np.all(x >= 0) for x in lines)  # Office's days start at 0
    return wanted and whole and all(np.all(np.diff(x) == 1) for x in lines)


def _curve(curve: Curve) -> Column:
    return Column(
        curve.label or " ",
        curve.x,
        curve.y,
        colour=curve.colour,
        stroke=curve.stroke,
        width=3.0 if curve.bold else 2.0,
        secondary=curve.secondary,
        in_legend=bool(curve.label),
    )


def _on_days(days: Array, x: Array, y: Array) -> Array:
    values, inside = np.full(len(days), np.nan), (x >= days[0]) & (x <= days[-1])
    values[(x[inside] - days[0]).astype(int)] = y[inside]
    return values


def _markers(figure: Figure, shown: Range, heights: Range) -> Iterator[Column]:
    """Office never moves a label clear of a line or another label, so each takes its free side, and a free row."""

    def height(row: float) -> float:
        (low, high), share = heights, 1 - _LINE * row
        return float(low * (high / low) ** share if figure.log else low + (high - low) * share)

    rules = [each for each in figure.rules if each.vertical and shown[0] <= each.value <= shown[1]]
    places = [(each.value - shown[0]) / ((shown[1] - shown[0]) or 1) for each in rules]
    levels = [each.value for each in figure.rules if not each.vertical]
    struck = {row for row in range(len(rules) + 1) if any(height(row + 1) < each < height(row) for each in levels)}
    taken: list[tuple[float, float, int]] = []
    for rule, at in zip(rules, places, strict=True):
        width = (len(rule.label) + 3) * _LETTER
        sides = [left for left in (at - width, at) if 0 <= left <= 1 - width] or [at]
        left = min(sides, key=lambda left: any(left < each < left + width for each in places if each != at))
        busy = struck | {row for start, end, row in taken if start < left + width and left < end}
        row = min(set(range(len(busy) + 1)) - busy)
        taken.append((left, left + width, row))
        x, y = np.array([rule.value]), np.array([height(row + 0.5)])
        yield Column(rule.label, x, y, Role.MARKER, in_legend=False, side="left" if left < at else "right")


def _levels(figure: Figure, x: Array) -> Iterator[Column]:
    for rule in figure.rules:
        if not rule.vertical:
            yield Column(rule.label, x, np.full(len(x), rule.value), stroke=Stroke.DASHED, in_legend=bool(rule.label))


def _shades(figure: Figure, days: Array, heights: Range) -> Iterator[Column]:
    regions = list(figure.bands)
    for span in figure.spans:
        x = days[(days >= span.start) & (days <= span.end)]
        regions.append(Band(span.label, x, np.full(len(x), heights[0]), np.full(len(x), heights[1]), span.colour, 0.11))
    reached, named = np.zeros(len(days)), {""}
    for band in regions:
        low, high = (_on_days(days, band.x, np.clip(edge, *heights)) for edge in (band.low, band.high))
        known = np.isfinite(low + high)
        if known.any():
            low = np.interp(days, days[known], low[known])
            high = np.where(known, high, low)
            name = band.label or tr("Interval")
            spacer = tr("{name} (spacer)").format(name=name)
            yield Column(spacer, days, low - reached, Role.SPACER, in_legend=False)
            listed = band.label not in named
            yield Column(name, days, high - low, Role.SHADE, band.colour, opacity=band.opacity, in_legend=listed)
            reached = high
            named.add(band.label)


def _curves(figure: Figure) -> list[Column]:
    """From back to front, and then those of the right-hand axis, as PowerPoint orders them."""
    ordered = sorted(figure.curves, key=lambda each: (each.secondary, each.stroke is not Stroke.POINTS))
    return [_curve(each) for each in ordered]


def daily_columns(figure: Figure, days: Array, heights: Range) -> list[Column]:
    """Each has a value, or NaN, for each of `days`. `heights` is the range of the y axis."""
    lines = [*_levels(figure, days), *_markers(figure, (days[0], days[-1]), heights), *_curves(figure)]
    spread = (replace(each, x=days, y=_on_days(days, each.x, each.y)) for each in lines)
    return [*_shades(figure, days, heights), *spread]


def scatter_columns(figure: Figure, shown: Range, heights: Range) -> list[Column]:
    """Each has x values of its own. A band is two dotted lines."""
    edges = (
        Column(band.label or " ", band.x, edge, colour=band.colour, stroke=Stroke.DOTTED, in_legend=listed)
        for band in figure.bands
        for edge, listed in ((band.low, bool(band.label)), (band.high, False))
    )
    columns = [*edges, *_levels(figure, np.array(shown)), *_markers(figure, shown, heights), *_curves(figure)]
    longest = max(len(each.x) for each in columns)  # LibreOffice drops the series that come before a longer one
    return [replace(each, x=resized(each.x, longest), y=resized(each.y, longest)) for each in columns]
