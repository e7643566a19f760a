"""The Analysis tab. Slow work that is left on would slow every later step, so it is looked at and then put away."""

from contextlib import contextmanager

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit

from epidesk.gui.state.offers import Feature
from epidesk.views.catalogue import views_of
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.controls import NUMBERS, Key
from tests.gui.random_user.seat import Seat

_what_if = having(Feature.ANALYSES)


def _with(feature):
    return having(Feature.ANALYSES | feature)


class Analysing(Seat):
    @contextmanager
    def _page(self, title):
        try:
            self.press(tab := self.go_to("analysis"), title)
            self.settle()
            yield next(each for each in tab.children() if hasattr(each, "currentWidget")).currentWidget()
            self.settle()
            self.what_is_shown_is_the_study()
            if self.chance.random() < 0.2:
                self.press(self.go_to("story"), "Add view")
        finally:
            self._put_slow_work_away()

    def _put_slow_work_away(self):
        self.go_to(self.window.editors.keys[0])
        self.results.show_chart(next(key for key, view in views_of(self.study).items() if not view.work))
        while self.study.analysis.bands and not self.start.analysis.bands:
            self.window.menus.actions["undo"].trigger()

    def _change(self, title, *first):
        before = self.study.analysis
        with self._page(title) as page:
            for name in first:
                self.press(page, name)
                self.settle()
            controls.use(self, self.pick(controls.usable(page, QComboBox) + controls.usable(page, QLineEdit)), NUMBERS)
            self.settle()
            if self.chance.random() < 0.3:
                controls.use_one(self, page)
                self.settle()
            after = self.study.analysis
        return after != before

    @action(_what_if, weight=0.15)
    def draw_bands(self):
        return self._change("Uncertainty", "Show bands and intervals")

    @action(_what_if, weight=0.15)
    def change_the_tornado(self):
        return self._change("Sensitivity")

    @action(_what_if, weight=0.15)
    def change_the_heat_map(self):
        return self._change("Heat map")

    @action(_what_if, weight=0.15)
    def change_the_goal(self):
        return self._change("Goal seek")

    @action(_with(Feature.RT), weight=0.6)
    def change_the_estimate_of_rt(self):
        return self._change("Rt")

    @action(_with(Feature.FORECAST), weight=0.6)
    def change_the_forecast(self):
        return self._change("Forecast")

    @action(_what_if, weight=0.15)
    def make_a_scenario_of_a_cell(self):
        before, plot, way = len(self.study.scenarios), self.results.plot, self.chance.randrange(3)
        with self._page("Heat map") as page:
            if way == 0:
                self.press(page, "Make the lowest a scenario")
            elif way == 1:
                self.click_anywhere(plot.viewport())
            else:
                for key in (Key.Key_Left, Key.Key_Up, Key.Key_Return):
                    QTest.keyClick(plot, key)
        return len(self.study.scenarios) > before

    @action(_what_if, weight=0.15)
    def make_a_scenario_of_the_goal(self):
        before = len(self.study.scenarios)
        with self._page("Goal seek") as page:
            self.press(page, "Make it a scenario")
        return len(self.study.scenarios) > before

    @action(_what_if, weight=0.2)
    def cancel_slow_work(self):
        self.results.show_chart(self.pick(key for key, view in views_of(self.study).items() if view.work))
        running = bool(self.window.jobs.running)
        self.window.activity.cancel_button.click()
        assert not self.window.jobs.running
        self.settle()
        if self.chance.random() < 0.3:
            for again in controls.buttons(self.go_to("analysis"), "Calculate"):
                controls.press(self, again)
        self._put_slow_work_away()
        return running
