"""The reader's ways of counting, which the user can change, and fields for what a file leaves out."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from epidesk.core.i18n import tr
from epidesk.files.tables.choices import Option
from epidesk.gui.widgets.basics import Choice, button, label

_LAST_COLUMN = 20


class OptionBar(QWidget):
    answered = Signal(str, str)
    """A field of `Choices`, and its new value."""

    def __init__(self) -> None:
        super().__init__()
        self._options: tuple[Option, ...] = ()
        self._widgets: list[QWidget] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(_LAST_COLUMN, 1)
        self.hide()

    def show_options(self, options: Sequence[Option]) -> None:
        if tuple(options) == self._options:
            return
        self._options = tuple(options)
        focused = next((each.accessibleName() for each in self._widgets if each.hasFocus()), "")
        while self._widgets:
            self._grid.removeWidget(self._widgets[-1])
            self._widgets[-1].hide()
            self._widgets.pop().deleteLater()
        self.setVisible(bool(options))
        for at, option in enumerate(options):
            field = self._box(option) if option.answers else self._line(option, 2 * at + 1)
            field.setAccessibleName(option.title)
            self._place(label(option.title, "muted"), 0, 2 * at)
            self._place(field, 1, 2 * at)
            if option.title == focused or not option.current:
                field.setFocus()

    def _place(self, widget: QWidget, line: int, column: int) -> None:
        self._widgets.append(widget)
        self._grid.addWidget(widget, line, column)
        widget.show()

    def _box(self, option: Option) -> QWidget:
        box, keys = Choice(), list(option.answers)
        box.addItems([text[:40] for text in option.answers.values()])
        box.setCurrentIndex(keys.index(option.current) if option.current in keys else 0)
        box.activated.connect(lambda at: self.answered.emit(option.choice, keys[at]))
        return box

    def _line(self, option: Option, column: int) -> QWidget:
        line = QLineEdit(option.current)
        line.setObjectName(option.choice)
        line.setMaximumWidth(self.fontMetrics().averageCharWidth() * 24)
        line.installEventFilter(self)
        self._place(button(tr("Apply"), partial(self._typed, line)), 1, column)
        return line

    def _typed(self, line: QLineEdit) -> None:
        self.answered.emit(line.objectName(), line.text())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in a field applies it, and does not press the dialog's default button."""
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key()
        if isinstance(watched, QLineEdit) and pressed in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._typed(watched)
            return True
        return False
