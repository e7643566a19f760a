"""The right-hand side: headline cards, notices, and the charts and result tables in tabs."""

from collections.abc import Callable
from itertools import chain, islice
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabBar, QToolButton, QWidget

from epidesk.charts import PlotView
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.gui.document import Document
from epidesk.gui.look import theme
from epidesk.gui.widgets.basics import column, framed, label, literal, row, scrolling
from epidesk.gui.widgets.cards import CardRow
from epidesk.gui.widgets.notice import Notice
from epidesk.gui.widgets.result_table import ResultTable
from epidesk.models.figure import Figure, Span
from epidesk.study import edit
from epidesk.study.figures import build_figure, can_scale, offered_charts, scaled
from epidesk.study.knobs import timeline_of
from epidesk.study.running import Outcome
from epidesk.study.story import TABLES, forecast_zoom
from epidesk.study.study import Study
from epidesk.study.summary import cards, each_model_table, notes, scenario_table

if TYPE_CHECKING:
    from epidesk.reports.scene import Decorator


class Results(QWidget):
    chart_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.decorators: list[Decorator] = []
        self._extras: dict[str, tuple[str, Figure, bool]] = {}
        self._extra = ""
        """The one of them that has a tab, so that the model's own charts stay in sight."""
        self._tabs: list[tuple[str, str]] = []
        self._forecast: tuple[float, float] | None = None
        self.cards = CardRow()
        self.message = Notice("information", closable=True)
        """For other parts of the window: what changed in a file, an offer to reload, and the like."""
        self.refusal, self.problem, self.notes = Notice(closable=True), Notice(), Notice("information")
        self.tab_bar = QTabBar()
        self.tab_bar.setExpanding(False)
        self.tab_bar.setAccessibleName(tr("Charts"))
        self.plot = PlotView()
        self.plot.set_look(theme())
        self.tables: list[ResultTable] = []
        self._table_column = column(None, margin=14, spacing=16)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.plot)
        self._stack.addWidget(scrolling(self._table_column))
        self.log, self.per_million = self._option(tr("Log scale")), self._option(tr("Per million"))
        self.zoom_button = QToolButton()
        self.zoom_button.setText(tr("Reset zoom"))
        self.zoom_button.setAccessibleName(tr("Reset zoom"))
        self._hint = label(role="muted")
        self._hint.setMinimumWidth(1)
        options = row(self.log, self.per_million, self.zoom_button, None, self._hint, spacing=14)
        options.setContentsMargins(10, 0, 10, 2)
        panel = framed(column(self.tab_bar, self._stack, options, margin=4, spacing=0), "panel")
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
        self.tab_bar.currentChanged.connect(self._tab_chosen)
        self.zoom_button.clicked.connect(lambda: plot.set_ranges())
        plot.zoom_changed.connect(self._show_options)
        plot.span_grabbed.connect(document.begin_gesture)
        plot.span_moved.connect(self._move_span)
        plot.span_released.connect(document.end_gesture)

    @property
    def chart(self) -> str:
        """The key of the tab on show."""
        return self._tabs[self.tab_bar.currentIndex()][0] if self._tabs else ""

    def show_chart(self, key: str) -> None:
        if key in self._extras and key != self._extra:
            self._extra = key
            self._sync_tabs()
        keys = [each for each, _ in self._tabs]
        if key in keys:
            self.tab_bar.setCurrentIndex(keys.index(key))

    def set_extra(self, key: str, title: str, figure: Figure, *, stale: bool = False) -> None:
        """Add or update a tab for a figure that the model does not declare, such as an analysis."""
        self._extras[key] = title, figure, stale
        self._extra = self._extra if self._extra in self._extras else key
        self._sync_tabs()
        if self.chart == key:
            self._show_page()

    def remove_extra(self, key: str) -> None:
        if self._extras.pop(key, None):
            self.refresh()

    def _start_afresh(self) -> None:
        self._extras.clear()
        self._tabs, self._forecast = [], None
        self.message.clear()
        self.plot.forget_zooms()

    def _sync_tabs(self) -> None:
        tabs = [(chart.name, chart.title) for chart in offered_charts(self._document.outcome.study)]
        tabs += [(TABLES, tr("Results")), *((key, each[0]) for key, each in self._extras.items() if key == self._extra)]
        if tabs == self._tabs:
            return
        current, self._tabs = self.chart, tabs
        self.tab_bar.blockSignals(True)
        while self.tab_bar.count():
            self.tab_bar.removeTab(0)
        for _, title in tabs:
            self.tab_bar.addTab(literal(title))
        keys = [key for key, _ in tabs]
        self.tab_bar.setCurrentIndex(keys.index(current) if current in keys else 0)
        self.tab_bar.blockSignals(False)

    def refresh(self) -> None:
        document, outcome = self._document, self._document.outcome
        shown = cards(outcome)
        for decorator in self.decorators:
            shown = decorator.cards(outcome, shown)
        self.cards.show_cards(shown, document.stale)
        if document.stale and not document.computing:
            again: list[tuple[str, Callable[[], object]]] = [(tr("Calculate"), document.recompute)]
            self.problem.say(tr("The calculation was cancelled, so these results are out of date."), again)
        else:
            self.problem.say(outcome.problem)
        if not document.in_gesture:  # a notice that came and went would resize the chart under the pointer
            self.notes.say(" ".join(notes(outcome, outcome.study.active)) if outcome.active else "")
        self._sync_tabs()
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

    def _tab_chosen(self) -> None:
        self._show_page()
        self.chart_changed.emit()

    def _show_page(self) -> None:
        outcome, key = self._document.outcome, self.chart
        if not key:
            return
        self._stack.setCurrentIndex(key == TABLES)
        stale, scalable = self._document.stale, False
        if key == TABLES:
            self._show_tables(outcome)
        else:
            if key in self._extras:
                _, figure, stale = self._extras[key]
            else:
                figure = build_figure(outcome, key)
                for decorator in self.decorators:
                    figure = decorator.figure(outcome, figure)
            scalable = can_scale(outcome.study, figure)
            self.plot.set_figure(
                scaled(outcome, figure, log=self.log.isChecked(), million=self.per_million.isChecked())
            )
        self.plot.set_stale(stale)
        self.per_million.setEnabled(scalable)
        self._show_options()

    def _show_options(self) -> None:
        figure = self.plot.figure
        curves = self.chart != TABLES and bool(figure.curves)
        self.log.setEnabled(curves)
        self.zoom_button.setEnabled(curves and (self.plot.x_range or self.plot.y_range) is not None)
        hint = tr("Drag a shaded band, or its edges") if figure.spans else tr("Scroll to zoom")
        self._hint.setText(hint if curves else tr("Ctrl+C copies a table") if self.chart == TABLES else "")

    def _show_tables(self, outcome: Outcome) -> None:
        in_sight = [at for at, view in enumerate(self.tables) if not view.visibleRegion().isEmpty()]
        # During a drag, those below the fold wait for its end.
        count = in_sight[-1] + 1 if self._document.in_gesture and in_sight else None
        tables = list(islice(chain([scenario_table(outcome)], each_model_table(outcome)), count))
        while len(tables) != count and len(self.tables) > len(tables):
            self.tables[-1].hide()
            self.tables.pop().deleteLater()
        while len(self.tables) < len(tables):
            self.tables.append(ResultTable())
            self._table_column.insertWidget(len(self.tables) - 1, self.tables[-1])
        for view, table in zip(self.tables, tables, strict=False):
            view.show_table(table)
            view.setEnabled(not self._document.stale)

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
