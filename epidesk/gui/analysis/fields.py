"""The small editors that the analysis pages share."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from epidesk.core.i18n import tr
from epidesk.engine.parameter import Parameter
from epidesk.gui.widgets.basics import Picker, column, label, row, tip
from epidesk.gui.widgets.value_box import ValueBox
from epidesk.study.analysis_settings import Range


class Slot(QWidget):
    """A `ValueBox` whose parameter can change."""

    entered = Signal(float)

    def __init__(self, refuse: Callable[[str], object]) -> None:
        super().__init__()
        self._refuse = refuse
        self._shape: object = None
        self._box: ValueBox | None = None
        self._row = row()
        self.setLayout(self._row)

    def show_value(self, parameter: Parameter, value: float, name: str = "") -> None:
        shape = parameter.name, parameter.unit, parameter.minimum, parameter.maximum
        if self._box is None or shape != self._shape:
            if self._box:
                self._box.hide()
                self._box.deleteLater()
            self._box, self._shape = ValueBox(parameter), shape
            self._box.entered.connect(self.entered)
            self._box.refused.connect(self._refuse)
            self._box.setToolTip(tip(tr(parameter.help)))
            self._row.addWidget(self._box)
            self.setFocusProxy(self._box)
        self._box.editor.setAccessibleName(name or parameter.title)
        self._box.show_value(value)


def _within(knob: Parameter, value: float) -> float:
    """A workbook may hold anything. The analysis then says what is wrong with it."""
    return min(max(value, knob.minimum), knob.maximum)


class Ends(QWidget):
    """The two ends of a range. An end that is moved past the other takes it along."""

    changed = Signal(object)

    def __init__(self, refuse: Callable[[str], object]) -> None:
        super().__init__()
        self._range = Range("", 0, 0)
        self._low, self._high = Slot(refuse), Slot(refuse)
        self._low.entered.connect(self._low_entered)
        self._high.entered.connect(self._high_entered)
        self.setLayout(row(self._low, label("–", "muted"), self._high, spacing=4))

    def show_range(self, knob: Parameter, shown: Range) -> None:
        self._range = shown
        self._low.show_value(knob, _within(knob, shown.low), tr("{name}, from").format(name=knob.title))
        self._high.show_value(knob, _within(knob, shown.high), tr("{name}, to").format(name=knob.title))

    def _low_entered(self, value: float) -> None:
        self.changed.emit(Range(self._range.knob, value, max(value, self._range.high)))

    def _high_entered(self, value: float) -> None:
        self.changed.emit(Range(self._range.knob, min(value, self._range.low), value))


class KnobRange(QWidget):
    """A choice of knob, over the ends of its range."""

    def __init__(self, title: str, refuse: Callable[[str], object]) -> None:
        super().__init__()
        self.picker, self.ends = Picker(title), Ends(refuse)
        self.setLayout(column(label(title, "section"), self.picker, labelled(tr("Range"), self.ends)))

    def show_range(self, offered: Mapping[str, Parameter], knob: Parameter, shown: Range) -> None:
        self.picker.show_choices({name: each.title for name, each in {**offered, knob.name: knob}.items()}, knob.name)
        self.ends.show_range(knob, shown)


def labelled(text: str, editor: QWidget) -> QHBoxLayout:
    """A caption on the left, and its editor on the right."""
    layout = row(label(text, wrap=True), editor)
    layout.setStretch(isinstance(editor, Picker), 1)
    return layout
