"""Sliders, interventions, scenarios and undo."""

from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QColorDialog, QComboBox, QLineEdit, QPushButton, QSlider

from epidesk.charts.marks import span_box
from epidesk.gui.state.offers import Feature
from epidesk.gui.widgets.knob_row import KnobRow
from tests.gui import user
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.controls import ARROWS, NAMES, Key
from tests.gui.random_user.seat import Seat

_scenarios = having(Feature.SCENARIOS)


def _movable_bands(self):
    return [
        each for each in self.results.plot.figure.spans if each.handle is not None and self.results.plot.isVisible()
    ]


class Editing(Seat):
    def _knob(self, wanted=lambda row: True):
        return self.find_in_editors(lambda tab: list(filter(wanted, controls.usable(tab, KnobRow))), 0)

    def _slider(self):
        slider = self._knob(lambda row: row.slider).slider
        slider.setFocus()
        self.settle()
        return slider

    @action(weight=2)
    def drag_a_slider(self):
        slider, steps = self._slider(), self.stack.index()
        controls.drag_to(slider, self.chance.random())
        assert self.stack.index() - steps in (0, 1)

    @action()
    def step_a_slider_by_keys(self):
        QTest.keyClick(self._slider(), self.pick((*ARROWS, Key.Key_PageUp, Key.Key_Home, Key.Key_End)))

    @action(weight=1.5)
    def enter_a_value(self):
        controls.use_one(self, self._knob().box)

    @action(lambda self: self.study.values or self.study.scenario.values)
    def reset_a_value(self):
        controls.press(self, self._knob(lambda row: row.reset_button.isEnabled()).reset_button)

    @action(weight=0.7)
    def pin_or_unshare_a_value(self):
        controls.press(self, self._knob().more_button)

    @action(lambda self: any(each.presets for each in self.study.model.parameters.values()))
    def take_a_preset(self):
        controls.use(self, self._knob(lambda row: row.presets).presets)

    @action(weight=1.5)
    def use_any_control(self):
        controls.use_one(self, self.window.editors.currentWidget())

    @action(weight=0.3)
    def scroll_over_a_control(self):
        """The page moves, and no value does."""
        study, inside = self.study, (self.visible(kind) for kind in (QSlider, QComboBox, QAbstractSpinBox))
        control = self.pick(each for found in inside for each in found)
        self.note(f"  over: {control.accessibleName()}")
        controls.scroll(control, control.rect().center(), self.pick((-1, 1)))
        assert self.study == study
        return True

    @action(lambda self: self.study.model.interventions)
    def add_an_intervention(self):
        def adders(tab):
            found = controls.buttons(tab, "Add {name}", "Change a parameter for a period")
            return [each for each in found if isinstance(each, QPushButton)]

        controls.press(self, self.find_in_editors(adders, 0))

    @action(lambda self: self.study.scenario.interventions)
    def prolong_or_remove_an_intervention(self):
        def in_its_box(tab):
            boxes = {row.parentWidget(): None for row in controls.usable(tab, KnobRow) if "#" in row.parameter.name}
            return [each for box in boxes for each in box.children() if hasattr(each, "click")]

        controls.press(self, self.find_in_editors(in_its_box, 0))

    @action(_movable_bands, weight=4)
    def drag_a_band(self):
        plot, pixels = self.results.plot, QPoint(self.chance.randint(-300, 300), 0)
        box = span_box(plot.frame, self.pick(_movable_bands(self)))
        start = QPoint(round(box.left() + box.width() * self.pick((0, 0.5, 1))), round(box.center().y()))
        user.drag(plot.viewport(), start, start + pixels, start + pixels * 2)

    @action(_scenarios)
    def choose_or_tick_a_scenario(self):
        names, before = self.window.scenarios.list, (self.study, self.study.active)
        names.setFocus()
        if self.chance.random() < 0.5:
            QTest.keyClick(names, self.pick((Key.Key_Home, Key.Key_Up, Key.Key_Down, Key.Key_End, Key.Key_Space)))
        else:
            names.scrollTo(cell := self.any_cell(names))
            place = names.visualRect(cell)
            QTest.mouseClick(names.viewport(), user.LEFT, pos=QPoint(self.pick((12, 90)), place.center().y()))
        return (self.study, self.study.active) != before

    @action(_scenarios, weight=1.5)
    def manage_scenarios(self):
        panel = self.window.scenarios
        panel.list.setFocus()
        self.settle()
        name, way = self.pick(("add", "duplicate", "rename", "baseline", "remove", "remove")), self.chance.random()
        if way < 0.2:
            controls.right_click(panel.list.viewport(), self.anywhere(panel.list.viewport()))
        elif way < 0.6:
            self.note(f"  keys: {name}")
            QTest.keySequence(panel.list, panel.commands[name].shortcut() or Key.Key_F2)
        else:
            controls.press(self, panel.buttons[name])
        if isinstance(box := self.window.focusWidget(), QLineEdit):
            controls.use(self, box, NAMES)

    @action(_scenarios, weight=0.15)
    def colour_a_scenario(self):
        controls.press(self, self.window.scenarios.buttons["colour"])
        dialog, colour = self.window.findChild(QColorDialog), QColor(self.chance.randrange(1 << 24))
        dialog.setCurrentColor(colour)
        dialog.accept()
        assert QColor(self.study.scenario.colour) == colour

    @action(having(Feature.AGE_SPLIT), weight=1.5)
    def split_by_age(self):
        self.command("split_by_age")

    @action(having(Feature.PROJECTION))
    def project_from_the_last_day(self):
        self.command("project")

    @action(lambda self: self.stack.count(), weight=2)
    def undo_or_redo(self):
        self.leave_any_box()
        step = -1 if not self.stack.canRedo() or (self.stack.canUndo() and self.chance.random() < 0.6) else 1
        index, count = max(self.stack.index() + step, 0), self.stack.count()
        expected = self.history[index]
        self.command("undo" if step < 0 else "redo")
        assert (self.study, self.stack.index(), self.stack.count()) == (expected, index, count)

    @action(lambda self: self.stack.canUndo(), weight=0.2)
    def undo_everything(self):
        self.command("undo")
        for _ in range(self.stack.index()):
            self.window.menus.actions["undo"].trigger()
        self.settle()
        assert (self.study, self.stack.index()) == (self.start, 0)
