"""Painting a whole figure on any device: the screen, an image, an SVG file or a PDF page."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from epidesk.charts.frame import SWATCH, Frame, LegendEntry
from epidesk.charts.labels import axis_labels, fitted, mark_labels, paint_labels
from epidesk.charts.marks import curve_pen, dot_colour, dot_radius, heat_colours, marks_of, paint_marks
from epidesk.charts.ranges import Range
from epidesk.charts.theme import WRAP, Style, Theme
from epidesk.core.figure import Band, Curve, Figure, Stroke


def _legend_entry(painter: QPainter, frame: Frame, theme: Theme, entry: LegendEntry) -> None:
    em, mark, box = frame.style.text, entry.mark, entry.box
    sample = QRectF(box.left(), box.center().y() - em * 0.35, em * SWATCH, em * 0.7)
    if not isinstance(mark, Curve):
        painter.fillRect(sample, theme.ink(mark.colour, mark.opacity * 1.5 if isinstance(mark, Band) else 1.0))
    elif mark.stroke is Stroke.POINTS:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(dot_colour(mark, theme))
        for share in (0.25, 0.75):
            centre = QPointF(sample.left() + sample.width() * share, sample.center().y())
            painter.drawEllipse(centre, dot_radius(mark, frame.style), dot_radius(mark, frame.style))
    else:
        painter.setPen(curve_pen(mark, theme, frame.style))
        painter.drawLine(QLineF(sample.left() + 1, sample.center().y(), sample.right() - 1, sample.center().y()))
    label = fitted(frame, entry.label, box.adjusted(em * (SWATCH + 0.45), 0, 0, 0), Qt.AlignmentFlag.AlignLeft)
    paint_labels(painter, theme, [replace(label, strong=True)])


def _heading(painter: QPainter, frame: Frame, theme: Theme, figure: Figure) -> None:
    if frame.style.title:
        painter.setPen(QColor(theme.text))
        painter.setFont(frame.style.title_font)
        painter.drawText(frame.title, WRAP, figure.title)
    for entry in frame.legend:
        _legend_entry(painter, frame, theme, entry)
    painter.setFont(frame.style.font())
    painter.setPen(QColor(theme.muted))
    painter.drawText(frame.note, WRAP, figure.note)


def _grid_lines(painter: QPainter, frame: Frame, theme: Theme) -> None:
    plot, thin = frame.plot, frame.style.line * 0.5
    painter.setPen(QPen(QColor(theme.grid), thin))
    if frame.rows:
        for x in frame.across([value for value, _ in frame.x_ticks]).tolist():
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
    else:
        for y in frame.down([value for value, _ in frame.y_ticks]).tolist():
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
    painter.setPen(QPen(QColor(theme.border), thin))
    painter.drawLine(QLineF(plot.bottomLeft(), plot.bottomRight()))
    for x in frame.across([value for value, _ in frame.x_ticks]).tolist():
        painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + frame.style.text * 0.35))


def _axes(painter: QPainter, frame: Frame, theme: Theme, figure: Figure) -> None:
    plot, em = frame.plot, frame.style.text
    paint_labels(painter, theme, axis_labels(frame, figure))
    if figure.grid:
        colours = heat_colours()
        step = plot.height() / len(colours)
        for index, colour in enumerate(reversed(colours)):
            painter.fillRect(QRectF(plot.right() + em * 0.9, plot.top() + index * step, em, step + 0.7), colour)


def paint_frame(painter: QPainter, frame: Frame, theme: Theme, figure: Figure) -> None:
    """Everything but the marks."""
    painter.save()
    _heading(painter, frame, theme, figure)
    if marks_of(figure):
        _grid_lines(painter, frame, theme)
        _axes(painter, frame, theme, figure)
    painter.restore()


def paint_figure(
    painter: QPainter,
    rect: QRectF,
    figure: Figure,
    theme: Theme,
    style: Style,
    x_range: Range | None = None,
    y_range: Range | None = None,
) -> None:
    """Scale the painter for a higher resolution. On a log chart `y_range` is in logarithms."""
    frame = Frame(figure, rect, style, x_range, y_range)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(rect, QColor(theme.surface))
    paint_frame(painter, frame, theme, figure)
    paint_marks(painter, frame, theme, marks_of(figure))
    paint_labels(painter, theme, mark_labels(frame, figure))
    painter.restore()
