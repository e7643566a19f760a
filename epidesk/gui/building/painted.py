"""The editor's diagram as it is painted: what is selected, what is at fault, and what is being dragged."""

from PySide6.QtCore import QMargins, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QWidget

from epidesk.charts import Style
from epidesk.charts.diagram.layout import CELL, TEXT, Layout
from epidesk.charts.diagram.painter import CORNER, DiagramPainter, paint_arrow, paint_route, rect_of
from epidesk.core.i18n import tr
from epidesk.gui.widgets.look import theme
from epidesk.views.box_places import Slot, nearest_free
from epidesk.views.diagram import DiagramDrawing

HANDLE = 8.0
"""The radius of the dot from which an arrow is drawn, in pixels."""
_STYLE, _MARGINS = Style(), QMargins(14, 8, 14, 10)


def variable_of(part: str) -> str:
    """A flow that fills several boxes has an arrow for each, named by its key and a number."""
    return part.partition(" ")[0]


class PaintedDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.drawing = DiagramDrawing("", "", (), ())
        self.selected = self.hovered = ""
        self.faulty: set[str] = set()
        self.ghost: Slot | None = None
        """Where the box that is being dragged would land."""
        self.rubber: tuple[QPointF, QPointF] | None = None
        """The arrow that is being drawn."""
        self._painter = DiagramPainter(largest=1.15)

    def _room(self) -> QRectF:
        return QRectF(self.rect() - _MARGINS)

    def readable_size(self, smallest_text: int) -> QSize:
        """A large model scrolls, where it would otherwise shrink past reading."""
        return (self.fitted()[0].bounds.size() * (CELL * smallest_text / TEXT)).toSize().grownBy(_MARGINS)

    def fitted(self) -> tuple[Layout, QTransform]:
        return self._painter.fitted(self._room(), self.drawing, _STYLE)

    def part_at(self, point: QPointF) -> tuple[str, str]:
        """The key of the variable there, and its tooltip."""
        part = self._painter.part_at(point, self._room(), self.drawing, _STYLE)
        return (variable_of(part.key), part.text) if part else ("", "")

    def places(self) -> dict[str, QRectF]:
        """Each box, and each arrow's label."""
        layout, transform = self.fitted()
        captions = layout.boxes | {name: route.caption for name, route in layout.arrows.items()}
        return {name: transform.mapRect(rect_of(caption.area)) for name, caption in captions.items()}

    def handles(self) -> dict[str, QPointF]:
        layout, transform = self.fitted()
        boxes = {name: layout.boxes[name] for name in (self.selected, self.hovered) if name in layout.boxes}
        return {name: transform.map(rect_of(box.area).bottomRight()) for name, box in boxes.items()}

    def slot_at(self, point: QPointF, moving: str = "") -> Slot:
        """The free place whose centre is nearest."""
        layout, transform = self.fitted()
        first = next(iter(layout.boxes))
        shift = (transform.inverted()[0].map(point) - rect_of(layout.boxes[first].area).center()) * (1 / CELL)
        x, y = layout.slots[first]
        wanted = x + shift.x() / layout.pitch[0], y + shift.y() / layout.pitch[1]
        return nearest_free(wanted, [slot for name, slot in layout.slots.items() if name != moving])

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.drawing.boxes:
                painter.setPen(QColor(colours.muted))
                painter.drawText(
                    self.rect(),
                    Qt.AlignmentFlag.AlignCenter,
                    self.drawing.note or tr("Double-click here to add the first box."),
                )
            else:
                self._painter.paint(painter, self._room(), self.drawing, colours, _STYLE)
                self._paint_marks(painter)
            if self.hasFocus():
                painter.setPen(QColor(colours.border))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)

    def _paint_marks(self, painter: QPainter) -> None:
        (layout, transform), colours = self.fitted(), theme()
        accent = QColor(colours.accent)
        painter.setTransform(transform)
        for name, route in layout.arrows.items():
            if variable_of(name) == self.selected:
                paint_route(painter, route, QPen(accent, 7))
        for name in {self.selected, self.hovered if self.rubber else ""} & layout.boxes.keys():
            self._outline(painter, rect_of(layout.boxes[name].area).adjusted(-4, -4, 4, 4), QPen(accent, 4))
        if self.ghost and self.selected in layout.boxes:
            steps = zip(self.ghost, layout.slots[self.selected], layout.pitch, strict=True)
            shift = QPointF(*((new - old) * pitch * CELL for new, old, pitch in steps))
            ghost = rect_of(layout.boxes[self.selected].area).translated(shift)
            self._outline(painter, ghost, QPen(accent, 3, Qt.PenStyle.DashLine))
        painter.resetTransform()
        places = self.places() if self.faulty else {}
        for name in self.faulty & places.keys():
            place, side = places[name], layout.arrows[name].caption.side if name in layout.arrows else 0
            on_upright = QPointF(place.center().x() - side * (place.width() / 2 + HANDLE), place.center().y())
            self._badge(painter, on_upright if side else QPointF(place.center().x(), place.top()), "!", colours.warning)
        if self.rubber:
            paint_arrow(painter, self.rubber, QPen(accent, 2))
        elif self.ghost is None:
            for centre in self.handles().values():
                self._badge(painter, centre, "→", colours.accent)

    @staticmethod
    def _outline(painter: QPainter, rect: QRectF, pen: QPen) -> None:
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(rect, CORNER * 1.3, CORNER * 1.3)

    @staticmethod
    def _badge(painter: QPainter, centre: QPointF, sign: str, colour: str) -> None:
        circle = QRectF(centre.x() - HANDLE, centre.y() - HANDLE, 2 * HANDLE, 2 * HANDLE)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(circle)
        painter.setPen(QColor(theme().surface))
        painter.setFont(_STYLE.font(bold=True))
        painter.drawText(circle, Qt.AlignmentFlag.AlignCenter, sign)
