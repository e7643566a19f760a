"""The list of scenarios: choose, add, duplicate, rename, colour, show, and pick the baseline."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QColorDialog,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from epidesk.core.figure import PALETTE
from epidesk.core.i18n import tr
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import action_button, column, label, row
from epidesk.gui.widgets.item_views import RIGHT, Index
from epidesk.gui.widgets.look import icon, theme
from epidesk.study import edit
from epidesk.study.study import Scenario

_BASELINE = Qt.ItemDataRole.UserRole


def _swatch(colour: str) -> QIcon:
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme().ink(colour))
        painter.drawRoundedRect(2, 17, 44, 14, 7, 7)
    result = QIcon(pixmap)
    result.addPixmap(pixmap, QIcon.Mode.Selected)
    return result


class _Delegate(QStyledItemDelegate):
    """Adds the word "baseline" at the right of that scenario."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        box, metrics, text = option.rect, painter.fontMetrics(), tr("baseline")  # type: ignore[attr-defined]
        if index.data(_BASELINE):
            crowded = metrics.horizontalAdvance(index.data() + text) + 70 > box.width()
            place = box.adjusted(box.width() - metrics.horizontalAdvance(text) - 16, 0, 0, 0)
            if crowded:
                painter.fillRect(place, QColor(theme().surface))
            painter.save()
            painter.setPen(QColor(theme().muted))
            painter.drawText(place.adjusted(0, 0, -8, 0), RIGHT, text)
            painter.restore()


class ScenarioList(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: object = None
        self.setProperty("role", "panel")
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Scenarios"))
        self.list.setProperty("role", "page")
        self.list.setIconSize(QSize(18, 18))
        self.list.setItemDelegate(_Delegate(self.list))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.currentRowChanged.connect(self._selected)
        self.list.itemChanged.connect(self._item_changed)
        self.commands = {
            "add": self._command("add", tr("New scenario"), "Ctrl+T", self._add),
            "duplicate": self._command("duplicate", tr("Duplicate scenario"), "Ctrl+Shift+T", self._duplicate),
            "rename": self._command("rename", tr("Rename scenario"), "", self._rename),
            "colour": self._command("colour", tr("Scenario colour…"), "", self._choose_colour),
            "baseline": self._command("baseline", tr("Use as the baseline"), "Ctrl+B", self._make_baseline),
            "remove": self._command("remove", tr("Remove scenario"), "Del", self._remove),
        }
        self.commands["remove"].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.buttons = {name: action_button(action) for name, action in self.commands.items()}
        self.commands["duplicate"].setIconText(tr("Work on a copy"))
        self.buttons["duplicate"].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        heading = row(label(tr("Scenarios"), "heading"), None, *self.buttons.values(), spacing=0)
        heading.setContentsMargins(6, 0, 0, 0)
        self.setLayout(column(heading, self.list, margin=6, spacing=2))
        document.study_changed.connect(self._refresh)
        self._refresh()

    def _command(self, icon_name: str, text: str, keys: str, run: Callable[[], None]) -> QAction:
        action = QAction(icon(icon_name), text, self)
        action.setShortcut(keys)
        action.triggered.connect(run)
        self.list.addAction(action)
        return action

    def _refresh(self) -> None:
        study = self._document.study
        state = [(each.name, each.colour, each.visible) for each in study.scenarios], study.active, study.baseline
        if state == self._shown:
            return
        self._shown = state
        self.list.blockSignals(True)
        while self.list.count() > len(study.scenarios):
            self.list.takeItem(self.list.count() - 1)
        for index, scenario in enumerate(study.scenarios):
            if index == self.list.count():
                self.list.addItem("")
            item = self.list.item(index)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setText(scenario.name)
            item.setIcon(_swatch(scenario.colour))
            item.setCheckState(Qt.CheckState.Checked if scenario.visible else Qt.CheckState.Unchecked)
            item.setData(_BASELINE, index == study.baseline and len(study.scenarios) > 1)
        self.list.setCurrentRow(study.active)
        self.list.blockSignals(False)
        self.commands["remove"].setEnabled(len(study.scenarios) > 1)
        self.commands["baseline"].setEnabled(study.active != study.baseline)

    def _selected(self, index: int) -> None:
        if index >= 0:
            self._document.select(index)

    def _item_changed(self, item: QListWidgetItem) -> None:
        index, name, visible = self.list.row(item), item.text(), item.checkState() == Qt.CheckState.Checked
        if visible != self._document.study.scenarios[index].visible:
            text = tr("Show scenario") if visible else tr("Hide scenario")
            self._document.edit(text, lambda study: edit.change_scenario(study, index, visible=visible))
        else:
            self._document.edit(tr("Rename scenario"), lambda study: edit.rename_scenario(study, index, name))
        self._shown = None  # a refused name goes back to what it was
        self._refresh()

    def _add(self) -> None:
        """It shares the baseline's typed days, which may be a forecast or a workbook's own columns."""
        study = self._document.study
        fresh = Scenario(tr("New scenario"), typed=study.scenarios[study.baseline].typed)
        self._document.apply(tr("New scenario"), edit.add_scenario(study, fresh))
        self._rename()

    def _duplicate(self) -> None:
        scenario = self._document.study.scenario
        copy = replace(scenario, name=tr("{name} (copy)").format(name=scenario.name))
        self._document.edit(tr("Duplicate scenario"), lambda study: edit.add_scenario(study, copy))

    def _rename(self) -> None:
        self.list.setFocus()
        self.list.editItem(self.list.currentItem())

    def _choose_colour(self) -> None:
        for index, colour in enumerate(PALETTE):
            QColorDialog.setCustomColor(index, QColor(colour))
        dialog = QColorDialog(QColor(self._document.study.scenario.colour), self)
        dialog.setWindowTitle(tr("Scenario colour"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.colorSelected.connect(self._set_colour)
        dialog.open()

    def _set_colour(self, colour: QColor) -> None:
        name = colour.name().upper()
        self._document.edit(tr("Scenario colour"), lambda study: edit.change_scenario(study, study.active, colour=name))

    def _make_baseline(self) -> None:
        self._document.edit(tr("Use as the baseline"), lambda study: replace(study, baseline=study.active))

    def _remove(self) -> None:
        self._document.edit(tr("Remove scenario"), lambda study: edit.remove_scenario(study, study.active))
