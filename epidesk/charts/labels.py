"""Where each piece of a chart's text goes, so that none is cut and none is printed over another."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from epidesk.charts.frame import Frame
from epidesk.charts.marks import rule_line, span_box
from epidesk.charts.theme import WRAP, Theme
from epidesk.core.figure import Figure

_LEFT, _RIGHT, _CENTRE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignHCenter
_SCALES = (1.0, 0.92, 0.84, 0.76, 0.68, 0.6, 0.5)


@dataclass(frozen=True)
class Label:
    text: str
    box: QRectF
    """What the text covers."""
    font: QFont
    side: Qt.AlignmentFlag = _LEFT
    strong: bool = False


def _size(text: str, font: QFont, width: float) -> QRectF:
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e4), WRAP, text)


def _fitting(frame: Frame, texts: list[str], width: float, height: float) -> QFont:
    """The largest letters in which each text, wrapped, stays within that room."""
    for scale in _SCALES:
        font = frame.style.font(scale)
        sizes = (_size(text, font, width) for text in texts)
        if all(size.width() <= width + 0.5 and size.height() <= height + 0.5 for size in sizes):
            break
    return font


def fitted(frame: Frame, text: str, room: QRectF, side: Qt.AlignmentFlag, font: QFont | None = None) -> Label:
    font = font or _fitting(frame, [text], room.width(), room.height())
    box = _size(text, font, room.width() + 0.5)
    box.moveCenter(room.center())
    if side == _LEFT:
        box.moveLeft(room.left())
    elif side == _RIGHT:
        box.moveRight(room.right())
    return Label(text, box, font, side)


def _thinned(labels: list[Label], gap: float) -> list[Label]:
    """Every nth, with the smallest n that leaves a gap between neighbours."""
    for step in range(1, len(labels)):
        kept = labels[::step]
        if not any(one.box.adjusted(-gap, 1, gap, -1).intersects(other.box) for one, other in pairwise(kept)):
            return kept
    return labels[:1]


def _axis_names(frame: Frame, figure: Figure) -> Iterator[Label]:
    room, right = frame.axis_labels, figure.grid or figure.secondary
    names = figure.y.label, right.label if right else ""
    first, second = (frame.metrics.horizontalAdvance(name) for name in names)
    if first + second:
        usable = room.width() - frame.style.text * all(names)
        split = usable * first / (first + second)
        yield fitted(frame, names[0], QRectF(room.left(), room.top(), split, room.height()), _LEFT)
        yield fitted(frame, names[1], room.adjusted(room.width() - usable + split, 0, 0, 0), _RIGHT)
    line = frame.metrics.height()
    reach = min(frame.plot.center().x() - frame.inner.left(), frame.inner.right() - frame.plot.center().x())
    below = QRectF(frame.plot.center().x() - reach, frame.inner.bottom() - line, 2 * reach, line)
    yield fitted(frame, figure.x.label, below, _CENTRE)


def axis_labels(frame: Frame, figure: Figure) -> list[Label]:
    plot, inner, em, line, font = frame.plot, frame.inner, frame.style.text, frame.metrics.height(), frame.style.font()

    def tick(text: str, left: float, middle: float) -> Label:
        return Label(text, QRectF(left, middle - line / 2, frame.metrics.horizontalAdvance(text), line), font)

    across = []
    for value, text in frame.x_ticks:
        width = frame.metrics.horizontalAdvance(text)
        left = min(max(float(frame.across(value)) - width / 2, inner.left() - em), inner.right() + em - width)
        across.append(tick(text, left, plot.bottom() + em * 0.6 + line / 2))
    left = plot.right() + em * (2.4 if figure.grid else 0.6)
    right = [tick(text, left, float(frame.down(frame.height_of(at, secondary=True)))) for at, text in frame.right_ticks]
    width = plot.left() - inner.left() - em * 0.6
    if frame.rows:
        font = _fitting(frame, list(frame.rows), width, plot.height() / len(frame.rows) * 1.1)
    down = [
        replace(
            fitted(frame, text, QRectF(inner.left(), float(frame.down(at)), width, 0), _RIGHT, font),
            strong=bool(frame.rows),
        )
        for at, text in frame.y_ticks
    ]
    labels = (
        *_axis_names(frame, figure),
        *_thinned(across, em * 0.6),
        *_thinned(right, 0),
        *(down if frame.rows else _thinned(down, 0)),
    )
    return [label for label in labels if label.text]


class _Placer:
    """Gives each label inside the plot the first free place among those that suit it."""

    def __init__(self, frame: Frame, levels: list[float]) -> None:
        self._frame, self._levels, self._gap = frame, levels, frame.style.text * 0.4
        self.labels: list[Label] = []

    def size(self, text: str) -> QRectF:
        return _size(text, self._frame.style.font(), self._frame.plot.width() - 2 * self._gap)

    def place(self, text: str, corners: Iterable[tuple[float, float]], *, strong: bool = False) -> None:
        """A label that finds no room at all is left out: its mark is still drawn."""
        plot, gap, size = self._frame.plot, self._gap, self.size(text)
        for left, top in corners if text else ():
            left = max(min(left, plot.right() - size.width() - gap), plot.left() + gap)
            box = QRectF(left, top, size.width(), size.height())
            inside = plot.top() - 1 <= top and box.bottom() <= plot.bottom()
            struck = any(box.top() + 1 < level < box.bottom() - 1 for level in self._levels)
            crowded = any(box.adjusted(-gap, 0.5, gap, -0.5).intersects(other.box) for other in self.labels)
            if inside and not struck and not crowded:
                self.labels.append(Label(text, box, self._frame.style.font(), strong=strong))
                return

    def downwards(self, *lefts: float) -> Iterator[tuple[float, float]]:
        """From the top of the plot, trying the sides in turn before going lower."""
        plot, step = self._frame.plot, self._frame.metrics.height() / 3
        fitting = [left for left in lefts if plot.left() <= left] or lefts
        return ((left, plot.top() + row * step) for row in range(math.ceil(plot.height() / step)) for left in fitting)


def mark_labels(frame: Frame, figure: Figure) -> list[Label]:
    """The names of the reference lines and of the shaded stretches."""
    plot, gap = frame.plot, frame.style.text * 0.4
    lines = [(rule, line) for rule in figure.rules if (line := rule_line(frame, rule)) is not None]
    placer = _Placer(frame, [line.y1() for rule, line in lines if not rule.vertical])
    for rule, line in (each for each in lines if not each[0].vertical):
        size = placer.size(rule.label)
        tops = line.y1() - size.height() - 1, line.y1() + 2
        # The right-hand end is where the projection and its interventions put their names.
        ends = (plot.left(), plot.right()) if len(lines) > 1 or figure.spans else (plot.right(), plot.left())
        placer.place(rule.label, ((left, top) for left in (*ends, plot.center().x()) for top in tops))
    for rule, line in (each for each in lines if each[0].vertical):
        reach = placer.size(rule.label).width() + 2 * gap
        before, after = line.x1() - reach + gap, line.x1() + gap
        offsets = [other.x1() - line.x1() for each, other in lines if each.vertical]
        # To the left, leaving the projected days to the interventions, unless another line is in the way.
        fits_after = line.x1() + reach <= plot.right() and not any(0 < each < reach for each in offsets)
        rather_after = frame.rows or any(-reach < each < 0 for each in offsets)
        placer.place(
            rule.label, placer.downwards(after if before < plot.left() or (rather_after and fits_after) else before)
        )
    for span in figure.spans:
        box, width = span_box(frame, span), placer.size(span.label).width()
        if box.right() >= plot.left() and box.left() <= plot.right():
            beside = width + 2 * gap > box.width() and box.right() + width + 2 * gap <= plot.right()
            placer.place(span.label, placer.downwards((box.right() if beside else box.left()) + gap), strong=True)
    return placer.labels


def paint_labels(painter: QPainter, theme: Theme, labels: Iterable[Label]) -> None:
    for label in labels:
        painter.setFont(label.font)
        painter.setPen(QColor(theme.text if label.strong else theme.muted))
        room = label.box.adjusted(-(label.side != _LEFT), 0, label.side != _RIGHT, 0)  # rounding must not wrap it again
        painter.drawText(room, label.side | WRAP | Qt.TextFlag.TextDontClip, label.text)
