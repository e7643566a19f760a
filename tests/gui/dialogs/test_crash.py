import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from epidesk import __version__
from epidesk.core.errors import EpiDeskError
from epidesk.core.paths import user_folder
from epidesk.files.workbook import open_workbook
from epidesk.gui.dialogs.crash import install_crash_handler, log_folder
from tests.gui.user import card_values, click, drag_slider, knob

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture
def handler(window):
    return install_crash_handler(window, window.notices, window.keep_work)


def fail(error):
    """Raise it where a fault would: in a slot, with only Qt's event loop above it."""

    def slot():
        raise error

    timer = QTimer(singleShot=True)
    timer.timeout.connect(slot)
    timer.start()
    QApplication.processEvents()


def boxes(window):
    return [box for box in window.findChildren(QMessageBox) if box.isVisible()]


def dialog(qtbot, window):
    qtbot.waitUntil(lambda: bool(boxes(window)))
    (box,) = boxes(window)
    return box


def log():
    return (log_folder() / "errors.log").read_text(encoding="utf-8")


def test_an_error_is_shown_and_logged_and_the_work_can_be_recovered(qtbot, window, handler):
    drag_slider(knob(window, "vaccination_pace").slider, 0.7)
    edited, cards = window.document.study, card_values(window)
    fail(ZeroDivisionError("ação"))
    box = dialog(qtbot, window)
    assert "a recovery copy was made" in box.text()
    assert str(log_folder() / "errors.log") in box.text()
    assert "ZeroDivisionError: ação" in log()
    assert f"EpiDesk {__version__}" in log()
    (copy,) = user_folder().rglob("*.xlsx")
    assert open_workbook(copy).study == edited
    QTest.keyClick(box, Qt.Key.Key_Escape)
    assert not boxes(window)
    assert (window.document.study, card_values(window)) == (edited, cards)


def test_a_failed_recovery_copy_is_not_claimed(qtbot, window, handler, monkeypatch):
    def full_disk():
        raise OSError("no space")

    drag_slider(knob(window, "vaccination_pace").slider, 0.7)
    monkeypatch.setattr(window.files, "autosave_now", full_disk)
    fail(KeyError("x"))
    assert "could not be made" in dialog(qtbot, window).text()
    assert "no space" in log()


def test_a_storm_of_errors_gives_one_dialog_and_logs_each_fault_once(qtbot, window, handler):
    for number in range(30):
        fail((ValueError, KeyError)[number % 2](number))
    click(dialog(qtbot, window), "Close")
    fail(ValueError("again"))
    qtbot.waitUntil(lambda: "did not work" in window.statusBar().currentMessage())
    qtbot.wait(400)
    assert not boxes(window)
    assert log().count("Traceback") == 2
    fail(IndexError("a new fault"))
    assert dialog(qtbot, window)


def test_a_talk_is_not_interrupted(qtbot, window, handler):
    window.notices.presenting = True
    fail(ValueError("on stage"))
    qtbot.wait(600)
    assert "on stage" in log()
    assert not boxes(window)
    window.notices.presenting = False
    assert "unexpected error" in dialog(qtbot, window).text()


def test_an_error_in_another_thread_is_shown(qtbot, window, handler):
    thread = threading.Thread(target=lambda: 1 / 0)
    thread.start()
    thread.join()
    assert dialog(qtbot, window).thread() == window.thread()
    assert "ZeroDivisionError" in log()


def test_a_message_meant_for_the_user_is_shown_as_plain_text(qtbot, window, handler):
    fail(EpiDeskError("<b>{x}</b> is empty."))
    box = dialog(qtbot, window)
    assert box.text().startswith("<b>{x}</b> is empty.")
    assert box.textFormat() == Qt.TextFormat.PlainText


def test_without_a_log_the_details_can_still_be_copied(qtbot, window, handler, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("EPIDESK_HOME", str(tmp_path / "file"))
    fail(ValueError("nowhere to write"))
    box = dialog(qtbot, window)
    assert "log could not be written" in box.text()
    click(box, "Copy the details")
    assert "ValueError: nowhere to write" in QApplication.clipboard().text()


def test_the_dialog_opens_the_log_folder(qtbot, portuguese, window, handler, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    fail(ValueError())
    click(dialog(qtbot, window), "Abrir a pasta de registros")
    assert [url.toLocalFile() for url in opened] == [log_folder().as_posix()]


def test_a_crash_in_compiled_code_leaves_a_trace(tmp_path):
    script = (
        "import os; from PySide6.QtWidgets import QApplication, QWidget; from epidesk.gui.dialogs import crash\n"
        "application = QApplication(); window = QWidget(); crash.install_crash_handler(window, None, bool); os.abort()"
    )
    environment = {**os.environ, "PYTHONFAULTHANDLER": ""}
    assert subprocess.run([sys.executable, "-c", script], env=environment, cwd=tmp_path, timeout=120).returncode != 0
    assert 'File "<string>", line 2' in (log_folder() / "crashes.log").read_text(encoding="utf-8")


def test_an_error_in_a_widgets_event_method_does_not_end_the_process():
    script = (
        "from PySide6.QtWidgets import QApplication, QWidget; from epidesk.gui.dialogs import crash\n"
        "class Faulty(QWidget): showEvent = lambda self, event: [][0]\n"
        "application = QApplication(); crash.survive_errors(Faulty().show)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert ended.returncode in (0, 1) and "IndexError" in ended.stderr
