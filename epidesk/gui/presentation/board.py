"""What the audience sees, laid out for one size of text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QPushButton, QSizePolicy, QStackedWidget, QWidget

from epidesk.charts import Style
from epidesk.charts.tables import even_parts, paint_table
from epidesk.core.figure import Curve, Drawing, Table
from epidesk.core.i18n import tr
from epidesk.gui.presentation.stage_chart import StageChart
from epidesk.gui.presentation.stage_slider import StageSlider, pinned_parameters
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import button, column, framed, label, row
from epidesk.gui.widgets.cards import CardRow
from epidesk.gui.widgets.drawing_view import DrawingView
from epidesk.gui.widgets.look import theme
from epidesk.views.scene import Scene

Commands = Mapping[str, Callable[[], object]]
_MOST_SIDE_CARDS = 5
_SLIDER_WIDTH = 18
"""The least, in text heights."""


class _TableView(QWidget):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self.table, self._style = Table("", ("",), ()), style

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_table(painter, QRectF(self.rect()), self.table, theme(), self._style)


class Board(QWidget):
    """`em` is the height of its text in pixels. Every other length follows from it."""

    def __init__(self, document: Document, commands: Commands, em: int, size: QSize) -> None:
        super().__init__()
        self._document, self._em, self._columns = document, em, max(size.width() // (em * _SLIDER_WIDTH), 1)
        style = Style(text=em, line=em / 5.5, title=False)
        self._zoomed_for: object = None
        self.caption = label(wrap=True)
        self.cards = CardRow(round(em * 0.92))
        self.chart, self.table = StageChart(style), _TableView(replace(style, text=em * 1.1))
        self._stack = QStackedWidget()
        self._stack.addWidget(self.chart)
        self._stack.addWidget(self.table)
        self.drawing = DrawingView(style)
        self.drawing.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the arrow keys step through the story
        self._stack.addWidget(self.drawing)
        self._stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.notice = label(role="badge", wrap=True)
        self.notice.setStyleSheet(f"font-size: {em}px; padding: {em // 2}px;")
        self.notice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notice.setParent(self)  # it floats, as a line that came and went would resize the chart
        self.notice.hide()
        self.sliders: list[StageSlider] = []
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(em * 2)
        self._grid.setVerticalSpacing(em // 3)
        self.status = label(role="muted")
        self.status.setStyleSheet(f"font-size: {round(em * 0.8)}px;")
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons = {
            "previous": self._button("‹", tr("Previous view"), commands["previous"]),
            "next": self._button("›", tr("Next view"), commands["next"]),
            "ages": self._button(tr("Split by age"), tr("Split by age"), commands["ages"]),
            "play": self._button("", tr("Play"), commands["play"]),
            "reset": self._button(f"{tr('Reset')} (R)", tr("Reset"), commands["reset"]),
            "stop": self._button(f"{tr('Leave')} (Esc)", tr("Leave"), commands["stop"]),
        }
        self.chart.playing_changed.connect(self._show_play)
        self.drawing.playing_changed.connect(self._show_play)
        footer = row(self.status, *self.buttons.values(), spacing=em // 3)
        footer.setStretch(0, 1)
        self.warnings = label(role="muted", wrap=True)
        self.warnings.setStyleSheet(f"font-size: {round(em * 0.7)}px; padding: 0 {em // 2}px;")
        self.warnings.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        shown = column(self._stack, self.warnings, margin=4, spacing=0)
        shown.setStretchFactor(self._stack, 1)
        panel = framed(shown, "panel")
        middle = self._beside_cards(panel, size)
        layout = column(self.caption, middle, self._grid, footer, spacing=em // 2)
        layout.setContentsMargins(em, em * 2 // 3, em, em // 2)
        layout.setStretchFactor(middle, 1)
        self.setLayout(layout)

    def _beside_cards(self, panel: QWidget, size: QSize) -> QBoxLayout:
        """On a wide screen the cards go down the side, which leaves the height to the chart."""
        study = self._document.study
        count = 1 + study.analysis.forecast + sum(each.card for each in study.model.headlines.values())
        em = self._em
        if size.width() > size.height() * 1.5 and count <= _MOST_SIDE_CARDS:
            self.cards.stack()
            self.cards.setFixedWidth(em * 16)
            layout: QBoxLayout = row(panel, column(self.cards, None), spacing=em // 2)
        else:
            layout = column(self.cards, panel, spacing=em // 2)
        layout.setStretchFactor(panel, 1)
        return layout

    def _button(self, text: str, name: str, run: Callable[[], object]) -> QPushButton:
        result, em = button(text, run), self._em
        result.setAccessibleName(name)
        result.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key of its own
        result.setStyleSheet(f"font-size: {round(em * 0.75)}px; padding: {em // 6}px {em * 2 // 3}px;")
        return result

    @property
    def player(self) -> StageChart | DrawingView:
        return self.drawing if self._stack.currentWidget() is self.drawing else self.chart

    def _show_play(self) -> None:
        play, text = self.buttons["play"], tr("Pause") if self.player.playing else tr("Play")
        play.setText(f"{text} (P)")
        play.setAccessibleName(text)

    def start_afresh(self) -> None:
        """Stop playing, and give up the presenter's own zoom."""
        self.chart.stop_playing()
        self.drawing.stop_playing()
        self._zoomed_for = None

    def show_scene(self, scene: Scene, ghosts: Sequence[Curve], stale: bool) -> None:
        if scene.caption != self.caption.text():
            scale = 1.5 if len(scene.caption) < 130 else 1.1
            self.caption.setStyleSheet(f"font-size: {round(self._em * scale)}px; font-weight: 600;")
            self.caption.setText(scene.caption)
        self.cards.show_cards(scene.cards, stale)
        self.cards.setVisible(bool(scene.cards))
        self.warnings.setText(" ".join(scene.warnings))
        self.warnings.setVisible(bool(scene.warnings))
        content = scene.content
        if isinstance(content, Table):
            self._stack.setCurrentWidget(self.table)
            self.table.table = content
            self.table.setAccessibleName(content.title)
            self.table.update()
        elif isinstance(content, Drawing):
            self._stack.setCurrentWidget(self.drawing)
            self.drawing.show_drawing(replace(content, note=scene.subtitle), stale=stale)
        else:
            self._stack.setCurrentWidget(self.chart)
            self.chart.set_figure(replace(content, note=scene.subtitle, curves=(*ghosts, *content.curves)))
            self.chart.set_stale(stale)
            zoom = scene.step.x_range, scene.step.y_range
            # The axes count too: a view can be entered while its chart is still empty.
            if (wanted := (zoom, content.key, content.x, content.y)) != self._zoomed_for:
                self._zoomed_for = wanted
                self.chart.set_ranges(*zoom)
        self.buttons["play"].setEnabled(self._stack.currentWidget() is self.player and self.player.can_play)
        self._show_play()

    def say(self, text: str) -> None:
        """A calm line over the top of the chart."""
        self.notice.setText(text)
        self.notice.setVisible(bool(text))
        if text:
            if layout := self.layout():
                layout.activate()
            corner, width = self._stack.mapTo(self, self._stack.rect().topLeft()), self._stack.width()
            below_legend = round(self.chart.frame.axis_labels.top()) if self._stack.currentWidget() is self.chart else 0
            self.notice.setGeometry(corner.x(), corner.y() + below_legend, width, self.notice.heightForWidth(width))
            self.notice.raise_()

    def show_sliders(self) -> None:
        wanted = pinned_parameters(self._document.study)
        if [each.name for each in wanted] != [each.parameter.name for each in self.sliders]:
            for old in self.sliders:
                old.hide()
                old.deleteLater()
            self.sliders = [StageSlider(self._document, each, self._em) for each in wanted]
            for line, part in enumerate(even_parts(len(wanted), self._columns)):
                for place, index in enumerate(part):
                    self._grid.addWidget(self.sliders[index], line, place)
        for each in self.sliders:
            each.refresh()
