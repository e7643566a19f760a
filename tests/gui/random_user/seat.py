"""The random user's window, the answers to whatever pops up in it, and what must hold after every step."""

import os
import random
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule
from PySide6.QtCore import QEvent, QPoint, QThread, QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QPushButton

from epidesk.analysis.uncertainty import is_uncertain
from epidesk.core import i18n
from epidesk.core.figure import Figure
from epidesk.core.i18n import tr
from epidesk.gui.dialogs.crash import survive_errors
from epidesk.gui.state.offers import features_of
from epidesk.gui.widgets.knob_row import KnobRow
from epidesk.gui.window import MainWindow
from epidesk.study.knobs import knob_value
from epidesk.study.running import run_study
from epidesk.study.summary import cards
from epidesk.views.scene import decorated_cards, finished
from tests.gui import user
from tests.gui.conftest import close
from tests.gui.random_user import controls
from tests.gui.random_user.actions import ACTIONS, COMMANDS, EFFECTS, SECONDS, TAKEN
from tests.gui.random_user.controls import Nothing

MOST_THREADS, STEPS_IN_A_STUDY = 24, 20
SAFE, DRASTIC, CANCEL = (QMessageBox.ButtonRole[f"{name}Role"] for name in ("Accept", "Destructive", "Reject"))


def assert_same_curves(shown, expected):
    assert (shown.title, shown.note) == (expected.title, expected.note)
    assert [each.label for each in shown.curves] == [each.label for each in expected.curves]
    for first, second in zip(shown.curves, expected.curves, strict=True):
        assert np.allclose(first.y, second.y, rtol=1e-9, equal_nan=True), first.label


class Seat(RuleBasedStateMachine):
    """It has one rule, which draws an action by its weight: of many rules, Hypothesis turns most off in each run."""

    def __init__(self, language):
        super().__init__()
        self.chance, self.errors, self.journal = random.Random(0), [], []
        self.exits = ExitStack()
        self.folder, home = (Path(self.exits.enter_context(tempfile.TemporaryDirectory())) for _ in range(2))
        self.exits.enter_context(patch.dict(os.environ, EPIDESK_HOME=str(home)))
        self.files_to_choose, self.answers = [], []
        """For this step's file dialogs and questions. With no answer left, it goes ahead and drops unsaved work."""
        for owner, name, stand_in in (
            (sys, "excepthook", lambda kind, error, trace: self.errors.append(error)),
            (QDesktopServices, "openUrl", lambda url: True),
            (QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, self.files_to_choose)), "")),
            (QFileDialog, "getOpenFileName", lambda *_: ("".join(map(str, self.files_to_choose[:1])), "")),
            (QFileDialog, "getSaveFileName", lambda *_: (str(self.new_path(".xlsx")), "")),
        ):
            self.exits.enter_context(patch.object(owner, name, stand_in))
        i18n.set_language(language)
        self.window = MainWindow()
        self.window.resize(1366, 768)
        self.window.show()
        self.document, self.stack = self.window.document, self.window.document.undo_stack
        self._start_afresh()
        self.document.replaced.connect(self._start_afresh)
        self.stack.indexChanged.connect(self._remember)
        self._answerer = QTimer(interval=2)
        self._answerer.timeout.connect(self._answer_what_blocks)
        self._answerer.start()

    def teardown(self):
        if sys.exception():
            print(*self.journal[-80:], sep="\n")
        self._answerer.stop()
        self.stack.indexChanged.disconnect(self._remember)
        with self.exits:
            close(self.window)

    @property
    def study(self):
        return self.document.study

    @property
    def results(self):
        return self.window.results

    @property
    def presenting(self):
        return self.window.notices.presenting

    def _start_afresh(self):
        self.start, self.history, self._opened_at = self.study, {0: self.study}, TAKEN.total()

    def _remember(self, index):
        self.history[index] = self.study

    def offers(self, name):
        return ACTIONS[name].on_stage == self.presenting and bool(ACTIONS[name].when(self))

    @rule()
    def act(self):
        if self.document.outcome.errors and self.stack.canUndo() and self.chance.random() < 0.15:
            self.note("undoing until it runs")  # or most steps would be taken in a study that has no results
            while self.document.outcome.errors and self.stack.canUndo():
                self.window.menus.actions["undo"].trigger()
                self.settle()
        steps = TAKEN.total()
        while TAKEN.total() == steps:
            (name,) = self.chance.choices([*ACTIONS], [each.weight for each in ACTIONS.values()])
            if self.offers(name) and not (ACTIONS[name].replaces and steps - self._opened_at < STEPS_IN_A_STUDY):
                self.take(name)

    def take(self, name):
        began, before = time.process_time(), self.study
        self.note(f"{name} in {before.model_key}, {self.window.editors.key}, {self.results.chart}")
        self.files_to_choose, self.answers = [], []
        with suppress(Nothing):
            effect = survive_errors(lambda: ACTIONS[name].act(self))
            survive_errors(self.settle)
            TAKEN[name] += 1
            EFFECTS[name] += self.study != before if effect is None else bool(effect)
        self.settle()
        SECONDS[name] += time.process_time() - began

    def note(self, text):
        """The last lines are printed when a run fails."""
        self.journal.append(text)

    def pick(self, options):
        if not (options := list(options)):
            raise Nothing
        return self.chance.choice(options)

    def anywhere(self, widget):
        return QPoint(self.chance.randrange(max(widget.width(), 1)), self.chance.randrange(max(widget.height(), 1)))

    def any_cell(self, view):
        model = view.model()
        columns = view.horizontalHeader().count() if hasattr(view, "horizontalHeader") else 1
        return model.index(self.pick(range(model.rowCount())), self.pick(range(columns)))

    def new_path(self, suffix):
        return self.folder / f"{len(self.journal)}{suffix}"

    def _answer_what_blocks(self):
        """A question, and some menus, have an event loop of their own."""
        if QThread.currentThread().loopLevel():
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                self._answer(box)
            elif popup := QApplication.activePopupWidget():
                controls.choose_from(self, popup)

    def _answer(self, box):
        self.note(f"  asked: {box.text()}")
        role = self.answers.pop(0) if self.answers else DRASTIC
        controls.press(self, next((each for each in box.buttons() if box.buttonRole(each) == role), box.buttons()[0]))

    def _fill_in(self, dialog, turn):
        if isinstance(dialog, QMessageBox):
            self._answer(dialog)
        elif isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.new_path("")))
            dialog.accept()
        elif turn < 4 and self.chance.random() < 0.4:
            controls.use_one(self, dialog)
        elif turn < 6 and (ready := [each for each in controls.usable(dialog, QPushButton) if each.isDefault()]):
            controls.press(self, ready[0])
        else:
            dialog.reject()

    def wait(self):
        """Bands that are slow to come are cancelled, as from the status bar."""
        deadline, patience, jobs = time.monotonic() + 300, time.process_time() + 0.15, self.window.jobs
        QApplication.processEvents()
        while jobs.running or (self.window.live.bands and self.window.live.bands.busy):
            labels = [job.label for job in jobs.running]
            assert time.monotonic() < deadline, labels
            if time.process_time() > patience and labels == [tr("Drawing bands…")]:
                jobs.cancel_all()
            time.sleep(0.003)
            QApplication.processEvents()

    def settle(self):
        """Wait for the work, choose from any menu that is open, and see any dialog through."""
        for turn in range(30):
            self.wait()
            if popup := QApplication.activePopupWidget():
                controls.choose_from(self, popup)
            elif dialog := QApplication.activeModalWidget():
                assert not self.presenting
                self._fill_in(dialog, turn)
            elif self.document.in_gesture and self.window.editors.key == "story":
                self.window.editors.tabBar().setFocus()  # a visit to a caption is one gesture
            else:
                break
        else:
            raise AssertionError("A menu or a dialog does not close")
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if not self.presenting:
            self.activate(self.window)
        if self.errors:
            raise self.errors.pop(0)

    def activate(self, window):
        if not window.isActiveWindow():
            window.activateWindow()
            self.wait()

    def leave_any_box(self):
        """That commits its text, which can change the tabs and the commands."""
        if not (bar := self.window.editors.tabBar()).hasFocus():
            bar.setFocus()
            self.settle()

    def visible(self, kind):
        return controls.usable(self.window.editors.currentWidget(), kind)

    def press(self, parent, *names):
        controls.press(self, self.pick(controls.buttons(parent, *names)))

    def go_to(self, key, page=None):
        """A tab, and one of its pages by number."""
        editors = self.window.editors
        if editors.key != key:
            self.leave_any_box()
            if key not in editors.keys:
                raise Nothing
            QTest.mouseClick(
                editors.tabBar(), user.LEFT, pos=editors.tabBar().tabRect(editors.keys.index(key)).center()
            )
        if page is not None and hasattr(editors.page, "switches"):
            switches = [each for each in editors.page.switches.buttons() if each.isVisible()]
            controls.press(self, switches[page % len(switches)])
        self.settle()
        return editors.page

    def find_in_editors(self, find, page):
        """One that `find` gives in this tab or, failing that and now and then anyway, in another of the model's own."""
        editors = self.window.editors
        keys = [key for key in editors.keys if key not in ("model", "fit", "analysis", "story")]
        found = find(editors.currentWidget()) if self.chance.random() < 0.9 else []
        for key in self.chance.sample(keys, len(keys)):
            found = found or find(self.go_to(key, page))
        return self.pick(found)

    def begin(self, name):
        """A command of the menus, by its keys, its button or its entry."""
        self.note(f"  command: {name}")
        self.leave_any_box()
        chosen, given = self.window.menus.actions[name], []
        if not (chosen.isVisible() and chosen.isEnabled()):
            raise Nothing
        connection = chosen.triggered.connect(lambda: given.append(name))
        if chosen.shortcuts() and self.chance.random() < 0.6:
            QTest.keySequence(self.window, self.pick(chosen.shortcuts()))
        elif tool := self.window.menus.toolbar.widgetForAction(chosen):
            tool.click()
        else:
            chosen.trigger()
        chosen.disconnect(connection)
        assert given == [name]
        COMMANDS[name] += 1

    def command(self, *names):
        """Any one of them, to its end."""
        self.begin(self.pick(names))
        self.settle()

    def click_anywhere(self, widget):
        QTest.mouseClick(widget, user.LEFT, pos=self.anywhere(widget))

    def compare_with(self, outcome):
        results, view = self.results, self.results.view
        assert self.document.outcome.errors == outcome.errors
        decorators = self.window.live.decorators if is_uncertain(self.study) else ()
        if decorators:  # the bands belong to the window's own runs
            assert cards(outcome) == cards(self.document.outcome)
            outcome = self.document.outcome
        assert [each.card for each in results.cards.views] == decorated_cards(outcome, decorators)
        if results.plot.isVisible() and isinstance(content := self.window.live.content(view, outcome), Figure):
            assert_same_curves(results.plot.figure, finished(content, outcome, results.step(), decorators))

    @invariant()
    def what_is_shown_is_the_study(self):
        began, study, window = time.process_time(), self.study, self.window
        assert not self.document.in_gesture and not self.document.stale and window.updatesEnabled()
        assert (self.document.outcome.study, self.document.outcome.study.active) == (study, study.active)
        self.compare_with(run_study(study))
        assert features_of(study) in window.offers
        assert window.scenarios.list.currentItem().text() == study.scenario.name
        for row in self.visible(KnobRow):
            if isinstance(box := row.box.editor, QLineEdit) and not box.isModified():
                assert box.text() == row.parameter.format(knob_value(study, study.scenario, row.parameter.name))
        assert threading.active_count() <= MOST_THREADS
        SECONDS["invariants"] += time.process_time() - began
