"""A map or a diagram on the screen: it can be pointed at, clicked, and stepped or played through time."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QSlider, QToolTip, QWidget

from epidesk.charts import Style
from epidesk.charts.drawing import Part, body_of, paint_drawing, painter_for
from epidesk.core.figure import Drawing
from epidesk.core.i18n import tr
from epidesk.gui.widgets.basics import column, row, tip
from epidesk.gui.widgets.look import theme
from epidesk.gui.widgets.zoom import Zoomed

PLAY_MILLISECONDS = 14_000


class _Sheet(QWidget):
    clicked = Signal(str)

    def __init__(self, style: Style) -> None:
        super().__init__()
        self.shown: tuple[Drawing, Zoomed] | None = None
        self.stale = False
        self._style = style
        self._held: QPointF | None = None
        self._panned = False
        self.setMouseTracking(True)

    def _part_at(self, point: QPointF) -> Part | None:
        if self.shown is None:
            return None
        drawing, painter = self.shown
        return painter.part_at(point, body_of(QRectF(self.rect()), drawing, self._style), drawing, self._style)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown:
            with QPainter(self) as painter:
                paint_drawing(painter, QRectF(self.rect()), self.shown[0], theme(), self._style, self.shown[1])
                if self.stale:
                    painter.fillRect(self.rect(), theme().veil)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.shown:
            body = body_of(QRectF(self.rect()), self.shown[0], self._style)
            self.shown[1].zoom(1.25 ** (event.angleDelta().y() / 120), event.position(), body)
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.shown:
            self.shown[1].reset()
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held, self._panned = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and self.shown and self.shown[1].scale > 1:
            shift = event.position() - self._held
            if self._panned or shift.manhattanLength() >= QApplication.startDragDistance():
                self.shown[1].pan(shift, body_of(QRectF(self.rect()), self.shown[0], self._style))
                self._held, self._panned = event.position(), True
                self.update()
            return
        part = self._part_at(event.position())
        QToolTip.showText(event.globalPosition().toPoint(), tip(part.text) if part else "", self)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = event.button() == Qt.MouseButton.LeftButton and not self._panned
        self._held, self._panned = None, False
        if clicked and (part := self._part_at(event.position())):
            self.clicked.emit(part.key)


class DrawingView(QWidget):
    playing_changed = Signal()

    def __init__(self, style: Style) -> None:
        super().__init__()
        self.moment: int | None = None
        """The one that the user chose, which holds while the drawing is redrawn."""
        self.sheet, self.slider = _Sheet(style), QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(tr("Date"))
        self.slider.valueChanged.connect(self._move_to)
        self.animation = QVariantAnimation(self)
        self.animation.setStartValue(0.0)
        self.animation.setEndValue(1.0)
        self.animation.setDuration(PLAY_MILLISECONDS)
        self.animation.valueChanged.connect(self._play_to)
        self.animation.stateChanged.connect(self.playing_changed)
        layout = column(self.sheet, row(self.slider, margin=6), spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    @property
    def drawing(self) -> Drawing | None:
        return self.sheet.shown[0] if self.sheet.shown else None

    def show_drawing(self, drawing: Drawing, *, stale: bool = False) -> None:
        old = self.sheet.shown
        if old and old[0].key != drawing.key:
            self.stop_playing()
        elif old and self.moment == len(old[0].moments) - 1 != len(drawing.moments) - 1:
            self.moment = None  # left on the last week, it follows the data
        if self.moment is not None and drawing.moments:
            drawing = replace(drawing, moment=min(self.moment, len(drawing.moments) - 1))
        self.sheet.shown = drawing, old[1] if old and old[0].kind == drawing.kind else Zoomed(painter_for(drawing))
        self.sheet.stale = stale
        self.sheet.setAccessibleName(drawing.title)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(len(drawing.moments) - 1, 0))
            self.slider.setValue(drawing.moment)
        self.slider.setVisible(self.can_play)
        self.sheet.update()

    def _move_to(self, moment: int) -> None:
        self.moment = moment
        if self.drawing:
            self.show_drawing(self.drawing, stale=self.sheet.stale)

    def _play_to(self, share: float) -> None:
        self.slider.setValue(round(share * self.slider.maximum()))

    @property
    def can_play(self) -> bool:
        return self.slider.maximum() > 0

    @property
    def playing(self) -> bool:
        return self.animation.state() == QVariantAnimation.State.Running

    def play_or_pause(self) -> None:
        if self.animation.state() != QVariantAnimation.State.Stopped:
            self.animation.setPaused(self.playing)
        elif self.can_play:
            self.animation.start()

    def stop_playing(self) -> None:
        """The next drawing shown stands on its own moment, and is shown whole."""
        if self.sheet.shown:
            self.sheet.shown[1].reset()
        self.animation.stop()
        self.moment = None
