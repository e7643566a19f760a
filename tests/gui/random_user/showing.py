"""Charts, drawings, tables and notices; the window itself; the manual and the tools."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QSplitterHandle, QTableView

from epidesk.core.figure import Drawing, Figure, Table
from epidesk.core.i18n import LANGUAGES, language
from epidesk.gui.manual.viewer import Manual
from epidesk.study.running import forget, run_study
from epidesk.views.catalogue import views_of
from tests.gui import user
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action
from tests.gui.random_user.controls import ARROWS, PLAIN, SHIFT, Key, Nothing
from tests.gui.random_user.seat import Seat


def _offers(self):
    return controls.usable(self.results.notes, QAbstractButton)


def _notices(self):
    notices = self.results.message, self.results.refusal
    return [each for notice in notices for each in controls.usable(notice, QAbstractButton)]


class Showing(Seat):
    def _show_a(self, kind):
        """The view on show if it is one, else another."""
        others = [view for view in views_of(self.study).values() if not view.work]
        for view in (self.results.view, *self.chance.sample(others, len(others))):
            if isinstance(self.window.live.content(view, self.document.outcome), kind):
                self.results.show_chart(view.key)
                self.settle()
                if self.results.isVisible():
                    return
        raise Nothing

    def zoom(self, widget):
        """In with the wheel, along with a drag, and now and then out again."""
        point = (self.anywhere(widget) + widget.rect().center()) / 2
        controls.scroll(widget, point, self.pick((1, 3, 12, -2)))
        if self.chance.random() < 0.5:
            user.drag(widget, point, point + QPoint(15, 5), self.anywhere(widget))
        if self.chance.random() < 0.2:
            QTest.mouseDClick(widget, user.LEFT, pos=point)

    @action()
    def open_a_tab(self):
        before = self.window.editors.key
        self.go_to(self.pick(key for key in self.window.editors.keys if key != "analysis"), self.chance.randrange(12))
        return self.window.editors.key != before

    @action(weight=1.5)
    def choose_a_view(self):
        bar, before = self.results.tab_bar, self.results.chart
        QTest.mouseClick(bar, user.LEFT, pos=bar.tabRect(self.pick(range(bar.count()))).center())
        return self.results.chart != before

    @action(lambda self: self.results.more.isVisible())
    def choose_under_more(self):
        before = self.results.chart
        controls.press(self, self.results.more)
        self.settle()
        return self.results.chart != before

    @action(weight=1.5)
    def turn_or_scale_the_chart(self):
        before = self.results.step()
        if self.chance.random() < 0.7:
            self.command("next_chart", "previous_chart", "log", "per_million", "reset_zoom")
        else:
            self.press(self.results, "Log scale", "Per million", "Reset zoom")
        return self.results.step() != before

    @action(weight=0.7)
    def read_the_chart(self):
        self._show_a(Figure)
        plot = self.results.plot
        if self.chance.random() < 0.6:
            controls.hover(plot.viewport(), self.anywhere(plot.viewport()))
        for key in self.chance.choices(ARROWS, k=self.chance.randrange(3)):
            QTest.keyClick(plot, key, self.pick((PLAIN, SHIFT)))
        return plot.reading is not None

    @action(weight=0.7)
    def zoom_the_chart(self):
        self._show_a(Figure)
        plot, before = self.results.plot, self.results.step()
        if self.chance.random() < 0.6:
            self.zoom(plot.viewport())
        else:
            QTest.keyClick(plot, self.pick((Key.Key_Plus, Key.Key_Plus, Key.Key_Minus, Key.Key_0)))
        return self.results.step() != before

    @action(weight=0.5)
    def explore_a_drawing(self):
        self._show_a(Drawing)
        view = self.results.drawing
        before = view.moment, view.sheet.shown[1].scale
        self.zoom(view.sheet)
        controls.hover(view.sheet, self.anywhere(view.sheet))
        self.click_anywhere(view.sheet)
        if view.slider.isVisible():
            controls.use(self, view.slider)
        return (view.moment, view.sheet.shown[1].scale) != before

    @action(weight=0.5)
    def sort_choose_and_copy_in_a_table(self):
        self._show_a(Table)
        table = self.pick(controls.usable(self.results, QTableView))
        QApplication.clipboard().clear()
        self.click_anywhere(self.pick((table, table.horizontalHeader())).viewport())
        for key in (Key.Key_Down, Key.Key_Return)[: self.chance.randrange(3)]:
            QTest.keyClick(table, key)
        QTest.keyClick(table, Key.Key_C, user.CONTROL)
        return bool(QApplication.clipboard().text())

    @action(_offers, weight=3)
    def accept_an_offer(self):
        controls.press(self, self.pick(_offers(self)))

    @action(_notices)
    def answer_a_notice(self):
        controls.press(self, self.pick(_notices(self)))
        return True

    @action(weight=0.3)
    def move_the_keyboard_with_tab(self):
        before = self.window.focusWidget()
        for _ in range(self.chance.randint(1, 6)):
            user.shortcut(self.window, self.pick((Key.Key_Tab, Key.Key_Tab, Key.Key_Backtab)), PLAIN)
        return self.window.focusWidget() is not before

    @action(weight=0.25)
    def resize_the_window_or_a_panel(self):
        before = self.results.size()
        if self.chance.random() < 0.5:
            self.window.resize(*self.pick(((960, 560), (1024, 700), (1366, 768), (1500, 900))))
        else:
            handle = self.pick(controls.usable(self.window, QSplitterHandle))
            start, pixels = handle.rect().center(), self.chance.randint(-200, 200)
            user.drag(handle, start, start + QPoint(pixels, pixels))
        self.settle()
        return self.results.size() != before

    @action(weight=0.15)
    def read_the_manual(self):
        self.command("help", "help", "guide")
        (manual,) = controls.usable(self.window, Manual)
        self.activate(manual)
        for _ in range(3):
            controls.use_one(self, manual, texts=("dengue", "Rt", "(", "50%", "🦟", ""))
        QTest.keyClick(manual, Key.Key_Left, Qt.KeyboardModifier.AltModifier)
        return manual.close()

    @action(weight=0.2)
    def use_the_calculator_or_about(self):
        self.command("calculator", "calculator", "about")
        (dialog,) = controls.usable(self.window, QDialog)
        controls.use_one(self, dialog)
        return dialog.close()

    @action(weight=0.15)
    def change_the_theme(self):
        before = self.results
        self.command("dark", "light", "system")
        return self.results is not before

    @action(weight=0.1)
    def change_the_language(self):
        before = language()
        self.command(*(code for code in LANGUAGES if code != before))
        return language() != before

    @action(weight=0.15)
    def run_again_from_nothing(self):
        forget()
        self.compare_with(run_study(self.study))
        return True
