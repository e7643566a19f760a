"""One page of the manual, with links that lead to the others."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.gui.manual import pages
from epidesk.gui.widgets.look import theme

_PICTURE_WIDTH = 740


class Browser(QTextBrowser):
    turned = Signal()

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path, self.trail = path, list[tuple[Path, int]]()
        """The pages that were left, each with how far it was scrolled."""
        self.setAccessibleName(tr("User guide"))
        self.setProperty("role", "page")
        self.setOpenLinks(False)
        self.anchorClicked.connect(self._follow)
        self._load(path)

    def turn_to(self, path: Path, anchor: str = "", words: str = "") -> None:
        self.trail.append((self.path, self.verticalScrollBar().value()))
        self._load(path)
        self._mark(pages.words_of(words))
        for block in self._blocks():
            if block.blockFormat().headingLevel() and pages.anchor(block.text()) == anchor:
                self.setTextCursor(QTextCursor(block))
                self.verticalScrollBar().setValue(int(self.document().documentLayout().blockBoundingRect(block).top()))
                break

    def go_back(self) -> None:
        if self.trail:
            path, place = self.trail.pop()
            self._load(path)
            self.verticalScrollBar().setValue(place)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif path := pages.target(self.path, link.path()):
            self.turn_to(path, link.fragment())

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _load(self, path: Path) -> None:
        self.path = path
        self.setExtraSelections([])
        self.setMarkdown(pages.markdown(path))
        self.document().setDocumentMargin(18)
        editing = QTextCursor(self.document())
        editing.beginEditBlock()
        self._style_tables()
        for block in self._blocks():
            self._style(block)
        editing.endEditBlock()
        self.document().size()  # lays the whole page out, so that it can be scrolled at once
        self.turned.emit()

    def _style_tables(self) -> None:
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setBorderCollapse(True)
                look.setCellPadding(4)
                look.setTopMargin(6)
                look.setBottomMargin(8)
                table.setFormat(look)
                for place in product(range(table.rows()), range(table.columns())):
                    cell = table.cellAt(*place)
                    ruled = cell.format().toTableCellFormat()
                    ruled.setBottomBorder(1)
                    ruled.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                    ruled.setBottomBorderBrush(QColor(theme().border))
                    cell.setFormat(ruled)

    def _style(self, block: QTextBlock) -> None:
        cursor, look = QTextCursor(block), block.blockFormat()
        if look.headingLevel():
            look.setTopMargin(16)
            look.setBottomMargin(6)
        look.setNonBreakableLines(False)
        cursor.setBlockFormat(look)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """A page's picture, smoothly reduced to fit."""
        picture = QImage(str(self.path.parent / QUrl(name).path()))
        width = min(round(_PICTURE_WIDTH * self.devicePixelRatioF()), picture.width())
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        return picture

    def _mark(self, words: list[str]) -> None:
        """As in the search, punctuation inside a word does not count."""
        marks, wanted = [], "|".join(r"(?:[^\w\s]|_)*".join(word) for word in words)
        for block in self._blocks() if words else ():
            text = "".join((fold(letter) or letter)[0] for letter in block.text())
            for found in re.finditer(wanted, text):
                mark, cursor = QTextEdit.ExtraSelection(), QTextCursor(block)
                cursor.setPosition(block.position() + found.start())
                cursor.setPosition(block.position() + found.end(), QTextCursor.MoveMode.KeepAnchor)
                mark.cursor = cursor  # type: ignore[attr-defined]
                mark.format.setBackground(QColor(theme().warning_surface))  # type: ignore[attr-defined]
                marks.append(mark)
        self.setExtraSelections(marks)
