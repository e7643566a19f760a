"""An editable table that behaves like a spreadsheet: copy, paste, fill down, ramp and clear."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QEvent, QItemSelection, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QApplication, QTableView, QToolButton, QWidget

from epidesk.core.cells import NumberReader, is_number, join_cells, split_cells
from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import action_button, tip
from epidesk.gui.widgets.item_views import Index
from epidesk.study.study import Study

Cell = tuple[int, int]
_ARROW_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right)
_Move = QAbstractItemView.CursorAction
_ARROWS = {_Move.MoveUp: (-1, 0), _Move.MoveDown: (1, 0), _Move.MoveLeft: (0, -1), _Move.MoveRight: (0, 1)}


class SheetModel(QAbstractTableModel):
    """A view of part of the study. Each change, however many cells it touches, is one undo step."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.document = document
        self.editable = True

    def number(self, cell: Cell) -> float:
        raise NotImplementedError

    def unit(self, column: int) -> Unit:
        raise NotImplementedError

    def place(self, cell: Cell) -> str:
        """The cell's name in a message."""
        raise NotImplementedError

    def written(self, study: Study, numbers: Mapping[Cell, float]) -> Study:
        """The study with these cells changed. NaN clears one."""
        raise NotImplementedError

    def pasted(self, study: Study, corner: Cell, block: list[list[str]]) -> Study:
        raise NotImplementedError

    def last_pasted(self) -> tuple[Cell, Cell] | None:
        """The corners of where the last paste went, in a table where that need not be the selection."""
        return None

    def read(self, texts: Mapping[Cell, str]) -> dict[Cell, float]:
        """Typed or pasted text as numbers. A blank is NaN."""
        reader, numbers = NumberReader(texts.values()), {}
        shares = {column for _, column in texts if self.unit(column) is Unit.SHARE}
        percent = {at for at in shares if reader.in_percent(text for cell, text in texts.items() if cell[1] == at)}
        for cell, text in texts.items():
            try:
                whole = text + "%" if cell[1] in percent and is_number(text + "%") else text
                numbers[cell] = reader.read(whole, self.unit(cell[1])) if text else math.nan
            except EpiDeskError as error:
                raise EpiDeskError(f"{self.place(cell)}: {error} {tr('Nothing was changed.')}") from None
        return numbers

    def change(self, text: str, change: Callable[[Study], Study]) -> bool:
        return self.editable and self.document.edit(text, change)

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        cell = index.row(), index.column()
        if value == self.data(index, Qt.ItemDataRole.EditRole):
            return False
        return self.change(tr("Type a value"), lambda study: self.written(study, self.read({cell: value.strip()})))


def without_heading(block: list[list[str]], numbers_from: int = 0) -> list[list[str]]:
    """Drop a first row of column titles. A spreadsheet's error value, such as #N/A, is not one."""
    first = block[0][numbers_from:] if block else []
    titles = [text for text in first if re.search(r"[^\W\d]", text) and text[0] != "#" and not is_number(text)]
    return block[1:] if len(block) > 1 and first and titles == first else block


class Sheet(QTableView):
    def __init__(self, model: SheetModel, name: str, clear_text: str) -> None:
        super().__init__()
        self.sheet = model
        self.setModel(model)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap)
        self.horizontalHeader().setFixedHeight(self.fontMetrics().height() * 2 + 8)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("Comportamento") + 22)
        key = QKeySequence.StandardKey
        self.commands = {
            "copy": self._command(tr("Copy"), QKeySequence(key.Copy), self._copy),
            "paste": self._command(tr("Paste"), QKeySequence(key.Paste), self._paste),
            "fill": self._command(tr("Fill down"), QKeySequence("Ctrl+D"), self._fill_down),
            "ramp": self._command(tr("Ramp"), QKeySequence("Ctrl+R"), self._ramp),
            "clear": self._command(clear_text, QKeySequence(Qt.Key.Key_Delete), self._clear),
        }
        self.commands["ramp"].setToolTip(tip(tr("A straight line from the first selected cell to the last (Ctrl+R)")))

    def _command(self, text: str, keys: QKeySequence, run: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(keys)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(tip(f"{text} ({keys.toString(QKeySequence.SequenceFormat.NativeText)})"))
        action.triggered.connect(run)
        self.addAction(action)
        return action

    def button(self, command: str) -> QToolButton:
        return action_button(self.commands[command])

    def selection(self) -> tuple[range, range]:
        """The selected rows and columns."""
        selected = self.selectionModel().selection()
        parts = [selected.at(index) for index in range(selected.count())]
        if not parts:
            row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
            return range(row, min(row + 1, self.sheet.rowCount())), range(column, column + 1)
        return (
            range(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1),
            range(min(part.left() for part in parts), max(part.right() for part in parts) + 1),
        )

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down a row."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def moveCursor(self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """As in Excel, Ctrl with an arrow goes to the end of a run of filled cells, or to the next filled one."""
        here = self.currentIndex()
        if action not in _ARROWS or not modifiers & Qt.KeyboardModifier.ControlModifier or not here.isValid():
            return super().moveCursor(action, modifiers)
        down, across = _ARROWS[action]

        def after(cell: QModelIndex) -> QModelIndex:
            return self.sheet.index(cell.row() + down, cell.column() + across)

        def filled(cell: QModelIndex) -> bool:
            return cell.isValid() and bool(self.sheet.data(cell, Qt.ItemDataRole.EditRole))

        in_a_run = filled(here) and filled(after(here))
        while after(here).isValid() and (filled(after(here)) or not in_a_run):
            here = after(here)
            if filled(here) and not in_a_run:
                break
        return here

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> QItemSelectionModel.SelectionFlag:
        """Shift extends the selection over a jump too."""
        if (
            isinstance(event, QKeyEvent)
            and event.key() in _ARROW_KEYS
            and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            return QItemSelectionModel.SelectionFlag.SelectCurrent
        return super().selectionCommand(index, event)

    def _copy(self) -> None:
        (rows, columns), sheet, role = self.selection(), self.sheet, Qt.ItemDataRole.EditRole
        cells = ([sheet.data(sheet.index(row, column), role) or "" for column in columns] for row in rows)
        QApplication.clipboard().setText(join_cells(cells))

    def _paste(self) -> None:
        rows, columns = self.selection()

        def paste(study: Study) -> Study:
            block = split_cells(QApplication.clipboard().text())
            if not any(map(any, block)):
                raise EpiDeskError(tr("The clipboard does not hold cells from a spreadsheet."))
            if len(block) == 1 and len(block[0]) == 1:  # one cell fills the selection
                block = [block[0] * len(columns)] * max(len(rows), 1)
            return self.sheet.pasted(study, (rows.start, columns.start), block)

        if self.sheet.change(tr("Paste"), paste) and (corners := self.sheet.last_pasted()):
            first, last = (self.sheet.index(*corner) for corner in corners)
            self.setCurrentIndex(first)
            self.selectionModel().select(QItemSelection(first, last), QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self.executeDelayedItemsLayout()  # the table may have grown
            self.scrollTo(last)
            self.scrollTo(first)

    def _write(self, command: str, numbers: Mapping[Cell, float]) -> None:
        self.sheet.change(self.commands[command].text(), lambda study: self.sheet.written(study, numbers))

    def _fill_down(self) -> None:
        """From the top of the selection or, as in Excel, from the row above a single one."""
        rows, columns = self.selection()
        source = rows.start - (len(rows) == 1 and rows.start > 0)
        cells = ((row, column) for row in rows for column in columns if row != source)
        self._write("fill", {cell: self.sheet.number((source, cell[1])) for cell in cells})

    def _ramp(self) -> None:
        rows, columns = self.selection()
        numbers: dict[Cell, float] = {}
        if len(rows) < 3:
            self.sheet.document.refused.emit(tr("To make a ramp, select three or more rows, with a value at each end."))
            return
        for column in columns:
            line = np.linspace(self.sheet.number((rows[0], column)), self.sheet.number((rows[-1], column)), len(rows))
            numbers |= {
                (row, column): float(value) for row, value in zip(rows, line, strict=True) if np.isfinite(value)
            }
        self._write("ramp", numbers)

    def _clear(self) -> None:
        rows, columns = self.selection()
        self._write("clear", {(row, column): math.nan for row in rows for column in columns})
