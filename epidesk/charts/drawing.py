"""Painting a `Drawing`: the heading that every kind shares, and finding the painter of its body."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Protocol

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from epidesk.charts.theme import WRAP, Style, Theme, text_height
from epidesk.core.figure import Drawing

PAINTERS: dict[str, str] = {
    "diagram": "epidesk.charts.diagram.painter:DiagramPainter",
    "map": "epidesk.charts.map:MapPainter",
}
"""`module:class` for each `Drawing.kind`."""


@dataclass(frozen=True)
class Part:
    """Something in a drawing that can be pointed at."""

    key: str
    text: str


class Painter(Protocol):
    """A widget keeps one for as long as it shows that kind, so it may cache what a new moment does not change."""

    def paint(self, painter: QPainter, rect: QRectF, drawing: Any, theme: Theme, style: Style) -> None: ...

    def part_at(self, point: QPointF, rect: QRectF, drawing: Any, style: Style) -> Part | None: ...


def painter_for(drawing: Drawing) -> Painter:
    made: Painter = resolve_name(PAINTERS[drawing.kind])()
    return made


def _heading(drawing: Drawing, style: Style) -> list[tuple[str, QFont]]:
    moment = drawing.moments[drawing.moment] if drawing.moments else ""
    lines = (
        (drawing.title if style.title else "", style.title_font),
        (" · ".join(filter(None, (moment, drawing.note))), style.font()),
    )
    return [line for line in lines if line[0]]


def _inside(rect: QRectF, style: Style) -> QRectF:
    return rect.adjusted(style.text * 1.2, style.text * 0.8, -style.text * 1.2, -style.text * 0.6)


def body_of(rect: QRectF, drawing: Drawing, style: Style) -> QRectF:
    inner = _inside(rect, style)
    heights = (text_height(QFontMetricsF(font), text, inner.width()) for text, font in _heading(drawing, style))
    return inner.adjusted(0, sum(heights) + style.text * 0.6, 0, 0)


def paint_drawing(
    painter: QPainter, rect: QRectF, drawing: Drawing, theme: Theme, style: Style, body: Painter | None = None
) -> None:
    painter.save()
    painter.fillRect(rect, QColor(theme.surface))
    line = _inside(rect, style)
    for text, font in _heading(drawing, style):
        painter.setFont(font)
        painter.setPen(QColor(theme.text if font.bold() else theme.muted))
        painter.drawText(line, WRAP, text)
        line.adjust(0, text_height(QFontMetricsF(font), text, line.width()), 0, 0)
    (body or painter_for(drawing)).paint(painter, body_of(rect, drawing, style), drawing, theme, style)
    painter.restore()
