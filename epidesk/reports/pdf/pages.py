"""Text, tables and charts flowing down A4 pages."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPdfWriter

from epidesk.charts import LIGHT, ranges
from epidesk.charts.tables import TableLayout, split_columns
from epidesk.charts.theme import WRAP, text_height
from epidesk.core.figure import Figure, Table
from epidesk.reports.pictures import PrintStyle, paint_content
from epidesk.reports.wording import card_lines
from epidesk.views.scene import Scene

_BODY = PrintStyle(text=13)
_SMALL = PrintStyle(text=11, line=1.4)
_MARGIN = 64
_CHART_HEIGHTS = 320, 400
"""The least and the most."""
_MOST_COLUMNS = 9
_KEPT_TOGETHER = 12
"""So many of a table's first lines go on one page."""


class Pages:
    """Lengths are in 96ths of an inch."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self._area = QRectF(0, 0, writer.width(), writer.height()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN - 8)
        self._number = 0
        self._heading = ""
        self._begin_page()

    def _begin_page(self) -> None:
        self._number += 1
        self._top = self._area.top()
        box = QRectF(self._area.left(), self._area.bottom() + 24, self._area.width(), 20)
        self._write(box, str(self._number), _SMALL.font(), LIGHT.muted, Qt.AlignmentFlag.AlignRight)
        self._write(box.adjusted(0, 0, -40, _MARGIN - 40), self._footer, _SMALL.font(), LIGHT.muted)

    def _write(self, box: QRectF, text: str, font: QFont, colour: str, side: int = Qt.AlignmentFlag.AlignLeft) -> None:
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(box, side | WRAP, text)

    def _height(self, text: str, font: QFont, indent: float = 0) -> float:
        return text_height(QFontMetricsF(font), text, self._area.width() - indent)

    def _make_room(self, height: float) -> None:
        """Turn the page unless this much fits. A heading waits here, so that it never ends a page."""
        heading, self._heading = self._heading, ""
        if self._top + height + (56 if heading else 0) > self._area.bottom() and self._top > self._area.top():
            self._writer.newPage()
            self._begin_page()
        if heading:
            box = self._take(44, gap=8)
            self._write(box, heading, _BODY.font(1.4, bold=True), LIGHT.accent, Qt.AlignmentFlag.AlignBottom)

    def _take(self, height: float, gap: float) -> QRectF:
        box = QRectF(self._area.left(), self._top, self._area.width(), height)
        self._top += height + gap
        return box

    def heading(self, text: str) -> None:
        self._heading = text

    def paragraph(self, text: str, scale: float = 1.0, *, bold: bool = False, colour: str = LIGHT.text) -> None:
        if text:
            font = _BODY.font(scale, bold=bold)
            self._make_room(height := self._height(text, font))
            self._write(self._take(height, gap=8), text, font, colour)

    def bullets(self, lines: Sequence[str]) -> None:
        font, indent = _BODY.font(), 16
        for line in lines:
            self._make_room(height := self._height(line, font, indent))
            box = self._take(height, gap=6)
            self._write(box, "•", font, LIGHT.accent)
            self._write(box.adjusted(indent, 0, 0, 0), line, font, LIGHT.text)

    def callout(self, text: str) -> None:
        font, padding = _BODY.font(1.25), 16
        self._make_room(height := self._height(text, font, 2 * padding) + 2 * padding)
        box = self._take(height, gap=6)
        self._painter.fillRect(box, QColor(LIGHT.window))
        self._painter.fillRect(QRectF(box.left(), box.top(), 4, height), QColor(LIGHT.accent))
        self._write(box.adjusted(padding, padding, -padding, 0), text, font, LIGHT.text)

    def table(self, table: Table, *, titled: bool = True) -> None:
        """A long table repeats its heading on each page, and a wide one is cut into several."""
        for most in range(_MOST_COLUMNS, 1, -1):
            layouts = [TableLayout(part, self._area.width(), _SMALL) for part in split_columns(table, most)]
            if all(layout.fits for layout in layouts):
                break
        self._make_room(sum(layouts[0].heights[:_KEPT_TOGETHER]) + 30 * titled)
        self.paragraph(table.title if titled else "", bold=True)
        for layout in layouts:
            self._make_room(sum(layout.heights[:_KEPT_TOGETHER]))
            for index, height in enumerate(layout.heights):
                page = self._number
                last = layout is layouts[-1] and index == len(layout.heights) - 1
                self._make_room(height + last * (6 + self._height(table.note, _BODY.font(0.85))))  # with its note
                for line in (index,) if page == self._number else (0, index):
                    layout.paint(self._painter, self._take(layout.heights[line], gap=0).topLeft(), [line], LIGHT)
            self._top += 6 if layout is layouts[-1] else 16
        self.paragraph(table.note, 0.85, colour=LIGHT.muted)
        self._top += 12

    def scene(self, scene: Scene) -> None:
        """A view under its caption, with its headline figures."""
        if isinstance(scene.content, Table):
            self.table(replace(scene.content, title=scene.caption))
            return
        figures = card_lines(scene.cards)
        caption, small = _BODY.font(1.1, bold=True), _SMALL.font()
        below = self._height(figures, small)
        rows = len(ranges.bar_rows(scene.content)) if isinstance(scene.content, Figure) else 0
        least, most = (min(max(each, 110 + rows * 15), 800) for each in _CHART_HEIGHTS)
        self._make_room(self._height(scene.caption, caption) + least + below)
        self._write(self._take(self._height(scene.caption, caption), gap=0), scene.caption, caption, LIGHT.text)
        content = replace(scene.content, note=scene.subtitle)
        height = min(most, self._area.bottom() - self._top - below)
        box = self._take(height, gap=0).adjusted(-13, 0, 13, 0)  # the chart brings margins of its own
        paint_content(self._painter, box, replace(scene, content=content), replace(_SMALL, title=False))
        self._write(self._take(below, gap=24), figures, small, LIGHT.muted)
