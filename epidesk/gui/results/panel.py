"""The right-hand side: headline cards, notices, and the views in tabs."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QToolButton, QWidget

from epidesk.charts import PlotView, Style
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Drawing, Figure, Span, Table
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.gui.results.notes import NoteList
from epidesk.gui.results.table_list import TableList
from epidesk.gui.results.view_tabs import ViewTabs
from epidesk.gui.state.document import Document
from epidesk.gui.state.live import Live
from epidesk.gui.state.notices import Notices
from epidesk.gui.widgets.basics import column, framed, label, row
from epidesk.gui.widgets.cards import CardRow
from epidesk.gui.widgets.drawing_view import DrawingView
from epidesk.gui.widgets.look import theme
from epidesk.gui.widgets.notice import Notice
from epidesk.study import edit
from epidesk.study.knobs import timeline_of
from epidesk.study.step import Step
from epidesk.study.study import Study
from epidesk.views.model_charts import can_scale
from epidesk.views.scene import Scene, credit_of, decorated_cards, finished, scene_of
from epidesk.views.story import forecast_zoom
from epidesk.views.view import Content, View


class Results(QWidget):
    options_changed = Signal()

    def __init__(self, document: Document, live: Live, notices: Notices) -> None:
        super().__init__()
        self._document, self._live, self._notices = document, live, notices
        self._forecast: tuple[float, float] | None = None
        self.cards = CardRow()
        self.message = Notice("information", closable=True)
        self.refusal, self.problem, self.notes = Notice(closable=True), Notice(), NoteList(document)
        self._tabs = ViewTabs()
        self.tab_bar, self.more = self._tabs.bar, self._tabs.more
        self.plot = PlotView()
        self.plot.set_look(theme())
        self._table_list, self.drawing = TableList(), DrawingView(Style())
        self.tables = self._table_list.tables
        self._stack = QStackedWidget()
        self._stack.addWidget(self.plot)
        self._stack.addWidget(self._table_list)
        self._stack.addWidget(self.drawing)
        self.log, self.per_million = self._option(tr("Log scale")), self._option(tr("Per million"))
        self.zoom_button = QToolButton()
        self.zoom_button.setText(tr("Reset zoom"))
        self.zoom_button.setAccessibleName(tr("Reset zoom"))
        self._hint = label(role="muted")
        self._hint.setMinimumWidth(1)
        options = row(self.log, self.per_million, self.zoom_button, None, self._hint, spacing=14)
        options.setContentsMargins(10, 0, 10, 2)
        options.addStrut(self.zoom_button.sizeHint().height())  # options come and go, and the chart keeps its size
        panel = framed(column(self._tabs, self._stack, options, margin=4, spacing=0), "panel")
        layout = column(self.cards, self.message, self.refusal, self.problem, panel, self.notes, spacing=8)
        layout.setStretchFactor(panel, 1)
        self.setLayout(layout)
        self._connect()
        self.refresh()

    def _option(self, text: str) -> QCheckBox:
        box = QCheckBox(text)
        box.setAccessibleName(text)
        box.toggled.connect(self._show_page)
        return box

    def _connect(self) -> None:
        document, plot = self._document, self.plot
        document.outcome_changed.connect(self.refresh)
        document.replaced.connect(self._start_afresh)
        document.study_changed.connect(self.refusal.clear)
        document.refused.connect(self.refusal.say)
        document.gesture_changed.connect(self._gesture_changed)
        self._live.changed.connect(self.refresh)
        self._notices.said.connect(self.message.say)
        self._notices.withdrawn.connect(self._withdraw)
        self.drawing.sheet.clicked.connect(self._part_clicked)
        self._table_list.chosen.connect(self._part_clicked)
        self._tabs.chosen.connect(self._show_page)
        self.zoom_button.clicked.connect(lambda: plot.set_ranges())
        plot.zoom_changed.connect(self._show_options)
        plot.span_grabbed.connect(document.begin_gesture)
        plot.span_moved.connect(self._move_span)
        plot.span_released.connect(document.end_gesture)

    @property
    def chart(self) -> str:
        """The key of the tab on show."""
        return self._tabs.current

    @property
    def view(self) -> View:
        return self._tabs.views[self.chart]

    def show_chart(self, key: str) -> None:
        self._tabs.choose(key)

    def turn(self, tabs: int) -> None:
        self._tabs.turn(tabs)

    def step(self) -> Step:
        """What is on show, with its scenarios, zoom and scale, as a step of a story."""
        study, page = self._document.study, self._stack.currentWidget()
        zoom = (self.plot.x_range, self.plot.y_range) if page is self.plot else (None, None)
        x_range, y_range = (each and (float(each[0]), float(each[1])) for each in zoom)
        names = tuple(each.name for each in study.scenarios if each.visible or each is study.scenario)
        scale = self.log.isChecked(), self.per_million.isChecked()
        moment = self.drawing.moment if page is self.drawing else None
        return Step(self.chart, names, study.scenario.name, x_range, y_range, *scale, moment=moment)

    def show_step(self, step: Step) -> None:
        self.show_chart(step.chart)
        self.log.setChecked(step.log)
        self.per_million.setChecked(step.per_million)
        self.drawing.moment = step.moment
        self._show_page()
        if self._stack.currentWidget() is self.plot:
            self.plot.set_ranges(step.x_range, step.y_range)

    def scene(self) -> Scene:
        """What is on show, to export. Raises if it is out of date, or empty."""
        live, outcome, view = self._live, self._document.outcome, self.view
        if live.is_stale(view) or (live.bands and live.bands.busy and view.key in outcome.study.model.charts):
            raise EpiDeskError(tr("This chart is out of date. Calculate it, or wait for the calculation to end."))
        if outcome.active is None:
            raise EpiDeskError(outcome.problem)
        if view.work and (problem := live.workings.look_up(view.work).problem):
            raise EpiDeskError(problem)
        scene = scene_of(outcome, self.step(), live.decorators, lambda *_: view.draw(outcome, live.result(view)))
        return replace(scene.checked(), credit=credit_of(outcome.study))

    def _withdraw(self, text: str) -> None:
        if self.message.text == text:
            self.message.clear()

    def _start_afresh(self) -> None:
        self._forecast = None
        self._tabs.start_afresh()
        self.drawing.stop_playing()
        self.message.clear()
        self.plot.forget_zooms()

    def refresh(self) -> None:
        document, outcome = self._document, self._document.outcome
        self.cards.show_cards(
            decorated_cards(outcome, self._live.decorators, dragging=document.in_gesture), document.stale
        )
        if document.stale and not document.computing:
            again: list[tuple[str, Callable[[], object]]] = [(tr("Calculate"), document.recompute)]
            self.problem.say(tr("The calculation was cancelled, so these results are out of date."), again)
        else:
            self.problem.say(outcome.problem)
        if not document.in_gesture:  # a notice that came and went would resize the chart under the pointer
            self.notes.refresh()
        self._tabs.show_study(outcome.study)
        self._show_page()
        self._zoom_to_forecast()

    def _zoom_to_forecast(self) -> None:
        outcome = self._document.outcome
        if outcome.active and (zoom := forecast_zoom(outcome.study)) != self._forecast:
            self._forecast = zoom
            if self.plot.figure.x.unit is Unit.DATE and not self._document.in_gesture:
                self.plot.set_ranges(zoom)

    def _gesture_changed(self, dragging: bool) -> None:
        self.plot.set_dragging(dragging)
        if not dragging:
            self.refresh()

    def _show_page(self) -> None:
        if not self.chart:
            return
        live, outcome, view = self._live, self._document.outcome, self.view
        stale, result, scalable = live.is_stale(view), live.result(view), False
        if view.in_full and (view.work is None or result is not None):
            self._show_tables(view.in_full(outcome, result), stale)
        elif isinstance(content := live.content(view, outcome), Table):
            self._show_tables([content], stale)
        else:
            scalable = isinstance(content, Figure) and can_scale(outcome.study, content)
            scale = Step(view.key, log=self.log.isChecked(), per_million=self.per_million.isChecked())
            self._show_picture(finished(content, outcome, scale, live.decorators), stale)
        self.per_million.setEnabled(scalable)
        self._show_options()

    def _show_tables(self, tables: Iterable[Table], stale: bool) -> None:
        self._stack.setCurrentWidget(self._table_list)
        self._table_list.show_tables(tables, stale=stale, dragging=self._document.in_gesture)

    def _show_picture(self, content: Content, stale: bool) -> None:
        if isinstance(content, Drawing):
            self._stack.setCurrentWidget(self.drawing)
            self.drawing.show_drawing(content, stale=stale)
        elif isinstance(content, Figure):
            self._stack.setCurrentWidget(self.plot)
            self.plot.set_figure(content)
            self.plot.set_stale(stale)

    def _show_options(self) -> None:
        figure = self.plot.figure
        curves = self._stack.currentWidget() is self.plot and bool(figure.curves)
        self.log.setEnabled(curves)
        self.zoom_button.setEnabled(curves and (self.plot.x_range or self.plot.y_range) is not None)
        for option in (self.log, self.per_million, self.zoom_button):
            option.setVisible(option.isEnabled())
        self.options_changed.emit()
        self._hint.setText(self._hint_text())

    def _hint_text(self) -> str:
        page, figure = self._stack.currentWidget(), self.plot.figure
        if self.chart and self.view.choose and not self._document.study.model.has_scenarios:
            return tr("Click a region to choose it")
        if page is self._table_list:
            return tr("Ctrl+C copies a table")
        if page is self.drawing:
            return tr("Scroll to zoom")
        if figure.grid and self.chart == "heat_map":
            return tr("Click a cell to make it a scenario.")
        if not figure.curves:
            return ""
        movable = any(span.handle is not None for span in figure.spans)
        return tr("Drag a shaded band, or its edges") if movable else tr("Scroll to zoom")

    def _part_clicked(self, part: str) -> None:
        self._live.act_on(self.view, part)

    def _move_span(self, span: Span, start: float, end: float) -> None:
        def move(study: Study) -> Study:
            if isinstance(span.handle, tuple):
                return edit.set_knob(edit.set_knob(study, span.handle[0], start), span.handle[1], end)
            if span.handle is None or span.handle >= len(study.scenario.interventions):
                return study
            timeline = timeline_of(study, study.scenario)
            first = timeline.day(max(start - timeline.origin, 0))
            open_ended = study.scenario.interventions[span.handle].days is None and (
                start != span.start or end == span.end
            )
            return edit.change_intervention(
                study, span.handle, start=first, days=None if open_ended else round(end - start + 1)
            )

        self._document.edit(tr("Move {name}").format(name=span.label), move)
