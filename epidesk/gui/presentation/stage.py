"""The full-screen window: its keys, and a board that is built anew for each size of screen."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QResizeEvent, QScreen, QShortcut
from PySide6.QtWidgets import QWidget

from epidesk.core.i18n import tr
from epidesk.gui.presentation.board import Board, Commands
from epidesk.gui.state.document import Document

CLICKER_KEYS = {"PgDown": "next", "PgUp": "previous", "Esc": "stop"}
"""These work in the main window too, as a clicker types into whichever window has the keyboard."""
_SHORTCUTS = {
    **CLICKER_KEYS,
    "Space": "next",
    "Backspace": "previous",
    "Home": "first",
    "End": "last",
    "P": "play",
    "R": "reset",
    "B": "blank",
    ".": "blank",
    "Ctrl+Z": "undo",
    "Ctrl+Y": "redo",
}
# Not shortcuts, so that a slider reached with Tab gets them first.
_ARROWS = {Qt.Key.Key_Right: "next", Qt.Key.Key_Down: "next", Qt.Key.Key_Left: "previous", Qt.Key.Key_Up: "previous"}


def text_size(width: int, height: int) -> int:
    """18 pixels at 1024x768, 26 at 1920x1080 and 51 at 3840x2160."""
    return max(round(min(height / 42, width / 58)), 9)


class Stage(QWidget):
    rebuilt = Signal()
    part_clicked = Signal(str)

    def __init__(self, document: Document, commands: Commands) -> None:
        super().__init__()
        self._document, self._commands = document, commands
        self.setWindowTitle(f"{tr('Presentation')} — EpiDesk")
        self.setAccessibleName(tr("Presentation"))
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for keys, name in _SHORTCUTS.items():
            shortcut = QShortcut(QKeySequence(keys), self)
            shortcut.setAutoRepeat(False)
            shortcut.activated.connect(commands[name])
        self.cover = QWidget(self)
        """Blacks the screen out."""
        self.cover.setStyleSheet("background: black;")
        self.cover.hide()
        self._em = text_size(self.width(), self.height())
        self.board = self._new_board()

    def _new_board(self) -> Board:
        board = Board(self._document, self._commands, self._em, self.size())
        board.setParent(self)
        board.drawing.sheet.clicked.connect(self.part_clicked)
        board.setGeometry(self.rect())
        board.stackUnder(self.cover)
        return board

    def fill(self, screen: QScreen) -> None:
        """A full-screen window cannot be moved to another display, so the system is given a new one."""
        self.hide()
        self.destroy()  # with the old one, a late answer from the window manager could undo what follows
        self.setWindowState(Qt.WindowState.WindowNoState)
        self.setScreen(screen)
        self.setGeometry(screen.geometry())
        self.showFullScreen()
        self.activateWindow()
        self.setFocus()

    def _rebuild(self) -> None:
        self.board.hide()
        self.board.deleteLater()
        self.board = self._new_board()
        self.rebuilt.emit()
        self.board.show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.cover.setGeometry(self.rect())
        self.board.setGeometry(self.rect())
        if (em := text_size(self.width(), self.height())) != self._em:
            self._em = em
            self._rebuild()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():  # another theme
            QTimer.singleShot(0, self, self._rebuild)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS and not event.isAutoRepeat():
            self._commands[_ARROWS[Qt.Key(event.key())]]()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._commands["stop"]()
