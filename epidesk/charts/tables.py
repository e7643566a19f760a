"""Painting a table of results on a page, a picture or the presentation's screen."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from epidesk.charts.theme import WRAP, Style, Theme, text_height
from epidesk.core.figure import Quantity, Table

_PADDING = 0.5
"""At each side of a cell, in text heights."""


def numeric_columns(table: Table) -> list[bool]:
    return [any(isinstance(row[index], Quantity) for row in table.rows) for index in range(len(table.columns))]


def even_parts(count: int, most: int) -> list[range]:
    """`range(count)` cut into the fewest runs of at most `most`, all about as long."""
    parts = max(-(-count // most), 1)
    return [range(-(-count * part // parts), -(-count * (part + 1) // parts)) for part in range(parts)]


def split_columns(table: Table, most: int) -> list[Table]:
    """A wide table as several narrower ones, each of which repeats the first column."""
    parts = []
    for part in even_parts(len(table.columns) - 1, most - 1):
        kept = slice(part.start + 1, part.stop + 1)
        rows = tuple((row[0], *row[kept]) for row in table.rows)
        parts.append(replace(table, columns=(table.columns[0], *table.columns[kept]), rows=rows, note=""))
    return [*parts[:-1], replace(parts[-1], note=table.note)]


class TableLayout:
    """Line 0 is the heading. Text wraps and numbers do not; `fits` says whether `width` was enough."""

    def __init__(self, table: Table, width: float, style: Style) -> None:
        self._style, self._numeric = style, numeric_columns(table)
        self.lines = [table.columns, *(tuple(map(str, row)) for row in table.rows)]
        self._padding = style.text * _PADDING
        self._plain, self._bold = QFontMetricsF(style.font()), QFontMetricsF(style.font(bold=True))
        least, wanted = zip(*map(self._column_widths, range(len(table.columns))), strict=True)
        self.fits = sum(least) <= width
        spare = sum(wanted) - sum(least)
        share = min(max((width - sum(least)) / spare, 0.0), 1.0) if spare else 0.0
        widths = [low + (high - low) * share for low, high in zip(least, wanted, strict=True)]
        self.widths = [each * width / sum(widths) for each in widths]
        self.heights = [self._line_height(index) for index in range(len(self.lines))]

    def _column_widths(self, index: int) -> tuple[float, float]:
        """The least that a column can do with, and what it would like."""
        heading, *cells = (line[index] for line in self.lines)
        words = [self._bold.horizontalAdvance(word) for word in heading.split()]
        words += [self._plain.horizontalAdvance(word) for cell in cells for word in cell.split()]
        whole = max((self._plain.horizontalAdvance(part) for cell in cells for part in cell.splitlines()), default=0.0)
        least = max([whole if self._numeric[index] else min(whole, self._style.text * 16), *words])
        margin = self._padding * 2 + 2
        return least + margin, max(least, whole, self._bold.horizontalAdvance(heading)) + margin

    def _line_height(self, index: int) -> float:
        metrics, cells = self._plain if index else self._bold, zip(self.lines[index], self.widths, strict=True)
        tallest = max(text_height(metrics, text, width - 2 * self._padding) for text, width in cells)
        return max(tallest, metrics.height()) + self._padding * 1.4

    def paint(self, painter: QPainter, corner: QPointF, lines: Sequence[int], theme: Theme) -> None:
        top, padding = corner.y(), self._padding
        for index in lines:
            whole = QRectF(corner.x(), top, sum(self.widths), self.heights[index])
            if not index:
                painter.fillRect(whole, QColor(theme.selection))
            painter.setFont(self._style.font(bold=not index))
            painter.setPen(QColor(theme.text))
            left = whole.left()
            for text, width, numeric in zip(self.lines[index], self.widths, self._numeric, strict=True):
                side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
                box = QRectF(left + padding, top, width - 2 * padding, whole.height())
                painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter | WRAP, text)
                left += width
            painter.setPen(QPen(QColor(theme.border), self._style.text / 16))
            painter.drawLine(QLineF(whole.bottomLeft(), whole.bottomRight()))
            top = whole.bottom()


def _fitted(table: Table, rect: QRectF, style: Style, blocks: int) -> tuple[list[TableLayout], Style]:
    """The rows in blocks side by side, in the largest text with which they fit."""
    parts = even_parts(len(table.rows), max(-(-len(table.rows) // blocks), 1))
    while True:
        width = (rect.width() - style.text * (len(parts) - 1)) / len(parts)
        layouts = [TableLayout(replace(table, rows=table.rows[at.start : at.stop]), width, style) for at in parts]
        if style.text <= 6 or all(each.fits and sum(each.heights) <= rect.height() for each in layouts):
            return layouts, style
        style = replace(style, text=int(style.text * 0.92))


def paint_table(painter: QPainter, rect: QRectF, table: Table, theme: Theme, style: Style) -> None:
    """The whole table inside `rect`, shrunk if need be."""
    painter.fillRect(rect, QColor(theme.surface))
    inner = rect.adjusted(style.text, style.text, -style.text, -style.text)
    if style.title:
        painter.setFont(style.title_font)
        painter.setPen(QColor(theme.text))
        painter.drawText(inner, WRAP, table.title)
        inner.adjust(0, text_height(QFontMetricsF(painter.font()), table.title, inner.width()) + style.text / 2, 0, 0)
    painter.setFont(style.font(0.8))
    painter.setPen(QColor(theme.muted))
    painter.drawText(inner, Qt.AlignmentFlag.AlignBottom | WRAP, table.note)
    inner.adjust(0, 0, 0, -text_height(QFontMetricsF(painter.font()), table.note, inner.width()))
    choices = (_fitted(table, inner, style, blocks) for blocks in ((1, 2, 3) if len(table.rows) > 10 else (1,)))
    layouts, chosen = max(choices, key=lambda choice: choice[1].text)
    for index, layout in enumerate(layouts):
        corner = inner.topLeft() + QPointF(index * (sum(layout.widths) + chosen.text), 0)
        layout.paint(painter, corner, range(len(layout.lines)), theme)
