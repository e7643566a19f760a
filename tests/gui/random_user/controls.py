"""Using whatever control is on the screen, so that a new one is tried without being named here."""

import re

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from epidesk.core.i18n import tr
from epidesk.gui.widgets.slider import ValueSlider
from tests.gui import user

Key, SHIFT, PLAIN = Qt.Key, Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.NoModifier
ARROWS = Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down
NUMBERS = ("0", "1", "2", "0,5", "0.1", "7", "35", "90", "250", "1.500", "-3", "1e9", "12%", "01/03/2021")
NAMES = ("=1+1", "<b>A</b> & {x}", "'quoted'", "_x000D_", " ", "", "abc", "2021-01-01", "A" * 90, "São João", "🦟")
_KINDS = QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QSlider, QTabBar
_NO_BUTTON = Qt.MouseButton.NoButton


class Nothing(Exception):
    """There is nothing on the screen to take the action with."""


def usable(parent, kind):
    return [each for each in parent.findChildren(kind) if each.isVisible() and each.isEnabled()]


def buttons(parent, *names):
    """By their English names, in which {name} stands for any."""
    name = re.compile("|".join(re.escape(tr(each)).replace(r"\{name\}", ".+") for each in names))
    return [each for each in usable(parent, QAbstractButton) if name.fullmatch(each.accessibleName() or each.text())]


def type_letters(widget, text):
    """Qt's own helper cannot type an accent."""
    QApplication.sendEvent(widget, QKeyEvent(QEvent.Type.KeyPress, 0, PLAIN, text))


def type_text(widget, text, ending=Key.Key_Return):
    """Over what is there."""
    widget.setFocus()
    QTest.keyClick(widget, Key.Key_A, user.CONTROL)
    if text:
        type_letters(widget, text)
    else:
        QTest.keyClick(widget, Key.Key_Backspace)
    QTest.keyClick(QApplication.activePopupWidget() or widget, ending)


def drag_to(slider, share):
    here = slider.value() * slider.step
    there = (slider.minimum() + share * (slider.maximum() - slider.minimum())) * slider.step
    user.drag(slider, *(user.slider_point(slider, value) for value in (here, (here + there) / 2, there)))


def hover(widget, point):
    where = QPointF(point), QPointF(widget.mapToGlobal(point))
    QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, *where, _NO_BUTTON, _NO_BUTTON, PLAIN))


def scroll(widget, point, notches):
    where, turn = (QPointF(point), QPointF(widget.mapToGlobal(point))), (QPoint(), QPoint(0, 120 * notches))
    QApplication.sendEvent(widget, QWheelEvent(*where, *turn, _NO_BUTTON, PLAIN, Qt.ScrollPhase.NoScrollPhase, False))


def right_click(widget, point):
    QTest.mouseClick(widget, Qt.MouseButton.RightButton, pos=point)
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point)))


def drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    how = Qt.DropAction.CopyAction, data, user.LEFT, PLAIN
    QApplication.sendEvent(widget, QDragEnterEvent(widget.rect().center(), *how))
    QApplication.sendEvent(widget, QDropEvent(QPointF(widget.rect().center()), *how))


def choose_from(seat, popup):
    """In a menu, a list or a calendar. In a submenu, only the click is made: `settle` comes back for what it opens."""
    entries = popup.actions() if isinstance(popup, QMenu) else ()
    views = [popup] if isinstance(popup, QAbstractItemView) else usable(popup, QAbstractItemView)
    if offered := [each for each in entries if each.isEnabled() and each.isVisible() and each.text()]:
        seat.note(f"  chose: {(chosen := seat.pick(offered)).text()}")
        popup.setActiveAction(chosen)
        QTest.keyClick(popup, Key.Key_Return)
    elif views and views[0].model().rowCount():
        views[0].setCurrentIndex(seat.any_cell(views[0]))
        seat.note(f"  chose: {views[0].currentIndex().data()}")
        QTest.keyClick(views[0], Key.Key_Return)
        popup.close()
    else:
        popup.close()


def press(seat, button):
    seat.note(f"  pressed: {button.accessibleName() or button.text()}")
    QTest.mouseClick(button, user.LEFT, pos=QPoint(min(8, button.width() // 2), button.height() // 2))


def use(seat, control, texts=NUMBERS * 2 + NAMES):
    chance = seat.chance
    if isinstance(control, QAbstractButton):
        press(seat, control)
        return
    seat.note(f"  used: {type(control).__name__} {control.accessibleName()}")
    if isinstance(control, QLineEdit | QPlainTextEdit):
        seat.note(f"  typed: {(text := chance.choice(texts))!r}")
        seat.click_anywhere(control)
        type_text(control, text, chance.choice((Key.Key_Return,) * 4 + (Key.Key_Tab,)))
    elif isinstance(control, ValueSlider):
        drag_to(control, chance.random())
    elif isinstance(control, QComboBox | QAbstractSpinBox) and chance.random() < 0.5:
        QTest.mouseClick(control, user.LEFT, pos=QPoint(control.width() - 6, control.height() // 2))
        if popup := QApplication.activePopupWidget():
            choose_from(seat, popup)
    elif isinstance(control, QComboBox | QAbstractSpinBox | QSlider):
        QTest.keyClick(control, chance.choice((Key.Key_Down,) * 3 + (Key.Key_Up, Key.Key_Home, Key.Key_End)))
    else:
        seat.click_anywhere(control if isinstance(control, QTabBar) else control.viewport())


def use_one(seat, *parents, **options):
    found = (each for parent in parents for each in parent.findChildren(QWidget) if isinstance(each, _KINDS))
    use(seat, seat.pick(each for each in found if each.isVisible() and each.isEnabled()), **options)
