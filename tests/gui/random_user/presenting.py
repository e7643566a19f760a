"""The story, and a presentation, which lasts for several steps."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QListWidget, QPlainTextEdit

from epidesk.gui.state.offers import Feature
from epidesk.gui.widgets.slider import ValueSlider
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.controls import NAMES, Key
from tests.gui.random_user.editing import Editing
from tests.gui.random_user.showing import Showing

STEPPING = "Right", "Right", "Down", "PgDown", "Space", "End", "Left", "Up", "PgUp", "Backspace", "Home"


class Presenting(Showing, Editing):
    @property
    def show(self):
        return self.window.presenter.show

    def _on_stage(self, keys, *buttons):
        """By one of the keys, or now and then by a button."""
        self.activate(stage := self.show.stage)
        if buttons and (not keys or self.chance.random() < 0.3):
            self.press(stage, *buttons)
        else:
            self.note(f"  key: {(key := self.pick(keys))}")
            QTest.keySequence(stage, key)

    @action(weight=0.5)
    def add_or_update_a_view(self):
        self.press(self.go_to("story"), "Add view", "Update view")
        assert self.results.refusal.text or self.results.chart in [step.chart for step in self.study.story]

    @action(weight=0.5)
    def preview_move_or_remove_a_view(self):
        tab = self.go_to("story")
        views = self.pick(self.visible(QListWidget))
        views.setFocus()
        controls.use(self, views)
        self.settle()
        if self.chance.random() < 0.2:
            QTest.keyClick(views, Key.Key_Delete)
        else:
            self.press(tab, "Move the view up", "Move the view down", "Remove the view")

    @action(weight=0.4)
    def write_a_caption_or_notes(self):
        self.go_to("story")
        controls.use(self, self.pick(self.visible(QLineEdit) + self.visible(QPlainTextEdit)), NAMES)

    @action(weight=0.3)
    def pin_a_slider(self):
        self.press(self.go_to("story"), "Pinned sliders")

    @action(weight=0.7)
    def present(self):
        if self.chance.random() < 0.7:
            self.command("present")
        else:
            self.press(self.go_to("story"), "Present from this view")
        return self.presenting

    @action(having(Feature.AGE_SPLIT), weight=0.8)
    def present_and_split_by_age(self):
        self.command("present")
        self._on_stage((), "Split by age")

    @action(weight=3, on_stage=True)
    def step_through_the_story(self):
        before = self.show.index
        self._on_stage(STEPPING, "Next view", "Previous view")
        return self.show.index != before

    @action(weight=3, on_stage=True)
    def drag_a_pinned_slider(self):
        self.activate(self.show.stage)
        controls.drag_to(self.pick(controls.usable(self.show.stage, ValueSlider)), self.chance.random())

    @action(lambda self: self.show.changed, weight=2, on_stage=True)
    def reset_or_undo_on_stage(self):
        self._on_stage(("R", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y"), "Reset")

    @action(on_stage=True)
    def play_or_blank_the_stage(self):
        stage = self.show.stage
        before = stage.board.player.playing, stage.cover.isHidden()
        self._on_stage("PPPB.", "Play", "Pause")
        return (stage.board.player.playing, stage.cover.isHidden()) != before

    @action(on_stage=True)
    def point_and_zoom_on_stage(self):
        board = self.show.stage.board
        shown = self.pick(each for each in (board.chart.viewport(), board.drawing.sheet) if each.isVisible())
        self.zoom(shown)
        self.click_anywhere(shown)
        controls.hover(shown, self.anywhere(shown))
        return board.chart.x_range or (board.drawing.isVisible() and board.drawing.sheet.shown[1].scale > 1)

    @action(weight=1.5, on_stage=True)
    def use_the_laptop_meanwhile(self):
        before, way = (self.study, self.show.index), self.chance.randrange(4)
        self.activate(self.window)
        if way == 0:
            QTest.keySequence(self.window, self.pick(("PgDown", "PgUp", "F5")))
        elif way == 1:
            self.choose_or_tick_a_scenario()
        elif way == 2:
            self.drag_a_slider()
        else:
            controls.use_one(self, self.go_to("story"))
        return not self.presenting or (self.study, self.show.index) != before

    @action(weight=2, on_stage=True)
    def leave_the_stage(self):
        changed, prepared = self.show.changed, self.show.prepared
        if self.chance.random() < 0.2:
            self.show.stage.close()
        else:
            self._on_stage(("Esc",), "Leave")
        assert not self.presenting
        if changed and self.chance.random() < 0.5:
            self.press(self.results.message, "Go back to how it was")
            assert (self.study.scenarios, self.study.values) == (prepared.scenarios, prepared.values)
        return True
