"""Painting a `Map`: as vectors on paper, and on the screen from a kept picture of the place that each pixel is in."""

from collections.abc import Iterable
from functools import cache, cached_property

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QWidget

from epidesk.charts.drawing import Part
from epidesk.charts.theme import WRAP, Style, Theme, text_height
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.surveillance.counts import Level
from epidesk.surveillance.maps.map import Map
from epidesk.surveillance.maps.outlines import CREDIT, area_and_centre, is_offshore, shape_of, shapes

_LEGEND_WIDTH = 14
"""In text heights."""
_LEAST_SPAN = 4000.0
"""About 300 km. Closer than this the outlines are too coarse, and a lone city needs its surroundings."""
_INK = "#1B2430"
"""The classes' colours are the same in both themes, and so is what is drawn over them."""


@cache
def _path(code: str) -> QPainterPath:
    path = QPainterPath()
    for ring in shape_of(code):
        path.addPolygon(pg.functions.arrayToQPolygonF(ring[:, 0], ring[:, 1]))
        path.closeSubpath()
    return path


def _land(theme: Theme) -> QColor:
    return QColor(theme.grid)


def _areas(rect: QRectF, style: Style) -> tuple[QRectF, QRectF]:
    """The map's and the legend's, which stay together in the middle of a wide picture."""
    legend = min(style.text * _LEGEND_WIDTH, rect.width() * 0.4)
    width = min(rect.width() - legend, rect.height() * 1.45)
    left = rect.left() + (rect.width() - width - legend) / 2
    return (
        QRectF(round(left), round(rect.top()), max(int(width - style.text), 1), max(int(rect.height()), 1)),
        QRectF(left + width, rect.top(), legend, rect.height()),
    )


def _chosen_island(drawing: Map) -> list[Array]:
    """Far islands would shrink the rest, so one is framed only while it is the chosen place."""
    rings = list(shape_of(drawing.chosen))
    return rings if all(map(is_offshore, rings)) else []


class _Layout:
    """A map's places, fitted into a picture whose corner is at the origin."""

    def __init__(self, drawing: Map, area: QRectF, ratio: float, line: float) -> None:
        self._level, self._codes, self._area, self._ratio, self._line = drawing.level, drawing.codes, area, ratio, line
        rings = [ring for code in drawing.codes if drawing.level is not Level.STATE for ring in shape_of(code)]
        rings = rings or [ring for shape in shapes(Level.STATE).values() for ring in shape]
        corners = np.concatenate([ring for ring in rings if not is_offshore(ring)] + _chosen_island(drawing) or rings)
        low, high = corners.min(axis=0), corners.max(axis=0)
        size, middle = np.array([area.width(), area.height()]), (low + high) / 2
        self.scale = float((size / np.maximum(high - low, _LEAST_SPAN)).min()) * 0.98
        self.transform = QTransform(self.scale, 0, 0, self.scale, *(size / 2 - middle * self.scale))

    def stroke(self, painter: QPainter, codes: Iterable[str], colour: QColor, width: float) -> None:
        pen = QPen(colour, width * self._line / self.scale)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        for code in codes:
            painter.strokePath(_path(code), pen)

    def fill(self, painter: QPainter, land: QColor, colours: Iterable[QColor]) -> None:
        for code in shapes(Level.STATE):
            painter.fillPath(_path(code), land)
        for code, colour in zip(self._codes, colours, strict=True):
            painter.fillPath(_path(code), colour)

    def borders(self, painter: QPainter) -> None:
        """Those of cities fade as they get smaller, or they would be all that shows."""
        if self._level is not Level.STATE:
            faint = QColor(_INK)
            faint.setAlphaF(min(self.scale * 7, 0.3) if self._level is Level.CITY else 0.3)
            self.stroke(painter, self._codes, faint, 0.25)
        self.stroke(painter, shapes(Level.STATE), QColor("#66717F"), 0.45)

    def _picture(self) -> tuple[QImage, QPainter]:
        image = QImage((self._area.size() * self._ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(0)
        painter = QPainter(image)
        painter.setTransform(self.transform * QTransform.fromScale(self._ratio, self._ratio))
        return image, painter

    @cached_property
    def pixels(self) -> NDArray[np.intp]:
        """0 outside Brazil, 1 on other land, and from 2 on the places in their order."""
        image, painter = self._picture()
        with painter:
            self.fill(painter, QColor.fromRgb(1), map(QColor.fromRgb, range(2, len(self._codes) + 2)))
        return (np.frombuffer(image.constBits(), np.uint32) & 0xFFFFFF).astype(np.intp).reshape(image.height(), -1)

    @cached_property
    def lines(self) -> QImage:
        image, painter = self._picture()
        with painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.borders(painter)
        return image

    @cached_property
    def labels(self) -> list[tuple[int, QPointF, float]]:
        """Each state's index, its middle, and about how wide it is."""
        rings = ((at, shape_of(code)) for at, code in enumerate(self._codes) if self._level is Level.STATE)
        largest = ((at, *max(map(area_and_centre, shape), key=lambda each: each[0])) for at, shape in rings if shape)
        return [(at, self.transform.map(QPointF(*centre)), area**0.5 * self.scale) for at, area, centre in largest]


class MapPainter:
    def __init__(self) -> None:
        self._kept: tuple[object, _Layout] | None = None
        self._ratio = 1.0

    def _layout(self, drawing: Map, area: QRectF, style: Style) -> _Layout:
        key = drawing.level, drawing.codes, bool(_chosen_island(drawing)), area.size(), self._ratio, style.line
        if self._kept is None or self._kept[0] != key:
            self._kept = key, _Layout(drawing, area, self._ratio, min(style.line, 2.2))
        return self._kept[1]

    def paint(self, painter: QPainter, rect: QRectF, drawing: Map, theme: Theme, style: Style) -> None:
        area, legend = _areas(rect, style)
        on_screen = isinstance(painter.device(), QWidget)
        self._ratio = painter.device().devicePixelRatioF() if on_screen else 1.0
        layout, classes = self._layout(drawing, area, style), drawing.classes(drawing.moment)
        colours = [QColor(colour) if colour else _land(theme) for _, colour in drawing.legend]
        self._legend(painter, legend, drawing, colours, theme, style)
        painter.save()
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        if on_screen:
            palette = np.array([each.rgb() for each in (QColor(theme.surface), _land(theme), *colours)], np.uint32)
            shaded = palette[np.concatenate([[0, 1], classes + 2])].take(layout.pixels)
            painter.drawImage(area, QImage(shaded.data, shaded.shape[1], shaded.shape[0], QImage.Format.Format_RGB32))
            painter.drawImage(area, layout.lines)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(area.topLeft())
        painter.save()
        painter.setTransform(layout.transform, combine=True)
        if not on_screen:
            layout.fill(painter, _land(theme), (colours[each] for each in classes))
            layout.borders(painter)
        layout.stroke(painter, [drawing.chosen], QColor("white"), 1.5)
        layout.stroke(painter, [drawing.chosen], QColor(_INK), 0.85)
        painter.restore()
        painter.setFont(style.font(0.85))
        for at, centre, room in layout.labels:
            if room > style.text * 1.15:
                painter.setPen(QColor(_INK if colours[classes[at]].lightnessF() > 0.45 else "white"))
                box = QRectF(centre - QPointF(2, 1) * style.text, centre + QPointF(2, 1) * style.text)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, drawing.codes[at])
        painter.restore()

    @staticmethod
    def _legend(
        painter: QPainter, rect: QRectF, drawing: Map, colours: list[QColor], theme: Theme, style: Style
    ) -> None:
        em, bold, small = style.text, style.font(bold=True), style.font(0.8)
        title = text_height(QFontMetricsF(bold), drawing.legend_title, rect.width()) + em * 0.4
        credit = text_height(QFontMetricsF(small), tr(CREDIT), rect.width())
        step = min(em * 1.6, (rect.height() - title - credit) / len(colours))
        top = rect.top() + (rect.height() - credit - title - step * len(colours)) / 2
        painter.setPen(QColor(theme.muted))
        painter.setFont(small)
        painter.drawText(rect, Qt.AlignmentFlag.AlignBottom | WRAP, tr(CREDIT))
        painter.setPen(QColor(theme.text))
        painter.setFont(bold)
        painter.drawText(QRectF(rect.left(), top, rect.width(), title), WRAP, drawing.legend_title)
        painter.setFont(style.font())
        for at, ((name, _), colour) in enumerate(zip(drawing.legend, colours, strict=True)):
            line = QRectF(rect.left(), top + title + at * step, rect.width(), step)
            painter.setPen(QPen(QColor(theme.border), em / 12))
            painter.setBrush(colour)
            painter.drawRect(QRectF(line.left(), line.top() + step * 0.15, em * 1.2, step * 0.7))
            painter.setPen(QColor(theme.text))
            painter.drawText(line.adjusted(em * 1.7, 0, em, 0), Qt.AlignmentFlag.AlignVCenter, name)

    def part_at(self, point: QPointF, rect: QRectF, drawing: Map, style: Style) -> Part | None:
        area = _areas(rect, style)[0]
        pixels, spot = self._layout(drawing, area, style).pixels, (point - area.topLeft()) * self._ratio
        if not (0 <= spot.y() < pixels.shape[0] and 0 <= spot.x() < pixels.shape[1]):
            return None
        at = int(pixels[int(spot.y()), int(spot.x())]) - 2
        return Part(drawing.codes[at], drawing.describe(at, drawing.moment)) if at >= 0 else None
