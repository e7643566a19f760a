"""Painting what lies inside the plot. Everything is in the painter's own units, so exports stay vector."""

import math

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from pyqtgraph.graphicsItems.PlotCurveItem import arrayToLineSegments
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen

from epidesk.charts.frame import Frame
from epidesk.charts.theme import Style, Theme
from epidesk.core.figure import Band, Bar, Curve, Figure, Grid, Rule, Span, Stroke
from epidesk.core.series import Array

Mark = Grid | Span | Band | Bar | Rule | Curve
_FEW_DOTS, _PIECE = 100, 64
_STRIDE, _HAIR = 8, 0.4
_DASHES = {Stroke.DASHED: Qt.PenStyle.DashLine, Stroke.DOTTED: Qt.PenStyle.DotLine}


def marks_of(figure: Figure) -> list[Mark]:
    """From back to front."""
    curves = sorted(figure.curves, key=lambda curve: (curve.stroke is not Stroke.POINTS, curve.bold))
    grid = [figure.grid] if figure.grid else []
    return [*grid, *figure.spans, *figure.bands, *figure.bars, *figure.rules, *curves]


def curve_pen(curve: Curve, theme: Theme, style: Style) -> QPen:
    pen = QPen(theme.ink(curve.colour), style.line * (1.5 if curve.bold else 0.9))
    pen.setStyle(_DASHES.get(curve.stroke, Qt.PenStyle.SolidLine))
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin if pen.widthF() > 3 else Qt.PenJoinStyle.BevelJoin)
    return pen


def dot_radius(curve: Curve, style: Style) -> float:
    return style.line * (2.2 if curve.bold else 1.55)


def dot_colour(curve: Curve, theme: Theme) -> QColor:
    return theme.ink(curve.colour, 1.0 if curve.bold else 0.6)


def heat_colours() -> list[QColor]:
    """Viridis, which colour-blind readers and grey printers keep in order."""
    return list(pg.colormap.get("viridis").getLookupTable(nPts=64, mode="qcolor"))


def corners(x: Array, y: Array) -> NDArray[np.bool_]:
    """The points of a line that are worth drawing: every eighth, and those where it bends by more than a hair."""
    kept = np.zeros(len(x), dtype=bool)
    kept[::_STRIDE] = kept[-1:] = True
    if len(x) > _STRIDE:
        straight = np.abs(np.interp(x, x[kept], y[kept]) - y) <= _HAIR
        kept |= ~np.logical_and.reduceat(straight, np.arange(0, len(x), _STRIDE)).repeat(_STRIDE)[: len(x)]
    return kept


def _line(painter: QPainter, pen: QPen, x: Array, y: Array, rough: bool) -> None:
    if rough:
        x, y = x[kept := corners(x, y)], y[kept]
    in_pieces = pen.style() == Qt.PenStyle.SolidLine and pen.color().alpha() == 255  # they overlap
    if rough and in_pieces:
        segments = arrayToLineSegments(x, y, "finite", finiteCheck=True)
        painter.setPen(pen)
        painter.drawLines(*segments.drawargs())
        return
    # Qt's time to fill an outline grows faster than its length. A vector file keeps the line whole.
    piece = _PIECE if in_pieces and painter.paintEngine().type() == QPaintEngine.Type.Raster else len(x) + 1
    for first in range(0, len(x), piece):
        part = slice(first, first + piece + 1)
        painter.strokePath(pg.arrayToQPath(x[part], y[part], connect="finite"), pen)


def _curve(painter: QPainter, frame: Frame, theme: Theme, curve: Curve, rough: bool) -> None:
    first, last = np.searchsorted(curve.x, frame.x)
    shown = slice(max(int(first) - 1, 0), int(last) + 2)
    x, y = frame.across(curve.x[shown]), frame.down(frame.height_of(curve.y[shown], secondary=curve.secondary))
    if curve.stroke is not Stroke.POINTS:
        _line(painter, curve_pen(curve, theme, frame.style), x, y, rough)
        return
    # Dots are wider than lines, so data still show under a curve that matches them. Crowded ones are thinned.
    radius, previous = dot_radius(curve, frame.style), (-math.inf, 0.0)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(dot_colour(curve, theme))
    for centre in zip(x[np.isfinite(y)].tolist(), y[np.isfinite(y)].tolist(), strict=True):
        if len(curve.x) < _FEW_DOTS or math.dist(centre, previous) >= radius * 2.2:
            painter.drawEllipse(QPointF(*centre), radius, radius)
            previous = centre


def _band(painter: QPainter, frame: Frame, theme: Theme, band: Band) -> None:
    low, high = frame.height_of(band.low), frame.height_of(band.high)
    known = np.isfinite(band.low) & np.isfinite(high)
    x, low = frame.across(band.x[known]), np.nan_to_num(low[known], nan=frame.y[0])  # zero, on a log scale
    outline = pg.arrayToQPath(np.concatenate([x, x[::-1]]), frame.down(np.concatenate([low, high[known][::-1]])))
    painter.fillPath(outline, theme.ink(band.colour, band.opacity))


def _bar(painter: QPainter, frame: Frame, theme: Theme, bar: Bar) -> None:
    if not math.isfinite(bar.start + bar.end):
        return
    centre = frame.rows[bar.label]
    half = min(0.36, frame.style.text * 1.3 * len(frame.rows) / frame.plot.height())
    box = QRectF(frame.point(bar.start, centre + half), frame.point(bar.end, centre - half)).normalized()
    painter.fillRect(box, theme.ink(bar.colour))
    if bar.interval:
        painter.setPen(QPen(QColor(theme.text), frame.style.line * 0.6))
        painter.drawLine(QLineF(frame.point(bar.interval[0], centre), frame.point(bar.interval[1], centre)))
        for end in bar.interval:
            painter.drawLine(QLineF(frame.point(end, centre - half / 2), frame.point(end, centre + half / 2)))


def rule_line(frame: Frame, rule: Rule) -> QLineF | None:
    """None if it falls outside the plot."""
    plot = frame.plot
    if rule.vertical:
        x = float(frame.across(rule.value))
        line = QLineF(x, plot.top(), x, plot.bottom())
    else:
        y = float(frame.down(frame.height_of(rule.value)))
        line = QLineF(plot.left(), y, plot.right(), y)
    return line if plot.adjusted(-1, -1, 1, 1).contains(line.center()) and math.isfinite(line.length()) else None


def _rule(painter: QPainter, frame: Frame, theme: Theme, rule: Rule) -> None:
    if (line := rule_line(frame, rule)) is not None:
        painter.setPen(QPen(QColor(theme.muted), frame.style.line * 0.5, Qt.PenStyle.DashLine))
        painter.drawLine(line)


def span_box(frame: Frame, span: Span) -> QRectF:
    left, right = frame.across([span.start - 0.5, span.end + 0.5]).tolist()
    return QRectF(left, frame.plot.top(), right - left, frame.plot.height())


def _span(painter: QPainter, frame: Frame, theme: Theme, span: Span) -> None:
    box = span_box(frame, span)
    if box.right() < frame.plot.left() or box.left() > frame.plot.right():
        return
    painter.fillRect(box, theme.ink(span.colour, 0.11))
    painter.setPen(QPen(theme.ink(span.colour, 0.55), frame.style.line * 0.5))
    painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()), QLineF(box.topRight(), box.bottomRight())])


def _grid(painter: QPainter, frame: Frame, theme: Theme, grid: Grid) -> None:
    assert frame.secondary
    colours, (low, high), plot = heat_colours(), frame.secondary, frame.plot
    width, height = plot.width() / len(grid.x), plot.height() / len(grid.y)
    for (row, column), value in np.ndenumerate(grid.values):
        shade = colours[round((value - low) / (high - low) * (len(colours) - 1))] if np.isfinite(value) else None
        corner = QPointF(plot.left() + column * width, plot.bottom() - (row + 1) * height)
        # Cells overlap a little, or hairlines show between them.
        painter.fillRect(QRectF(corner.x(), corner.y() - 0.7, width + 0.7, height + 0.7), shade or QColor(theme.border))
    if grid.present and grid.contains(*grid.present):
        centre, arm = frame.point(*grid.present), frame.style.text * 0.45
        for colour, thickness in (("black", 2.2), ("white", 1.0)):  # it must show on any cell
            painter.setPen(QPen(QColor(colour), frame.style.line * thickness))
            for reach in (QPointF(arm, arm), QPointF(arm, -arm)):
                painter.drawLine(centre - reach, centre + reach)
    if grid.marked:
        centre = frame.point(grid.x[grid.marked[1]], grid.y[grid.marked[0]])
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor("white"), frame.style.line))
        painter.drawEllipse(centre, frame.style.text * 0.55, frame.style.text * 0.55)


def paint_marks(painter: QPainter, frame: Frame, theme: Theme, marks: list[Mark], *, rough: bool = False) -> None:
    """`rough` is for a frame of a drag. It leaves out the lines' joins, and any point that makes no visible bend."""
    painter.save()
    reach = frame.style.line
    painter.setClipRect(frame.plot.adjusted(0, 0, 0, reach), Qt.ClipOperation.IntersectClip)
    for mark in marks:
        match mark:
            case Curve():
                _curve(painter, frame, theme, mark, rough)
            case Band():
                _band(painter, frame, theme, mark)
            case Bar():
                _bar(painter, frame, theme, mark)
            case Rule():
                _rule(painter, frame, theme, mark)
            case Span():
                _span(painter, frame, theme, mark)
            case Grid():
                _grid(painter, frame, theme, mark)
    painter.restore()
