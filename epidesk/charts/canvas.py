"""A pyqtgraph view that draws a figure fast enough to follow a drag.

Antialiased thick curves cost several frames, so whatever holds still is painted once into a backdrop.
During a drag, only the marks that have moved are drawn over it, without antialiasing.
"""

from dataclasses import fields, replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from epidesk.charts import ranges
from epidesk.charts.frame import Frame, legend_marks
from epidesk.charts.labels import Label, mark_labels, paint_labels
from epidesk.charts.marks import Mark, marks_of, paint_marks
from epidesk.charts.painting import paint_frame
from epidesk.charts.ranges import Range
from epidesk.charts.theme import LIGHT, Style, Theme
from epidesk.core.figure import Axis, Curve, Figure, Stroke


def _first_change(old: Mark, new: Mark) -> int | None:
    """None if a mark looks the same. Else 0 or, for a line, the last point before it starts to differ."""
    if type(old) is not type(new):
        return 0
    changed = []
    for field in fields(old):
        before, after = getattr(old, field.name), getattr(new, field.name)
        if before is not after and (
            before.tobytes() != after.tobytes() if isinstance(before, np.ndarray) else before != after
        ):
            changed.append(field.name)
    if changed == ["y"] and isinstance(old, Curve) and isinstance(new, Curve) and new.stroke is Stroke.SOLID:
        differs = (np.abs(new.y - old.y) > np.abs(old.y) * 1e-9) | (np.isnan(new.y) != np.isnan(old.y))
        return max(int(differs.argmax()) - 1, 0) if differs.any() else None
    return 0 if changed else None


def _part(mark: Mark, points: slice) -> Mark:
    if isinstance(mark, Curve) and points.start != 0:
        return replace(mark, x=mark.x[points], y=mark.y[points])
    return mark


def _scale(figure: Figure) -> tuple[object, ...]:
    """What a range of heights means. An axis's limits only suggest a range, and can change with the values."""
    return figure.key, figure.y.label, figure.y.unit, figure.log


def _surround(figure: Figure) -> tuple[object, ...]:
    """What decides the frame, apart from the ranges."""
    labels = tuple(legend_marks(figure)), tuple(ranges.bar_rows(figure))
    return _scale(figure), figure.title, figure.note, figure.x.label, figure.x.unit, labels


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    zoom_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.figure = Figure("", "", Axis(""), Axis(""))
        self.theme, self.chart_style = LIGHT, Style()
        self.x_range: Range | None = None
        """The zoom. None shows everything."""
        self.y_range: Range | None = None
        """None fits what is shown. On a log chart it is in logarithms."""
        self.stale = False
        self._held: tuple[Range, Range] | None = None
        self._zooms: dict[Range, Range | None] = {}
        """By the whole x range, so that charts of the same days share their zoom."""
        self._rough = False
        self._marks: list[Mark] = []
        self._moving: dict[int, int] = {}
        """The marks that have moved in this drag, each with its first point that did."""
        self._frame: Frame | None = None
        self._labels: tuple[object, list[Label]] = None, []
        self._backdrop: QPixmap | None = None
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.box.unregister()  # it links to no other view, and pyqtgraph's list of views warns at exit
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=False)
        self.box.sigRangeChangedManually.connect(self._zoomed_by_mouse)
        self.scene().addItem(self.box)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # the backdrop is the cache
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def frame(self) -> Frame:
        if self._frame is None:
            x, y = self._held or (self.x_range, self.y_range)
            frame = self._frame = Frame(self.figure, QRectF(self.rect()), self.chart_style, x, y)
            low, high = ranges.x_range(self.figure)
            low, high = min(low, frame.x[0]), max(high, frame.x[1])
            self.box.setGeometry(frame.plot)
            self.box.setLimits(xMin=low, xMax=high, minXRange=min((high - low) / 50, 7))
            self.box.setRange(xRange=frame.x, yRange=frame.y, padding=0)
            self.box.updateMatrix()  # pyqtgraph would wait for the next paint
            self.box.setMouseEnabled(x=bool(self.figure.curves) and not self.figure.grid, y=False)
        return self._frame

    def set_figure(self, figure: Figure) -> None:
        old, previous, self._marks = self.figure, self._marks, marks_of(figure)
        self.figure = figure
        if figure.x.unit is not old.x.unit or figure.key != old.key:
            self._zooms[ranges.x_range(old)] = self.x_range
            self.x_range, self._held = self._zooms.get(ranges.x_range(figure)), None
        if _scale(figure) != _scale(old):
            self.y_range = self._held = None
        if self._held is None or len(previous) != len(self._marks) or _surround(figure) != _surround(old):
            self._repaint_all()
            return
        for index, mark in enumerate(self._marks):
            since = self._moving.get(index)
            first = None if since == 0 else _first_change(previous[index], mark)
            if first is not None and (since is None or first < since):
                # A change that creeps backwards would need a new backdrop on every frame.
                self._moving[index] = first if since is None else 0
                self._backdrop = None
        self.viewport().update(self.plot_area)

    def forget_zooms(self) -> None:
        self._zooms.clear()
        self.set_ranges()

    @property
    def plot_area(self) -> QRect:
        margin = self.chart_style.line + 1
        return self.frame.plot.adjusted(-margin, -margin, margin, margin).toAlignedRect()

    def set_dragging(self, dragging: bool) -> None:
        """While a slider or a span is dragged, the axes hold still."""
        self._held = (self.frame.x, self.frame.y) if dragging else None
        if not dragging:
            self._repaint_all()

    def set_look(self, theme: Theme, style: Style | None = None) -> None:
        self.theme, self.chart_style = theme, style or self.chart_style
        self._repaint_all()

    def set_stale(self, stale: bool) -> None:
        """Fade a figure that is waiting for newer results."""
        if stale != self.stale:
            self.stale = stale
            self.viewport().update()

    def set_ranges(self, x_range: Range | None = None, y_range: Range | None = None) -> None:
        self.x_range, self.y_range = x_range, y_range
        self._repaint_all()
        self.zoom_changed.emit()

    def set_rough(self, rough: bool) -> None:
        """Do without antialiasing while the whole chart moves."""
        if self._rough and not rough:
            self._repaint_all()
        self._rough = rough

    def _zoomed_by_mouse(self) -> None:
        (low, high), whole = self.box.viewRange()[0], ranges.x_range(self.figure)
        self.set_ranges(None if high - low >= (whole[1] - whole[0]) * 0.999 else (low, high))

    def _repaint_all(self) -> None:
        self._frame = self._backdrop = None
        self._moving.clear()
        self.viewport().update()

    def _paint_backdrop(self) -> QPixmap:
        ratio = self.devicePixelRatioF()
        backdrop = QPixmap(self.size() * ratio)
        backdrop.setDevicePixelRatio(ratio)
        backdrop.fill(QColor(self.theme.surface))
        with QPainter(backdrop) as painter:
            paint_frame(painter, self.frame, self.theme, self.figure)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, not self._rough)
            still: list[Mark] = []
            for index, mark in enumerate(self._marks):
                if index not in self._moving:
                    still.append(mark)
                elif first := self._moving[index]:
                    still.append(_part(mark, slice(first + 1)))
            paint_marks(painter, self.frame, self.theme, still, rough=self._rough)
        return backdrop

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        if self._backdrop is None or self._backdrop.devicePixelRatio() != self.devicePixelRatioF():
            self._backdrop = self._paint_backdrop()
        painter.drawPixmap(0, 0, self._backdrop)
        if moving := [_part(self._marks[index], slice(first, None)) for index, first in sorted(self._moving.items())]:
            paint_marks(painter, self.frame, self.theme, moving, rough=True)

    def paint_mark_labels(self, painter: QPainter) -> None:
        """They are not in the backdrop, since one that moves can displace the others."""
        placed_for = self.frame, self.figure.rules, self.figure.spans
        if placed_for != self._labels[0]:
            self._labels = placed_for, mark_labels(self.frame, self.figure)
        paint_labels(painter, self.theme, self._labels[1])

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        self.paint_mark_labels(painter)
        if self.stale:
            painter.fillRect(rect, self.theme.veil)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "box"):  # pyqtgraph resizes while it is being constructed
            self._repaint_all()
