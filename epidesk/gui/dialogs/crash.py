"""Unexpected errors: write a log, keep the user's work, and say so once."""

import faulthandler
import logging
import platform
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import ExitStack, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, QUrl, Signal, qVersion
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.paths import user_folder
from epidesk.core.version import __version__
from epidesk.gui.state.notices import Notices
from epidesk.gui.widgets.basics import message_box

T = TypeVar("T")
_LOG_BYTES = 500_000


def log_folder() -> Path:
    return user_folder() / "logs"


def open_log_folder() -> None:
    with suppress(OSError):
        log_folder().mkdir(parents=True, exist_ok=True)
    QDesktopServices.openUrl(QUrl.fromLocalFile(log_folder()))


def versions() -> str:
    """What a bug report needs to say about this copy."""
    return f"EpiDesk {__version__}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"


def _report(error: BaseException) -> str:
    return f"{versions()}\n{''.join(traceback.format_exception(error))}"


def _log(report: str) -> Path | None:
    """Append to the log. None if it cannot be written."""
    if sys.stderr:
        print(report, file=sys.stderr)
    path = log_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = RotatingFileHandler(path, "a", _LOG_BYTES, 1, encoding="utf-8", errors="backslashreplace")
    except OSError:
        return None
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    file.handle(logging.makeLogRecord({"msg": report}))
    try:
        file.close()
    except OSError:  # a full disk
        return None
    return path


class CrashHandler(QObject):
    """One dialog at a time, and one for each fault: a fault in painting would otherwise repeat for ever."""

    _caught = Signal(object)

    def __init__(self, window: QWidget, notices: Notices, keep_work: Callable[[], bool]) -> None:
        """`keep_work` makes a recovery copy, and says whether there was anything unsaved."""
        super().__init__(window)
        self.dialog: QMessageBox | None = None
        self._window, self._notices, self._make_copy = window, notices, keep_work
        self._seen: set[object] = set()
        self._waiting: tuple[BaseException, Path | None] | None = None
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._tell)
        # Queued, because the error may come from another thread or from the middle of a repaint.
        self._caught.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    def catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        error = error or kind()
        fault = kind, *[(frame.f_code, line) for frame, line in traceback.walk_tb(trace)][-1:]
        if isinstance(error, KeyboardInterrupt | SystemExit):
            QTimer.singleShot(0, self, self._window.close)
        elif fault in self._seen:
            self._caught.emit(None)
        else:
            self._seen.add(fault)
            self._caught.emit((error, _log(_report(error))))

    def _receive(self, news: tuple[BaseException, Path | None] | None) -> None:
        if news and self.dialog is None and self._waiting is None:
            self._waiting = news
            self._timer.start()
        elif not (self._notices.presenting or self.dialog or self._waiting):
            self._notices.tell(tr("That did not work. The error is in the log: see Help, About EpiDesk."))

    def _keep_work(self) -> str:
        try:
            if not self._make_copy():
                return tr("You have no unsaved changes.")
        except Exception as error:
            _log(_report(error))
            return tr("A recovery copy could not be made. Save your work now, under a new name.")
        return tr("Your work is still open, and a recovery copy was made. Save it, then restart EpiDesk.")

    def _tell(self) -> None:
        if self._notices.presenting or self._waiting is None:
            return
        self._timer.stop()
        (error, log), self._waiting = self._waiting, None
        what = str(error) if isinstance(error, EpiDeskError) else tr("EpiDesk met an unexpected error.")
        where = tr("The details are in:\n{path}").format(path=log) if log else tr("The log could not be written.")
        box = self.dialog = message_box(self._window, what, f"{self._keep_work()}\n\n{where}")
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Close))
        report = _report(error)
        actions = {tr("Copy the details"): lambda: QApplication.clipboard().setText(report)}
        if log:
            actions[tr("Open the log folder")] = open_log_folder
        for text, action in actions.items():
            box.addButton(text, QMessageBox.ButtonRole.ActionRole).clicked.connect(action)
        box.setEscapeButton(QMessageBox.StandardButton.Close)
        box.finished.connect(self._closed)
        box.show()

    def _closed(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = None


def survive_errors(run: Callable[[], T]) -> T:
    """Call the event loop so that an error in a widget's event method is raised, and does not end the process.

    Python 3.11 puts off making the object of an error such as IndexError, and PySide 6.8 then crashes reading it.
    While another error is being handled, Python makes it at once.
    """
    try:
        raise Warning("Not an error: this only marks the event loop. The error follows.")
    except Warning:
        return run()


def install_crash_handler(window: QWidget, notices: Notices, keep_work: Callable[[], bool]) -> CrashHandler:
    """Handle every uncaught error for as long as the window lives."""
    handler = CrashHandler(window, notices, keep_work)
    undo = ExitStack()
    undo.callback(setattr, sys, "excepthook", sys.excepthook)
    undo.callback(setattr, threading, "excepthook", threading.excepthook)
    sys.excepthook = handler.catch
    threading.excepthook = lambda failure: handler.catch(failure.exc_type, failure.exc_value, failure.exc_traceback)
    if not faulthandler.is_enabled():
        with suppress(OSError):  # a crash in compiled code allows no dialog, but can still say where it was
            log_folder().mkdir(parents=True, exist_ok=True)
            faulthandler.enable(undo.enter_context((log_folder() / "crashes.log").open("ab")))
            undo.callback(faulthandler.disable)
    window.destroyed.connect(lambda: undo.close())
    return handler
