"""The reader's guess for each column, which the user can correct."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from epidesk.core.i18n import tr
from epidesk.files.tables.choices import COUNTS, Meaning, Role
from epidesk.files.tables.recognising.layout import Column, Layout
from epidesk.gui.widgets.basics import Choice, tip

_KINDS = (None, False, True)


class ColumnTable(QTableWidget):
    corrected = Signal(str, object)
    """The heading, and its new `Meaning`."""

    def __init__(self) -> None:
        super().__init__(0, 4)
        self._layout: Layout | None = None
        self.setAccessibleName(tr("Columns"))
        self.setHorizontalHeaderLabels([tr("Column"), tr("First values"), tr("What it holds"), tr("Counted as")])
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 16)
        for at in (0, 1):
            self.horizontalHeader().setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)
        for at, characters in ((2, 28), (3, 22)):
            self.setColumnWidth(at, self.fontMetrics().averageCharWidth() * characters + 20)

    def show_layout(self, layout: Layout | None) -> None:
        if layout is self._layout:
            return
        self._layout, scrolled = layout, self.verticalScrollBar().value()
        columns = layout.columns if layout else ()
        self.setRowCount(0)
        self.setRowCount(len(columns))
        for at, column in enumerate(columns):
            for position, text in enumerate((column.heading, "; ".join(column.examples))):
                item = QTableWidgetItem(text)
                item.setToolTip(tip(text))
                font = item.font()
                font.setBold(position == 0 and column.role is not Role.IGNORE)
                item.setFont(font)
                self.setItem(at, position, item)
            name = tr("What “{column}” holds").format(column=column.heading)
            roles = self._box(name, [tr(role.label) for role in Role], list(Role).index(column.role))
            roles.activated.connect(partial(self._role_chosen, column), Qt.ConnectionType.QueuedConnection)
            self.setCellWidget(at, 2, roles)
            if column.role in (*COUNTS, Role.VALUE):
                name = tr("How “{column}” is counted").format(column=column.heading)
                labels = [tr("Detect"), tr("New in each row"), tr("Running total")]
                kinds = self._box(name, labels, _KINDS.index(column.meaning.cumulative))
                kinds.activated.connect(partial(self._kind_chosen, column), Qt.ConnectionType.QueuedConnection)
                self.setCellWidget(at, 3, kinds)
        self.verticalScrollBar().setValue(scrolled)

    def _box(self, name: str, labels: list[str], current: int) -> QComboBox:
        box = Choice()
        box.setMaxVisibleItems(len(Role))
        box.setAccessibleName(name)
        box.addItems(labels)
        box.setCurrentIndex(current)
        return box

    def _role_chosen(self, column: Column, index: int) -> None:
        self.corrected.emit(column.heading, Meaning(list(Role)[index]))

    def _kind_chosen(self, column: Column, index: int) -> None:
        self.corrected.emit(column.heading, Meaning(column.role, _KINDS[index]))
