"""A read-only table of results that copies to a spreadsheet."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QApplication, QHeaderView, QItemDelegate, QTableView, QWidget

from epidesk.core.cells import cell_text, join_cells
from epidesk.core.figure import Quantity, Table
from epidesk.gui.widgets.basics import column, label
from epidesk.gui.widgets.item_views import RIGHT

_MOST_ROWS = 30
"""A longer table scrolls by itself."""


def _shape(table: Table) -> object:
    """All but its numbers."""
    return table.columns, [[cell if isinstance(cell, str) else None for cell in row] for row in table.rows]


class ResultTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._title, self._note = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._model = QStandardItemModel(self)
        self._items: list[list[QStandardItem]] = []
        self._lengths: list[int] | None = None
        self.view = CopyingView()
        self.view.setModel(self._model)
        self.setLayout(column(self._title, self.view, self._note))

    @property
    def table(self) -> Table:
        return self.view.table

    def show_table(self, table: Table) -> None:
        """The cells are Qt's own items, since asking Python for each at every repaint would slow a drag."""
        old, self.view.table = self.view.table, table
        self._title.setText(table.title)
        self._note.setText(table.note)
        self._note.setHidden(not table.note)
        self.view.setAccessibleName(table.title)
        texts = [[str(cell) for cell in row] for row in table.rows]
        if _shape(old) != _shape(table):
            self._rebuild(table)
        self._model.blockSignals(True)
        for items, cells in zip(self._items, texts, strict=True):
            for item, text in zip(items, cells, strict=True):
                item.setText(text)
        self._model.blockSignals(False)
        self.view.viewport().update()
        lengths = [max(map(len, cells)) for cells in zip(*texts, strict=True)]
        if lengths != self._lengths:
            self._lengths = lengths
            self._fit(table, texts)

    def _rebuild(self, table: Table) -> None:
        self._lengths = None
        self._model.clear()
        self._model.setHorizontalHeaderLabels(table.columns)
        self._items = [[QStandardItem() for _ in row] for row in table.rows]
        for items, row in zip(self._items, table.rows, strict=True):
            for item, cell in zip(items, row, strict=True):
                if isinstance(cell, Quantity):
                    item.setTextAlignment(RIGHT)
            self._model.appendRow(items)

    def _fit(self, table: Table, cells: list[list[str]]) -> None:
        self.view.fit_columns(table.columns, cells[:100])
        rows = min(len(table.rows), _MOST_ROWS) * self.view.verticalHeader().defaultSectionSize()
        self.view.setFixedHeight(self.view.horizontalHeader().height() + rows + 14)


class CopyingView(QTableView):
    table = Table("", (), ())

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setItemDelegate(QItemDelegate(self))  # it skips the style sheet, which takes most of a cell's time
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)

    def fit_columns(self, headings: Sequence[str], cells: list[list[str]], widest: int = 420) -> None:
        """Columns as wide as their cells, with headings wrapped over up to three lines."""
        metrics, header = self.fontMetrics(), self.horizontalHeader()
        lines = 1
        for index, heading in enumerate(headings):
            texts = [*heading.split(), *(row[index] for row in cells)]
            width = min(max([metrics.horizontalAdvance(heading) // 2, *map(metrics.horizontalAdvance, texts)]), widest)
            header.resizeSection(index, width + 19)
            wrapped = metrics.boundingRect(0, 0, width + 4, 1000, Qt.TextFlag.TextWordWrap, heading)
            lines = max(lines, round(wrapped.height() / metrics.height()))
        header.setFixedHeight(lines * metrics.height() + 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        table, chosen = self.table, self.selectedIndexes()
        rows = sorted({index.row() for index in chosen}) or range(len(table.rows))
        columns = sorted({index.column() for index in chosen}) or range(len(table.columns))
        cells = [[table.rows[row][at] for at in columns] for row in rows]
        if len(rows) == len(table.rows) and len(columns) > 1:
            cells.insert(0, [table.columns[at] for at in columns])
        QApplication.clipboard().setText(
            join_cells([cell_text(c.value, c.unit) if isinstance(c, Quantity) else c for c in line] for line in cells)
        )
