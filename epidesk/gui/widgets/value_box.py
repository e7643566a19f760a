"""The box in which one parameter's value is typed, ticked or chosen."""

import re
from datetime import date

from PySide6.QtCore import QDate, QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QLineEdit, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import PORTUGUESE, language, tr
from epidesk.core.units import Unit
from epidesk.engine.parameter import Parameter
from epidesk.gui.widgets.basics import Choice, row


def _qt_date(ordinal: float) -> QDate:
    day = date.fromordinal(round(ordinal))
    return QDate(day.year, day.month, day.day)


def _is_undo(event: object) -> bool:
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    return isinstance(event, QKeyEvent) and any(event.matches(key) for key in keys)


class TextBox(QLineEdit):
    """Selects its text when entered, as a spreadsheet's cell does, and leaves Undo to the study."""

    _entered = False

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._entered = event.reason() == Qt.FocusReason.MouseFocusReason

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if self._entered:
            self._entered = False
            self.selectAll()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and _is_undo(event) and not self.isModified():
            return False
        return super().event(event)


class _Date(QDateEdit):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def event(self, event: QEvent) -> bool:
        return not (event.type() == QEvent.Type.ShortcutOverride and _is_undo(event)) and super().event(event)


class ValueBox(QWidget):
    entered = Signal(float)
    refused = Signal(str)

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self._parameter = parameter
        self._value = parameter.default
        self.editor = self._make_editor()
        self.editor.setAccessibleName(parameter.title)
        self.editor.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocusProxy(self.editor)
        self.setLayout(row(self.editor))

    def _make_editor(self) -> QWidget:
        parameter = self._parameter
        if parameter.unit is Unit.SWITCH:
            switch = QCheckBox()
            switch.clicked.connect(self._chosen)
            return switch
        if parameter.unit is Unit.CHOICE:
            choice = Choice()
            choice.addItems([tr(label) for _, label in parameter.choices])
            choice.activated.connect(self._chosen)
            return choice
        if parameter.unit is Unit.DATE:
            day = _Date()
            day.setCalendarPopup(True)
            day.setKeyboardTracking(False)
            day.setDisplayFormat("dd/MM/yyyy" if language() == PORTUGUESE else "yyyy-MM-dd")
            day.setDateRange(_qt_date(parameter.minimum), _qt_date(parameter.maximum))
            day.dateChanged.connect(self._dated)
            return day
        text = TextBox()
        text.setAlignment(Qt.AlignmentFlag.AlignRight)
        wide = parameter.unit in (Unit.PEOPLE, Unit.COUNT, Unit.MONEY)
        text.setFixedWidth(text.fontMetrics().horizontalAdvance("R$ 000.000,00" if wide else "0.000 dias") + 16)
        text.editingFinished.connect(self._typed)
        return text

    def show_value(self, value: float) -> None:
        self._value, editor = value, self.editor
        editor.blockSignals(True)
        if isinstance(editor, QCheckBox):
            editor.setChecked(bool(value))
        elif isinstance(editor, QComboBox):
            editor.setCurrentIndex(round(value))
        elif isinstance(editor, QDateEdit):
            editor.setDate(_qt_date(value))
        elif isinstance(editor, QLineEdit):
            editor.setText(text := self._parameter.format(value))
            editor.setFixedWidth(max(editor.minimumWidth(), editor.fontMetrics().horizontalAdvance(text) + 16))
        editor.blockSignals(False)

    def _chosen(self, value: int) -> None:
        self.entered.emit(float(value))

    def _dated(self, day: QDate) -> None:
        self.entered.emit(float(date(day.year(), day.month(), day.day()).toordinal()))

    def _typed(self) -> None:
        editor, parameter = self.editor, self._parameter
        if not isinstance(editor, QLineEdit) or not editor.isModified():
            return
        text = editor.text().strip()
        if parameter.unit is Unit.SHARE and text[-1:].isdigit():
            text += "%"
        elif parameter.unit is Unit.DAYS:
            text = re.sub(r"(?<=\d)\s*d[a-z]*$", "", text)
        self.show_value(self._value)  # an accepted value comes back through the study
        try:
            value = parameter.parse(text)
        except EpiDeskError as error:
            self.refused.emit(str(error))
        else:
            self.entered.emit(value)
