"""One knob of the active scenario: its name, a number box, a reset and a slider."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from epidesk.core.i18n import tr
from epidesk.engine.parameter import Parameter
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Choice, column, icon_button, label, row, tip
from epidesk.gui.widgets.look import icon
from epidesk.gui.widgets.slider import ValueSlider
from epidesk.gui.widgets.value_box import ValueBox
from epidesk.study import edit
from epidesk.study.knobs import knob_value, locate, slider_ends
from epidesk.study.study import Study


class KnobRow(QWidget):
    """Its owner calls `refresh` when the study changes, and drops it when the knob is gone."""

    def __init__(self, document: Document, parameter: Parameter, text: str = "", *, slider: bool = True) -> None:
        super().__init__()
        self._document, self.parameter = document, parameter
        self._shown: tuple[float, bool, bool, bool] | None = None
        self._text = text or parameter.title
        self._label = label(self._text, wrap=True)
        self.box = ValueBox(parameter)
        self.box.entered.connect(self._set)
        self.box.refused.connect(document.refused)
        self.reset_button = icon_button("reset", tr("Reset {name}").format(name=parameter.title), self._reset)
        self.more_button = icon_button("more", tr("Options for {name}").format(name=parameter.title), self._more)
        top = row(self._label, self.box, self.reset_button, self.more_button, spacing=2)
        top.setStretch(0, 1)
        layout = column(top, spacing=0)
        ends = slider_ends(document.study, parameter) if slider else None
        self.slider = ValueSlider(parameter, ends) if ends else None
        if self.slider:
            self.slider.grabbed.connect(document.begin_gesture)
            self.slider.moved.connect(self._set)
            self.slider.released.connect(document.end_gesture)
            layout.addWidget(self.slider)
        self.presets = self._preset_list() if parameter.presets else None
        if self.presets:
            layout.addWidget(self.presets)
        self.setLayout(layout)
        scope = tr("Applies to every scenario.") if parameter.shared else tr("Applies to this scenario.")
        self.setToolTip(tip(f"{tr(parameter.help)} {scope * document.study.model.has_scenarios}".strip()))
        self.box.editor.setAccessibleDescription(tr(parameter.help))

    def _preset_list(self) -> QComboBox:
        parameter, box = self.parameter, Choice()
        box.setAccessibleName(tr("Published values of {name}").format(name=parameter.title))
        box.setPlaceholderText(tr("Published values…"))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for index, each in enumerate(parameter.presets):
            box.addItem(f"{parameter.format(each.value)} – {tr(each.label)}", float(each.value))
            box.setItemData(index, tip(tr(each.source)), Qt.ItemDataRole.ToolTipRole)
        box.activated.connect(lambda index: self._set(parameter.presets[index].value))
        return box

    def refresh(self) -> None:
        study, parameter = self._document.study, self.parameter
        name, scenario = parameter.name, study.scenario
        if parameter.needs:
            self.setHidden(not knob_value(study, scenario, parameter.needs))
        value = knob_value(study, scenario, name)
        changed = (
            value != parameter.default if locate(scenario, name) else name in scenario.values or name in study.values
        )
        state = value, changed, parameter.shared and name in scenario.values, name in study.pinned
        if state == self._shown:
            return
        self.box.show_value(value)
        if self.slider:
            self.slider.show_value(value)
        if self.presets:
            self.presets.setCurrentIndex(self.presets.findData(value))
            self.presets.setToolTip(self.presets.currentData(Qt.ItemDataRole.ToolTipRole) or "")
        if self._shown is None or state[1:] != self._shown[1:]:
            self.reset_button.setEnabled(changed)
            self.reset_button.setIcon(icon("reset", accent=changed))
            self._label.setText(tr("{name} (this scenario only)").format(name=self._text) if state[2] else self._text)
            self.more_button.setIcon(icon("pin", accent=True) if state[3] else icon("more"))
        self._shown = state

    def _edit(self, text: str, change: Callable[[Study, str], Study]) -> None:
        self._document.edit(text.format(name=self.parameter.title), lambda study: change(study, self.parameter.name))

    def _set(self, value: float) -> None:
        self._edit(tr("Change {name}"), lambda study, name: edit.set_knob(study, name, value))

    def _reset(self) -> None:
        self._edit(tr("Reset {name}"), edit.reset_knob)

    def _more(self) -> None:
        study, name = self._document.study, self.parameter.name
        menu = QMenu(self)
        options: list[tuple[str, bool, Callable[[Study, str], Study]]] = [
            (tr("Show in presentations"), name in study.pinned, edit.toggle_pin)
        ]
        if self.parameter.shared and study.model.has_scenarios:
            options.append((tr("A value for this scenario only"), name in study.scenario.values, edit.toggle_own_value))
        for text, checked, change in options:
            action = menu.addAction(text)
            action.setCheckable(True)
            action.setChecked(checked)
            action.triggered.connect(lambda _=False, change=change: self._edit(tr("Change {name}"), change))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.more_button.mapToGlobal(self.more_button.rect().bottomLeft()))
