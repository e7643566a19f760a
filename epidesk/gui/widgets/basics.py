"""Labels, buttons, layouts and message boxes in the house style. All of them show text as plain text.

A `role` picks a rule in resources/style/style.qss.
"""

import html
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QSize, QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from epidesk.gui.widgets.look import icon

Part = QWidget | QLayout | None
"""None is a stretch."""


def tip(text: str) -> str:
    """Text for a tooltip, which Qt would otherwise read as HTML if it looked like it."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """Text for a menu, a button or a tab, where & would otherwise mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setProperty("role", role)
    result.setWordWrap(wrap)
    result.setText(text)
    return result


def button(text: str, clicked: Callable[[], object], icon_name: str = "", role: str = "") -> QPushButton:
    result = QPushButton(literal(text))
    result.setAccessibleName(text)
    result.setProperty("role", role)
    result.setAutoDefault(False)
    if icon_name:
        result.setIcon(icon(icon_name))
    result.clicked.connect(lambda: clicked())
    return result


def icon_button(icon_name: str, name: str, clicked: Callable[[], object]) -> QToolButton:
    result = QToolButton()
    result.setIcon(icon(icon_name))
    result.setIconSize(QSize(15, 15))
    result.setAccessibleName(name)
    result.setToolTip(tip(name))
    result.clicked.connect(lambda: clicked())
    return result


def action_button(action: QAction) -> QToolButton:
    result = QToolButton()
    result.setDefaultAction(action)
    result.setAccessibleName(action.text())
    return result


class Choice(QComboBox):
    """A drop-down list that the wheel passes over, since scrolling a page is no edit."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Picker(Choice):
    """A list of titles by key, which never widens its page."""

    picked = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.keys: list[str] = []
        self._titles = QStringListModel(self)
        self.setModel(self._titles)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(16)
        self.activated.connect(self._activated)

    def _activated(self, index: int) -> None:
        self.picked.emit(self.keys[index])

    def show_choices(self, titles: Mapping[str, str], current: str) -> None:
        self.keys = list(titles)
        if list(titles.values()) != self._titles.stringList():
            self._titles.setStringList(list(titles.values()))
        self.setCurrentIndex(self.keys.index(current) if current in titles else -1)


def _fill(layout: QBoxLayout, parts: Sequence[Part], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def framed(layout: QLayout, role: str = "page") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolling(layout: QLayout | None = None) -> QScrollArea:
    """A page that scrolls up and down."""
    area = QScrollArea()
    area.setProperty("role", "page")
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    if layout:
        area.setWidget(framed(layout))
    return area


def message_box(parent: QWidget, text: str, detail: str = "") -> QMessageBox:
    """A warning, not yet shown. Add buttons if needed, then `open()` or `exec()` it."""
    box = QMessageBox(QMessageBox.Icon.Warning, "EpiDesk", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{text}\n\n{detail}" if detail else text)
    return box
