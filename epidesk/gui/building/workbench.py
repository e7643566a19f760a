"""The diagram that is being edited, with its buttons and its day. It sits over the chart, which follows each edit."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QSlider

from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.names import key
from epidesk.gui.building import choices
from epidesk.gui.building.builder import Builder
from epidesk.gui.building.canvas import Canvas
from epidesk.gui.widgets.basics import button, column, label, row, scrolling, tip
from epidesk.models.parts.diagram import DIAGRAM
from epidesk.study.running import Outcome
from epidesk.views.diagram import draw_diagram


class Workbench(QFrame):
    def __init__(self, builder: Builder) -> None:
        super().__init__()
        self._builder = builder
        self._moment: int | None = None
        self.setProperty("role", "panel")
        self.canvas = Canvas(builder)
        self._area = scrolling()
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self._area.setWidget(self.canvas)
        self._area.setMinimumHeight(120)
        box = button(tr("Box"), builder.add_box, "add")
        box.setToolTip(tip(tr("Add a box (+), or double-click an empty place.")))
        self._arrow = button(tr("Arrow"), self._offer_arrows, "add")
        self._arrow.setToolTip(tip(tr("Draw an arrow (>), or drag from one box to another.")))
        self._remove = button(tr("Remove"), builder.remove, "remove")
        self._tidy = button(tr("Tidy up"), lambda: builder.place(tr("Tidy up"), {}))
        self._tidy.setToolTip(tip(tr("Lay the boxes out automatically.")))
        self.enlarge = button(tr("Enlarge"), self._refresh)
        self.enlarge.setCheckable(True)
        self.enlarge.setToolTip(tip(tr("Give the diagram the chart's room too.")))
        self._hint, self._day = label(role="muted"), label(role="muted")
        self._hint.setMinimumWidth(1)
        self._day.setMinimumWidth(self.fontMetrics().horizontalAdvance("00/00/00000"))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(tr("Date"))
        self.slider.setFixedWidth(110)
        self.slider.valueChanged.connect(self._move_to)
        top = row(box, self._arrow, self._remove, self._tidy, self.enlarge, self._hint, self.slider, self._day)
        top.setStretchFactor(self._hint, 1)
        layout = column(top, self._area, margin=6, spacing=4)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        builder.changed.connect(self._refresh)
        builder.document.replaced.connect(self._start_afresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _start_afresh(self) -> None:
        self._moment = None
        self.enlarge.setChecked(False)
        self.canvas.stop_naming()

    def _offer_arrows(self) -> None:
        choices.pop_up(self._arrow, self._arrow.rect().bottomLeft(), partial(choices.any_arrow, self._builder))

    def _move_to(self, moment: int) -> None:
        self._moment = moment
        self._refresh()

    def _refresh(self) -> None:
        builder, document, canvas = self._builder, self._builder.document, self.canvas
        if not self.isVisible() or DIAGRAM not in document.study.model.diagrams:
            return
        drawing = draw_diagram(DIAGRAM, Outcome(document.study, {}, {}) if document.stale else document.outcome)
        if drawing.moments and self._moment is not None:
            drawing = replace(drawing, moment=min(self._moment, len(drawing.moments) - 1))
        selected, stocks = builder.selected, builder.structure.stocks
        before, canvas.drawing, canvas.selected = canvas.selected, drawing, selected.key if selected else ""
        canvas.setMinimumSize(canvas.readable_size(11 if self.enlarge.isChecked() else 8))
        if canvas.selected != before and (place := canvas.places().get(canvas.selected)):
            self._area.ensureVisible(round(place.center().x()), round(place.center().y()), 60, 30)
        canvas.faulty = {key(each.name) for each in builder.problems()}
        canvas.setAccessibleDescription(selected.title if selected else "")
        canvas.update()
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(len(drawing.moments) - 1, 0))
            self.slider.setValue(drawing.moment)
        self.slider.setEnabled(bool(drawing.moments))
        self._day.setText(drawing.moments[drawing.moment] if drawing.moments else "")
        self._day.setMinimumWidth(max(self._day.minimumWidth(), self._day.sizeHint().width()))  # or the slider shakes
        learning = len(stocks) > 1 and not all(any(builder.structure.ends(each)) for each in stocks)
        self._hint.setText(tr("Drag one box onto another") if learning else "")
        self._arrow.setEnabled(bool(stocks))
        self._remove.setEnabled(selected is not None)
        self._tidy.setEnabled(any(each.position for each in stocks))
