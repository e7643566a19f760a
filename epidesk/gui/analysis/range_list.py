"""The list of uncertain inputs, each with its range."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from epidesk.analysis.ranges import owner, range_about, uncertain_ranges, variable_knobs
from epidesk.core.i18n import tr
from epidesk.gui.analysis.fields import Ends, labelled
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Picker, button, column, icon_button, label, row
from epidesk.study.analysis_settings import Range
from epidesk.study.knobs import find_knob, knob_value
from epidesk.study.study import Study


class _Row(QWidget):
    def __init__(self, title: str, ends: Ends, remove: Callable[[], object]) -> None:
        super().__init__()
        self.ends, self.warning = ends, label(role="badge", wrap=True)
        line = labelled(title, ends)
        line.addWidget(icon_button("close", tr("Remove the range of {name}").format(name=title), remove))
        self.setLayout(column(line, self.warning, spacing=2))


class RangeList(QWidget):
    def __init__(self, document: Document, change: Callable[..., object]) -> None:
        super().__init__()
        self._document, self._change = document, change
        self._rows: dict[str, _Row] = {}
        self._column = column(spacing=4)
        self._add = Picker(tr("Add an input…"))
        self._add.setPlaceholderText(tr("Add an input…"))
        self._add.picked.connect(self._added)
        self._reset = button(tr("Default ranges"), partial(change, ranges=None), "reset")
        buttons = row(self._add, self._reset)
        buttons.setStretch(0, 1)
        self.setLayout(column(label(tr("Ranges"), "section"), self._column, buttons))

    def show_ranges(self, study: Study) -> None:
        ranges = {each.knob: each for each in uncertain_ranges(study)}
        for name in [name for name in self._rows if name not in ranges]:
            self._rows[name].hide()
            self._rows.pop(name).deleteLater()
        for index, (name, shown) in enumerate(ranges.items()):
            scenario = owner(study, name) or study.scenario
            knob, value = find_knob(study, scenario, name), knob_value(study, scenario, name)
            if name not in self._rows:
                ends = Ends(self._document.refused.emit)
                ends.changed.connect(self._put)
                self._rows[name] = _Row(knob.title, ends, partial(self._remove, name))
                self._column.insertWidget(index, self._rows[name])
            line = self._rows[name]
            line.ends.show_range(knob, shown)
            line.warning.setText(
                tr("The value in use, {value}, is outside this range.").format(value=knob.format(value))
            )
            line.warning.setHidden(shown.low <= value <= shown.high)
        offered = variable_knobs(study, study.scenario)
        self._add.show_choices({name: each.title for name, each in offered.items() if name not in ranges}, "")
        self._reset.setEnabled(study.analysis.ranges is not None)

    def _put(self, new: Range) -> None:
        ranges = {each.knob: each for each in uncertain_ranges(self._document.study)} | {new.knob: new}
        self._change(ranges=tuple(ranges.values()))

    def _remove(self, name: str) -> None:
        self._change(ranges=tuple(each for each in uncertain_ranges(self._document.study) if each.knob != name))

    def _added(self, name: str) -> None:
        study = self._document.study
        scenario = owner(study, name) or study.scenario
        self._put(range_about(find_knob(study, scenario, name), knob_value(study, scenario, name)))
