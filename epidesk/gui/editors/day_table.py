"""Day-by-day tables: a scenario's inputs, and the observed series."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from epidesk.core.cells import cell_text
from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number, format_value, parse_date
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS, Array, Series, written_over
from epidesk.core.units import Unit
from epidesk.engine.parameter import Tab
from epidesk.engine.quantities import Input
from epidesk.engine.timeline import Timeline
from epidesk.gui.editors.sheet import Cell, Sheet, SheetModel, without_heading
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import column, label, row
from epidesk.gui.widgets.item_views import RIGHT, ROOT, Index
from epidesk.gui.widgets.look import theme
from epidesk.study import edit
from epidesk.study.knobs import timeline_of
from epidesk.study.study import Study

_Role = Qt.ItemDataRole
_SPARE_DAYS = 60
"""Empty rows after the observed data, for typing the next days."""


def _is_date(text: str) -> bool:
    with suppress(EpiDeskError):
        return bool(parse_date(text))
    return False


class DayModel(SheetModel):
    """`values` and `marked` have a row for each day of `days` and a column for each of `columns`."""

    grows = False

    def __init__(self, document: Document, tab: Tab, parent: QWidget) -> None:
        super().__init__(document, parent)
        self._tab = tab
        self._pasted: list[tuple[date, int]] = []
        self.columns: list[Input] = []
        self.days = Timeline(date.today(), 1)
        self.values: Array = np.empty((0, 0))
        self.marked = np.zeros(self.values.shape, dtype=bool)

    def load(self) -> tuple[Timeline, Array, Array] | None:
        """The days, their values, and which of them to mark."""
        raise NotImplementedError

    def typed(self, study: Study, name: str, cells: Mapping[date, float]) -> Study:
        raise NotImplementedError

    def refresh(self) -> None:
        model = self.document.study.model
        columns = list(model.observed.values()) if self._tab is Tab.DATA else []
        columns = columns or [each for each in model.inputs.values() if each.tab is self._tab]
        if columns != self.columns:
            self.beginResetModel()
            self.columns, self.values = columns, np.empty((0, len(columns)))
            self.endResetModel()
        if loaded := columns and self.load():
            reshaped = loaded[0] != self.days or not len(self.values)
            if reshaped:
                self.beginResetModel()
            self.days, self.values, self.marked = loaded[0], loaded[1], loaded[2] > 0
            if reshaped:
                self.endResetModel()
            else:
                self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def stacked(self, series: Mapping[str, Series], days: Timeline) -> Array:
        empty = Series(days.start, [])
        return np.column_stack([series.get(each.name, empty).window(days.start, days.days) for each in self.columns])

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.values)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._day_label(section)
        each = self.columns[section]
        return f"{each.item}\n{tr(each.label)}" if each.item else each.title

    def _day_label(self, row: int) -> str:
        return self.days.label(row)

    def flags(self, index: Index) -> Qt.ItemFlag:
        shown = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return shown | Qt.ItemFlag.ItemIsEditable if self.editable else shown

    def data(self, index: Index, role: int = 0) -> Any:
        if role == _Role.TextAlignmentRole:
            return RIGHT
        cell = index.row(), index.column()
        if role == _Role.DisplayRole and math.isfinite(value := self.number(cell)):
            unit = self.unit(cell[1])
            return format_number(value, 3) if unit is Unit.NUMBER else format_value(value, unit)
        if role == _Role.EditRole:
            return cell_text(self.number(cell), self.unit(cell[1]))
        return QColor(theme().warning_surface) if role == _Role.BackgroundRole and self.marked[cell] else None

    def number(self, cell: Cell) -> float:
        return float(self.values[cell])

    def unit(self, column: int) -> Unit:
        return self.columns[column].unit

    def place(self, cell: Cell) -> str:
        return f"{self.columns[cell[1]].title}, {self._day_label(cell[0])}"

    def written(self, study: Study, numbers: Mapping[Cell, float]) -> Study:
        by_column: dict[str, dict[date, float]] = {}
        for cell, value in numbers.items():
            declared = self.columns[cell[1]]
            try:
                by_column.setdefault(declared.name, {})[self.days.day(cell[0])] = (
                    value if math.isnan(value) else declared.check(value)
                )
            except EpiDeskError as error:
                raise EpiDeskError(f"{self._day_label(cell[0])}: {error} {tr('Nothing was changed.')}") from None
        for name, cells in by_column.items():
            study = self.typed(study, name, cells)
        return study

    def pasted(self, study: Study, corner: Cell, block: list[list[str]]) -> Study:
        """Cells go down from the corner or, if their first column has dates, to those days."""
        dated = _is_date(block[-1][0]) and len(block[-1]) > 1
        block = without_heading(block, int(dated))
        rows = [self.days.index(parse_date(line[0])) for line in block] if dated else None
        if rows and len(set(rows)) < len(rows):
            repeated = next(row for row in rows if rows.count(row) > 1)
            raise EpiDeskError(tr("The pasted cells have {day} twice.").format(day=self._day_label(repeated)))
        texts = {
            (rows[down] if rows else corner[0] + down, corner[1] + across): text
            for down, line in enumerate(block)
            for across, text in enumerate(line[int(dated) :])
        }
        spare = MAX_DAYS - self.rowCount() if self.grows else 0
        if not all(-spare <= row < self.rowCount() + spare and at < len(self.columns) for row, at in texts):
            raise EpiDeskError(
                tr(
                    "The pasted cells do not fit. The table has {columns} columns and runs from {first} to {last}."
                ).format(columns=len(self.columns), first=self._day_label(0), last=self._day_label(self.rowCount() - 1))
            )
        numbers = self.read(texts)
        for cell, value in numbers.items():  # as in a spreadsheet, a blank among doses is none
            if math.isnan(value) and self.unit(cell[1]) is Unit.COUNT:
                numbers[cell] = 0.0
        self._pasted = [(self.days.day(row), at) for row, at in (min(texts), max(texts))] if texts else []
        return self.written(study, numbers)

    def last_pasted(self) -> tuple[Cell, Cell] | None:
        self.refresh()  # by date, since rows may have been added above
        corners = [(min(max(self.days.index(day), 0), self.rowCount() - 1), at) for day, at in self._pasted]
        return (corners[0], corners[1]) if corners else None


class InputModel(DayModel):
    """The active scenario's base inputs or, when not editable, the inputs that the model ran on."""

    _first = 0

    def load(self) -> tuple[Timeline, Array, Array] | None:
        study, outcome = self.document.study, self.document.outcome
        try:
            timeline = timeline_of(study, study.scenario)
        except EpiDeskError:
            return None
        first = self._first = min(timeline.projection, timeline.days - 1) * all(c.projected_only for c in self.columns)
        days = replace(timeline, start=timeline.day(first), days=timeline.days - first, projection=0)
        typed, run = self.stacked(study.scenario.typed, days), outcome.active
        if run and outcome.study.model is study.model:
            source = run.base if self.editable else run.inputs
            values = self.stacked({name: Series(run.timeline.start, each) for name, each in source.items()}, days)
        else:  # an impossible scenario keeps its last numbers, so that the cause can be mended
            values = self.values if days == self.days and len(self.values) else typed
        return days, np.where(np.isnan(typed), values, typed) if self.editable else values, np.isfinite(typed) * 1.0

    def _day_label(self, row: int) -> str:
        return self.days.label(row if self.days.dated else row + self._first)

    def typed(self, study: Study, name: str, cells: Mapping[date, float]) -> Study:
        series = written_over(study.scenario.typed.get(name), cells)
        return edit.type_input(study, name, series.start, series.values)


class ObservedModel(DayModel):
    """The cleaned series or, when not editable, the series as they came."""

    grows = True

    def _timeline_start(self) -> date:
        study = self.document.study
        with suppress(EpiDeskError):
            return timeline_of(study, study.scenario).start
        return self.days.start

    def load(self) -> tuple[Timeline, Array, Array] | None:
        study = self.document.study
        every = [*study.data.values(), *study.raw.values()]
        start = min((series.start for series in every), default=self._timeline_start())
        end = max((series.end for series in every), default=start) + timedelta(_SPARE_DAYS)
        days = Timeline(start, min((end - start).days + 1, MAX_DAYS))
        cleaned, raw = self.stacked(study.data, days), self.stacked(study.data.updated(study.raw), days)
        return days, cleaned if self.editable else raw, ~np.isclose(cleaned, raw, equal_nan=True) * 1.0

    def typed(self, study: Study, name: str, cells: Mapping[date, float]) -> Study:
        series = written_over(study.data.get(name), cells)
        return edit.type_observed(study, name, series.start, series.values)


class DayTable(QWidget):
    def __init__(self, document: Document, tab: Tab) -> None:
        super().__init__()
        observed = tab is Tab.DATA
        self.model = (ObservedModel if observed else InputModel)(document, tab, self)
        self.sheet = Sheet(self.model, tr("Day by day"), tr("Clear") if observed else tr("Restore"))
        self.other_view = QCheckBox(
            tr("Show the data as they came") if observed else tr("Show with sliders and interventions applied")
        )
        self.other_view.setAccessibleName(self.other_view.text())
        self.other_view.toggled.connect(self._switch)
        hint = tr("Shaded cells were repaired or edited.") if observed else tr("Shaded cells were typed.")
        commands = row(*map(self.sheet.button, self.sheet.commands), None, spacing=2)
        self.setLayout(column(commands, self.sheet, self.other_view, label(hint, "muted"), margin=8, spacing=4))
        self._scrolled = False
        document.outcome_changed.connect(self._refresh)

    def _switch(self, other: bool) -> None:
        self.model.editable = not other
        for name, action in self.sheet.commands.items():
            action.setEnabled(not other or name == "copy")
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            self.model.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.model.refresh()
        if not self._scrolled and self.model.rowCount():  # past the months with nothing in them
            self._scrolled = True
            first = int((np.nan_to_num(self.model.values) != 0).any(axis=1).argmax())
            QTimer.singleShot(0, self, lambda: self.sheet.verticalScrollBar().setValue(first))  # once laid out
