"""Choosing the region, the series and the level of a surveillance study, and the buttons for what comes next."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QFormLayout, QFrame, QGridLayout, QListView

from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Picker, button, column, tip
from epidesk.study.surveillance import look_at, watch_of
from epidesk.surveillance.counts import Level, Place
from epidesk.surveillance.watch.definition import LEVELS, SERIES, key_of

_MOST_MATCHES = 50


def _label(place: Place) -> str:
    """Many health regions are named after a city."""
    return f"{place.name} ({tr(place.level.value).lower()})" if place.level is Level.HEALTH_REGION else place.name


class _Search(Picker):
    """A list of regions that narrows as the user types a name, with or without its accents, or a code."""

    def __init__(self) -> None:
        super().__init__(tr("Region"))
        self._places: tuple[Place, ...] = ()
        self._folded: list[str] = []
        self._matches: list[int] = []
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]
        if isinstance(view := self.view(), QListView):
            view.setUniformItemSizes(True)
        self._found = QStringListModel(self)
        self.matches = QCompleter(self._found, self)
        self.matches.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.matches.setWidget(self)
        self.matches.activated.connect(self._take)
        editor = self.lineEdit()
        assert editor
        self.editor = editor
        editor.setPlaceholderText(tr("Search by name or code"))
        editor.setAccessibleName(tr("Search for a region"))
        editor.textEdited.connect(self._narrow)
        self.installEventFilter(self)

    def show_places(self, places: tuple[Place, ...], chosen: int) -> None:
        if places is not self._places:
            self._places, self._folded = places, []
            self.show_choices({key_of(each): _label(each) for each in places}, "")
        self.setCurrentIndex(chosen)
        self.setEditText(self.itemText(chosen))

    def _narrow(self, text: str) -> None:
        """A code or a whole name comes first, then names that begin so, then the larger places."""
        self._folded = self._folded or [fold(each.name) for each in self._places]
        wanted, ranked = fold(text), []
        for at, (place, name) in enumerate(zip(self._places, self._folded, strict=True)):
            if wanted and (wanted in name or place.code.lower().startswith(wanted)):
                exact = wanted in (name, place.code.lower(), fold(place.name.rpartition("/")[0]))
                region = place.level is Level.HEALTH_REGION
                ranked.append((not exact, not name.startswith(wanted), region, -(place.population or 0), at))
        self._matches = [each[-1] for each in sorted(ranked)[:_MOST_MATCHES]]
        self._found.setStringList([self.itemText(at) for at in self._matches])
        self.matches.complete()

    def _take(self, label: str) -> None:
        if self._matches:
            chosen, self._matches = next(at for at in self._matches if self.itemText(at) == label), []
            self.activated.emit(chosen)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Entering selects the text, Enter takes the best match, and leaving gives up what was typed."""
        if event.type() == QEvent.Type.FocusIn and not self.editor.isModified():
            QTimer.singleShot(0, self, self._select_untouched)
        elif event.type() == QEvent.Type.FocusOut and not self._searching():
            self.setEditText(self.itemText(self.currentIndex()))
        return False

    def _searching(self) -> bool:
        popup = self.matches.popup()
        return bool(popup and popup.isVisible())

    def _select_untouched(self) -> None:
        if not self.editor.isModified():
            self.editor.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self._matches and (popup := self.matches.popup()):
            popup.hide()
            self._take(self.itemText(self._matches[max(popup.currentIndex().row(), 0)]))
            self.editor.selectAll()


class SurveillancePanel(QFrame):
    """`commands` are the menu's: update, what_if, fit_region, bulletin_pdf and bulletin_pptx."""

    def __init__(self, document: Document, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document = document
        self.setProperty("role", "panel")
        self.region, self.series, self.level = _Search(), Picker(tr("Series")), Picker(tr("Map and table"))
        self._form = QFormLayout()
        for field, box in (("region", self.region), ("series", self.series), ("level", self.level)):
            self._form.addRow(box.accessibleName(), box)
            box.picked.connect(partial(self._choose, field, box))
        buttons = QGridLayout()
        for place, name in enumerate(("bulletin_pdf", "bulletin_pptx", "update", "what_if", "fit_region")):
            action = commands[name]
            each = button(action.text(), action.trigger, role="primary" if name == "bulletin_pdf" else "")
            each.setToolTip(tip(action.statusTip()))
            buttons.addWidget(each, *divmod(place, 2), 1, 2 if name == "fit_region" else 1)
        self.setLayout(column(self._form, buttons, None, margin=12, spacing=8))
        document.study_changed.connect(self._refresh)
        self._refresh()

    def _choose(self, field: str, box: Picker, key: str) -> None:
        text = tr("Change {name}").format(name=box.accessibleName())
        self._document.apply(text, look_at(self._document.study, **{field: key}))
        self._refresh()

    def _refresh(self) -> None:
        if watch := watch_of(self._document.study):
            self.region.show_places(watch.counts.places, watch.place)
            series = {each.series: tr(SERIES[each.series]) for each in watch.tables}
            self.series.show_choices(series, watch.counts.series)
            levels = {each.name.lower(): tr(LEVELS[each]) for each in watch.levels}
            self.level.show_choices(levels, watch.level.name.lower())
            for box in (self.series, self.level):
                self._form.setRowVisible(box, len(box.keys) > 1)
