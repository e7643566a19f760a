"""A list of regions that narrows as the user types."""

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QListView, QWidget

from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.regions import Regions
from epidesk.gui.widgets.basics import column


class RegionPicker(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._regions: Regions | None = None
        self._current: Region | None = None
        self._shown: list[Region] = []
        self._filling = False
        self.search = QLineEdit(placeholderText=tr("Search by name or code"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search for a region"))
        clearers: list[QWidget] = list(self.search.findChildren(QWidget))
        clearers[0].setAccessibleName(tr("Clear the search"))
        self.search.textChanged.connect(self._fill)
        self.search.installEventFilter(self)
        self._model = QStringListModel(self)
        self.list = QListView(uniformItemSizes=True)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setAccessibleName(tr("Regions"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setModel(self._model)
        self.list.selectionModel().selectionChanged.connect(self._selected)
        self.setLayout(column(self.search, self.list))

    def show_regions(self, regions: Regions | None, current: Region | None) -> None:
        named = regions if regions and not regions.unnamed else None
        self.setEnabled(named is not None)
        if (named, current) != (self._regions, self._current):
            if named is not self._regions:
                self._regions = named
                self.search.clear()
            self._current = current
            self._fill()

    def _fill(self) -> None:
        regions, key = self._regions, fold(self.search.text())
        self._shown = []
        if regions and key:
            exact = regions.matching(self.search.text())
            inside = [each for each in regions.all if each not in exact and any(key in name for name in each.names)]
            self._shown = exact + sorted(inside, key=lambda each: (not fold(each.name).startswith(key), each.depth))
        elif regions:
            self._shown = sorted(regions.all, key=lambda each: each.depth)
        self._filling = True
        self._model.setStringList([regions.label(each) for each in self._shown] if regions else [])
        if self._current in self._shown:
            self.list.setCurrentIndex(self._model.index(self._shown.index(self._current)))
        self._filling = False

    def _selected(self) -> None:
        if not self._filling and (selected := self.list.selectedIndexes()):
            self._current = self._shown[selected[0].row()]
            self.chosen.emit(self._current)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """In the search box, Enter takes the best match and the arrows move through the list."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                if (self.search.text() and not self.list.selectedIndexes()) or self._is_exact():
                    self.list.setCurrentIndex(self._model.index(0))
                return True
            if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
                return QApplication.sendEvent(self.list, event)
        return False

    def _is_exact(self) -> bool:
        return bool(self._regions and self._regions.matching(self.search.text()))
