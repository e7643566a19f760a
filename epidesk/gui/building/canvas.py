"""Editing the diagram with the mouse and the keyboard. There are no tools: where a drag ends says what it meant."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from epidesk.core.i18n import tr
from epidesk.engine.flows.structure import Flow, Point, Stock, Variable
from epidesk.gui.building import choices
from epidesk.gui.building.builder import Builder
from epidesk.gui.building.painted import HANDLE, PaintedDiagram, variable_of
from epidesk.gui.widgets.basics import tip
from epidesk.views.box_places import Slot, nearest_free, position_of

_Key = Qt.Key
_HEADINGS: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}


@dataclass
class _Drag:
    start: QPointF
    box: str
    """Empty is the space around the boxes."""
    by_handle: bool
    moved: bool = False


class Canvas(PaintedDiagram):
    def __init__(self, builder: Builder) -> None:
        super().__init__()
        self._builder = builder
        self._drag: _Drag | None = None
        self._naming: Variable | None = None
        self.name_box = QLineEdit(self)
        self.name_box.setAccessibleName(tr("Name"))
        self.name_box.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.name_box.hide()
        self.name_box.editingFinished.connect(self._named)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Diagram"))
        builder.name_wanted.connect(self._ask_name)

    def _ask_name(self) -> None:
        selected = self._builder.selected
        if selected and (place := self.places().get(selected.key)):
            self._naming, box = selected, self.name_box
            box.setText(selected.title)
            box.resize(max(round(place.width()), 140), box.sizeHint().height())
            corner = place.center().toPoint() - box.rect().center()
            box.move(min(max(corner.x(), 0), self.width() - box.width()), corner.y())
            box.show()
            box.setFocus()
            box.selectAll()

    def stop_naming(self) -> None:
        self._naming = None
        if self.name_box.hasFocus():
            self.setFocus()
        self.name_box.hide()

    def _named(self) -> None:
        """A name that is refused stays there to be mended, unless the user has moved on."""
        variable, self._naming = self._naming, None
        if variable and not self._builder.rename(variable, self.name_box.text()) and self.name_box.hasFocus():
            self._naming = variable
        else:
            self.stop_naming()

    def _box_at(self, point: QPointF) -> str:
        name = self.part_at(point)[0]
        return name if isinstance(self._builder.structure.find(name), Stock) else ""

    def _handle_at(self, point: QPointF) -> str:
        return next((name for name, at in self.handles().items() if QLineF(at, point).length() <= HANDLE + 3), "")

    def _positions(self) -> dict[str, Point]:
        return {name: position_of(slot) for name, slot in self.fitted()[0].slots.items()}

    def _move(self, box: Variable, slot: Slot) -> None:
        if slot != self.fitted()[0].slots[box.key]:
            positions = self._positions() | {box.key: position_of(slot)}
            self._builder.place(tr("Move {name}").format(name=box.title), positions)

    def _add_at(self, point: QPointF) -> None:
        if self.drawing.boxes:
            self._builder.add_box(position_of(self.slot_at(point)), self._positions())
        else:
            self._builder.add_box()

    def _end_drag(self) -> None:
        self._drag = self.ghost = self.rubber = None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._named()
        point = event.position()
        handle = self._handle_at(point)
        self._builder.select(handle or self.part_at(point)[0])
        if event.button() == Qt.MouseButton.LeftButton and not isinstance(self._builder.selected, Flow):
            self._drag = _Drag(point, handle or self._box_at(point), bool(handle))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, drag = event.position(), self._drag
        handle = "" if drag else self._handle_at(point)
        over, before = handle or self._box_at(point), self.hovered
        self.hovered = over
        if drag is None:
            self.setCursor(Qt.CursorShape.CrossCursor if handle else Qt.CursorShape.ArrowCursor)
            self.setToolTip(tip(tr("Drag to draw an arrow") if handle else self.part_at(point)[1]))
        elif drag.moved or (point - drag.start).manhattanLength() >= QApplication.startDragDistance():
            drag.moved = True
            if drag.box and not drag.by_handle and over in ("", drag.box):
                centre = self.places()[drag.box].center() + point - drag.start
                self.ghost, self.rubber = self.slot_at(centre, drag.box), None
            else:
                self.ghost, self.rubber = None, (drag.start, point)
        if drag or over != before:
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, ghost, selected = self._drag, self.ghost, self._builder.selected
        target, at = self._box_at(event.position()), event.position().toPoint()
        self._end_drag()
        if drag is None:
            return
        if ghost and selected:
            self._move(selected, ghost)
        elif drag.moved and drag.box != target:
            choices.pop_up(self, at, partial(choices.new_arrow, self._builder, drag.box, target))
        elif drag.by_handle and not drag.moved:
            choices.pop_up(self, at, partial(choices.any_arrow, self._builder))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if name := self.part_at(event.position())[0]:
            self._builder.select(name)
            self._ask_name()
        else:
            self._add_at(event.position())

    def _beside_selection(self) -> QPoint:
        place = self.places().get(self.selected)
        return place.center().toPoint() if place else self.rect().center()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        at = event.pos() if event.reason() == QContextMenuEvent.Reason.Mouse else self._beside_selection()
        choices.pop_up(self, at, partial(choices.for_selection, self._builder, partial(self._add_at, QPointF(at))))

    def _step(self, across: int, down: int) -> None:
        """Select the nearest box or arrow that way."""
        centres = {name: place.center() for name, place in self.places().items()}
        if self.selected not in centres:
            self._builder.select(next(iter(centres), ""))
            return
        distances = {}
        for name, centre in centres.items():
            shift = centre - centres[self.selected]
            along, aside = shift.x() * across + shift.y() * down, abs(shift.x() * down + shift.y() * across)
            if along > 1 and variable_of(name) != self.selected:
                distances[name] = along + 2 * aside
        self._builder.select(variable_of(min(distances, key=distances.__getitem__, default=self.selected)))

    def _nudge(self, box: Variable, across: int, down: int) -> None:
        """To the next free place that way."""
        slots = self.fitted()[0].slots
        (x, y), others = slots[box.key], [slot for name, slot in slots.items() if name != box.key]
        while True:
            x, y = x + across / 2, y + down / 2
            if nearest_free((x, y), others) == (x, y):
                self._move(box, (x, y))
                return

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered = ""
        self.update()

    def event(self, event: QEvent) -> bool:
        """Here F2 renames the selection, and not the scenario."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and event.key() == _Key.Key_F2:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        builder, key, selected = self._builder, event.key(), self._builder.selected
        if self.name_box.isVisible() and key != _Key.Key_Escape:
            return
        if key in _HEADINGS and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._step(*_HEADINGS[key])
        elif key in _HEADINGS and selected and selected.key in self.fitted()[0].slots:
            self._nudge(selected, *_HEADINGS[key])
        elif key == _Key.Key_Escape and (self._drag or self.name_box.isVisible()):
            self._end_drag()
            self.stop_naming()
        elif key == _Key.Key_Escape:
            builder.select("")
        elif key == _Key.Key_Insert or event.text() == "+":
            builder.add_box()
        elif event.text() == ">" and self.drawing.boxes:
            choices.pop_up(self, self._beside_selection(), partial(choices.any_arrow, builder))
        elif key == _Key.Key_F2:
            builder.name_wanted.emit()
        elif event.text() == "=":
            builder.formula_wanted.emit()
        elif key in (_Key.Key_Delete, _Key.Key_Backspace):
            builder.remove()
        else:
            super().keyPressEvent(event)
