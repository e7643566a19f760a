"""Where everything goes: the heading and legend above the plot, the axes around it, and the scales."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from epidesk.charts import ranges
from epidesk.charts.ranges import Range
from epidesk.charts.theme import Style, text_height
from epidesk.charts.ticks import Ticks, linear_ticks, log_ticks
from epidesk.core.figure import Band, Bar, Curve, Figure
from epidesk.core.series import Array

SWATCH = 1.7
"""The width of a legend's sample, in text heights."""


@dataclass(frozen=True)
class LegendEntry:
    label: str
    mark: Curve | Band | Bar
    box: QRectF


def legend_marks(figure: Figure) -> dict[str, Curve | Band | Bar]:
    marks: dict[str, Curve | Band | Bar] = {}
    labelled: tuple[Curve | Band, ...] = (*figure.curves, *figure.bands)
    for mark in labelled:
        marks.setdefault(mark.label, mark)
    for bar in figure.bars:
        marks.setdefault(bar.legend, bar)
    marks.pop("", None)
    return marks


class Frame:
    """The layout of one figure in one rectangle. The legend has its own room, so it hides nothing."""

    def __init__(
        self, figure: Figure, rect: QRectF, style: Style, x: Range | None = None, y: Range | None = None
    ) -> None:
        self.style, self.log = style, figure.log
        self.x = x or ranges.x_range(figure)
        self.y = y or ranges.y_range(figure, self.x)
        self.secondary = ranges.y_range(figure, self.x, secondary=True) if figure.secondary else None
        self.metrics = QFontMetricsF(style.font())
        em, line = style.text, self.metrics.height()
        self.inner = rect.adjusted(em * 1.2, em, -em * 1.2, -em * 0.7)
        top = self._lay_heading(figure) + em * 0.5
        named = figure.grid or figure.secondary
        names = self.metrics.horizontalAdvance(f"{figure.y.label}    {named.label if named else ''}")
        self.axis_labels = QRectF(self.inner.left(), top, self.inner.width(), line * (1 + (names > self.inner.width())))
        top += self.axis_labels.height() + line * 0.55 if figure.y.label or figure.secondary or figure.grid else 0
        bottom = max(self.inner.bottom() - line * (2.6 if figure.x.label else 1.4), top + 10)
        self._choose_y_ticks(figure, (bottom - top) / (line * 3))
        left = self.inner.left() + min(self._widest(self.y_ticks), self.inner.width() * 0.4) + em * 0.6
        right = self._widest(self.right_ticks) + em * (2.8 if figure.grid else 0.8)
        self.plot = QRectF(left, top, max(self.inner.right() - right - left, 10), bottom - top)
        self.x_ticks = linear_ticks(*self.x, self.plot.width() / (em * 7), figure.x.unit)

    def _lay_heading(self, figure: Figure) -> float:
        em, top = self.style.text, self.inner.top()

        def block(text: str, metrics: QFontMetricsF) -> QRectF:
            height = text_height(metrics, text, self.inner.width()) + em * 0.25 if text else 0
            return QRectF(self.inner.left(), top, self.inner.width(), height)

        bold = QFontMetricsF(self.style.title_font)
        self.title = block(figure.title if self.style.title else "", bold)
        top = self.title.bottom()
        self.note = block(figure.note, self.metrics)
        self.legend: list[LegendEntry] = []
        at, height = QPointF(self.inner.left(), self.note.bottom() + em * 0.15), self.metrics.height() * 1.2
        for label, mark in legend_marks(figure).items():
            width = min(self.metrics.horizontalAdvance(label) + em * (SWATCH + 0.7), self.inner.width())
            if at.x() + width > self.inner.right() + 0.5:
                at = QPointF(self.inner.left(), at.y() + height)
            self.legend.append(LegendEntry(label, mark, QRectF(at.x(), at.y(), width, height)))
            at += QPointF(width + em * 0.9, 0)
        return at.y() + height if self.legend else self.note.bottom()

    def _choose_y_ticks(self, figure: Figure, count: float) -> None:
        count = max(count, 3)
        self.right_ticks: Ticks = []
        self.rows = {label: self.y[1] - index - 0.5 for index, label in enumerate(ranges.bar_rows(figure))}
        self.y_ticks: Ticks = [(centre, label) for label, centre in self.rows.items()]
        if not self.rows:
            self.y_ticks = (log_ticks if figure.log else linear_ticks)(*self.y, count, figure.y.unit)
        if figure.grid:
            self.secondary = ranges.grid_range(figure.grid)
            self.right_ticks = linear_ticks(*self.secondary, count, figure.grid.unit)
        elif figure.secondary and self.secondary:
            self.right_ticks = linear_ticks(*self.secondary, count, figure.secondary.unit)

    def _widest(self, ticks: Ticks) -> float:
        return max((self.metrics.horizontalAdvance(label) + 1 for _, label in ticks), default=0.0)

    def height_of(self, values: ArrayLike, *, secondary: bool = False) -> Array:
        """Data values as positions in `self.y`."""
        data = np.asarray(values, dtype=float)
        if secondary and self.secondary:
            share = (data - self.secondary[0]) / (self.secondary[1] - self.secondary[0])
            return self.y[0] + share * (self.y[1] - self.y[0])
        if self.log:
            with np.errstate(all="ignore"):
                return np.where(data > 0, np.log10(data), np.nan)
        return data

    def across(self, x: ArrayLike) -> Array:
        """From x values to the painter's."""
        share = (np.asarray(x, dtype=float) - self.x[0]) / (self.x[1] - self.x[0])
        return self.plot.left() + share * self.plot.width()

    def down(self, height: ArrayLike) -> Array:
        """From positions in `self.y` to the painter's. Far-off points are drawn in, as Qt slows on them."""
        share = (np.asarray(height, dtype=float) - self.y[0]) / (self.y[1] - self.y[0])
        return self.plot.bottom() - np.minimum(np.maximum(share, -20), 20) * self.plot.height()

    def point(self, x: float, height: float) -> QPointF:
        return QPointF(float(self.across(x)), float(self.down(height)))

    def value_at(self, point: QPointF) -> tuple[float, float]:
        plot = self.plot
        return (
            self.x[0] + (point.x() - plot.left()) / plot.width() * (self.x[1] - self.x[0]),
            self.y[0] + (plot.bottom() - point.y()) / plot.height() * (self.y[1] - self.y[0]),
        )
