"""Examples, workbooks, other programs' files and exports."""

import shutil
import time
from unittest.mock import patch

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QListWidget

from epidesk.core.paths import user_folder
from epidesk.files.workbook import open_workbook
from epidesk.gui.files.disk_changes import Watch
from epidesk.gui.state.offers import Feature
from tests.conftest import ROOT
from tests.gui import user
from tests.gui.files.test_xmile import MODEL
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.controls import ARROWS, Key
from tests.gui.random_user.seat import CANCEL, DRASTIC, SAFE, Seat

FIXTURES = ROOT / "tests" / "fixtures"
WORKBOOKS = FIXTURES / "workbooks"
SMALL, ANOTHER = (WORKBOOKS / f"version-{number}" / "underreporting.xlsx" for number in (2, 1))


def _modified(self):
    return self.document.modified


class Filing(Seat):
    def open(self, path):
        self.note(f"  file: {path.name}")
        self.files_to_choose = [path]
        if self.chance.random() < 0.5:
            self.command("open")
        else:
            controls.drop(self.window, path)
            self.settle()

    def _copy_of(self, path):
        return shutil.copyfile(path, self.new_path(f" {path.name}"))

    def _assert_saved(self):
        opened, study = open_workbook(self.document.path), self.study
        assert not self.window.isWindowModified()
        assert (opened.study, opened.study.active, opened.changes) == (study, study.active, ())

    def _own_workbook(self):
        """The open study's, or else a small one."""
        if not (self.document.path and self.document.path.suffix == ".xlsx"):
            self.open(self._copy_of(SMALL))
        return self.document.path

    @action(weight=0.3, replaces=True)
    def choose_in_the_gallery(self):
        self.files_to_choose = [FIXTURES / "tables" / "who.csv"]
        self.begin("examples")
        self.activate(gallery := QApplication.activeModalWidget())
        column = self.pick(controls.usable(gallery, QListWidget))
        place = column.visualRect(self.any_cell(column)).center()
        QTest.mouseClick(column.viewport(), user.LEFT, pos=place)
        if self.chance.random() < 0.5:
            QTest.mouseDClick(column.viewport(), user.LEFT, pos=place)
        else:
            for key in (self.pick(ARROWS), Key.Key_Return):
                QTest.keyClick(gallery.focusWidget(), key)
        self.note(f"  chose: {gallery.chosen}")

    @action(weight=0.12)
    def save(self):
        self.command("save", "save_as")
        self._assert_saved()
        return True

    @action(weight=0.1)
    def save_and_reopen(self):
        self.command("save")
        path, study, shown = self.document.path, self.study, user.card_values(self.window)
        self.open(path)
        assert (self.study, self.stack.count(), user.card_values(self.window)) == (study, 0, shown)
        return True

    @action(lambda self: self.window.files.recent(), weight=0.5, replaces=True)
    def open_a_recent_file(self):
        before = self.history
        self.window.menus.recent.popup(self.window.pos())
        self.settle()
        return self.history is not before

    @action(weight=0.2, replaces=True)
    def open_a_workbook_of_any_version(self):
        self.open(path := self._copy_of(self.pick(sorted(WORKBOOKS.rglob("*.xlsx")))))
        assert self.document.path == path

    @action(weight=0.1)
    def open_what_is_not_a_study(self):
        """A missing file, one cut short, or someone's spreadsheet."""
        before, path = self.history, self.new_path(".xlsx")
        someones = (FIXTURES / "tables" / "handmade.xlsx").read_bytes()
        if content := self.pick((None, SMALL.read_bytes()[:3000], someones)):
            path.write_bytes(content)
        self.files_to_choose, self.answers = [path], [self.pick((CANCEL, SAFE))]
        self.command("open")
        assert not self.answers
        assert self.history is before or content is someones
        return True

    @action(weight=0.2, replaces=True)
    def reload_what_another_program_saved(self):
        path, deadline = self._own_workbook(), time.monotonic() + 60
        self.results.message.clear()
        self.window.findChild(Watch).findChild(QTimer).setInterval(10)
        theirs = open_workbook(shutil.copyfile(ANOTHER, path)).study
        while not controls.buttons(self.results.message, "Reload"):
            assert time.monotonic() < deadline
            QTest.qWait(10)
        self.press(self.results.message, "Reload")
        self.settle()
        assert (self.study, self.document.modified) == (theirs, False)
        return True

    @action(weight=0.2, replaces=True)
    def save_over_what_another_program_has(self):
        path, answer = self._own_workbook(), self.pick((SAFE, DRASTIC, CANCEL))
        shutil.copyfile(ANOTHER, path)
        if self.chance.random() < 0.5:
            path.with_name(f"~${path.name}").write_bytes(b"\x03Ana")
        self.answers, theirs = [answer], path.read_bytes()
        self.command("save")
        assert not self.answers and (path.read_bytes() == theirs) == (answer != DRASTIC)
        if answer != CANCEL:
            self._assert_saved()
        return True

    @action(weight=0.1)
    def save_where_it_cannot(self):
        self.leave_any_box()
        before, self.answers = (self.document.path, self.document.modified), [CANCEL]
        with patch.object(QFileDialog, "getSaveFileName", lambda *_: (str(self.folder / "gone" / "study.xlsx"), "")):
            self.command("save_as")
        assert not self.answers and (self.document.path, self.document.modified) == before
        return True

    @action(_modified, weight=0.15)
    def keep_unsaved_work_when_asked(self):
        self.leave_any_box()
        study, name = self.study, self.pick(("quit", "new_model"))
        answer, *_ = self.answers = [CANCEL if name == "quit" else self.pick((SAFE, CANCEL))]
        self.command(name)
        assert not self.answers and self.window.isVisible()
        if answer == CANCEL:
            assert self.study == study and self.document.modified
        else:
            assert open_workbook(self.window.files.recent()[0]).study == study
        return True

    @action(_modified, weight=0.1)
    def recover_from_a_crash(self):
        """The window's own recovery copy stands in for that of one that crashed."""
        study, answer = self.study, self.pick((SAFE, SAFE, DRASTIC))
        self.window.keep_work()
        (copy,) = user_folder().rglob("*.xlsx")
        left = shutil.copyfile(copy, copy.with_stem("crashed"))
        self.answers, before = [answer], self.history
        self.window.files.offer_recovery()
        self.settle()
        assert (self.study, self.history is not before, left.exists()) == (study, answer == SAFE, False)
        return True

    def _export(self, name, kind):
        before = set(self.folder.iterdir())
        self.results.refusal.clear()
        self.command(name)
        made = [path for path in set(self.folder.iterdir()) - before if path.suffix == f".{kind}"]
        assert made or self.results.refusal.text
        return made[0] if made else False

    @action(weight=0.25)
    def export_the_chart_or_the_results(self):
        return self._export(kind := self.pick(("png", "svg", "csv")), kind)

    @action(weight=0.2)
    def copy_the_chart(self):
        QApplication.clipboard().clear()
        self.command("copy_chart")
        return not QApplication.clipboard().image().isNull()

    @action(having(Feature.SCENARIOS), weight=0.1)
    def export_a_report(self):
        return self._export(kind := self.pick(("pdf", "pptx")), kind)

    @action(having(Feature.REGIONS), weight=0.9)
    def export_a_bulletin(self):
        return self._export(f"bulletin_{(kind := self.pick(('pdf', 'pptx')))}", kind)

    @action(having(Feature.EQUATIONS), weight=0.3, replaces=True)
    def export_xmile_and_open_it(self):
        if path := self._export("xmile", "xmile"):
            self.open(path)
            assert self.document.path == path
        return path

    @action(weight=0.3, replaces=True)
    def open_a_stella_model(self):
        (path := self.new_path(".stmx")).write_text(MODEL)
        self.open(path)
        assert user.card_values(self.window) == ["5"]
