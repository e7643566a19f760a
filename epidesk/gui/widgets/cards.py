"""The headline cards. They paint their own text, so that a changing number never lays the window out again."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from epidesk.engine.period import Period
from epidesk.gui.widgets.basics import row, tip
from epidesk.gui.widgets.look import theme
from epidesk.study.summary import Card

# Each line's height and text size, in multiples of the card's text size.
_LINES = ((1.25, 1.0), (2.2, 1.9), (1.2, 0.95), (1.08, 0.86))
_BRIEF_LINES = ((1.15, 0.95), (1.5, 1.3), (1.08, 0.86))
_WRAPPED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_UNCLIPPED = int(_WRAPPED | Qt.TextFlag.TextDontClip)
_STALE_OPACITY = 0.4


@lru_cache(maxsize=64)
def _font(pixels: int, bold: bool = False) -> tuple[QFont, QFontMetrics]:
    font = QFont()
    font.setBold(bold)
    font.setPixelSize(max(pixels, 1))
    return font, QFontMetrics(font)


@lru_cache(maxsize=256)
def _fitted(text: str, size: float, width: int, bold: bool) -> tuple[QFont, int]:
    """A text that does not fit gets smaller, and then wraps. None is cut. The height is zero for a single line."""
    font, metrics = _font(round(size), bold)
    if (needed := metrics.horizontalAdvance(text)) > width:
        font, metrics = _font(int(size * max(width / needed * 0.98, 0.55 if bold else 0.85)), bold)
        needed = metrics.horizontalAdvance(text)
    wraps = needed >= width - 1  # the advance is rounded, and wrapping is not
    return font, metrics.boundingRect(QRect(0, 0, width, 9999), _WRAPPED, text).height() if wraps else 0


class CardView(QWidget):
    """Unless it is brief, it leaves its basis and its period to its row."""

    def __init__(self, text_size: int) -> None:
        super().__init__()
        self.card = Card("", "", "")
        self.stale = self.brief = False
        self._size = text_size
        self.lines: list[tuple[str, QFont, QRect]] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self._lay_out()

    def _lay_out(self, *, shrink: bool = True) -> None:
        card, em = self.card, self._size
        margin, top, self.lines = round(em * 0.75), round(em * 0.4), []
        width = max(self.width() - 2 * margin, em * 4)
        rest = [card.third_line, *filter(None, [card.remarks])]
        texts = card.title, card.value, *([", ".join(filter(None, card.footing))] if self.brief else rest)
        for text, (height, scale) in zip(texts, _BRIEF_LINES if self.brief else _LINES, strict=False):
            font, wrapped = _fitted(text, em * scale, width, scale > 1)
            self.lines.append((text, font, QRect(margin, top, width, max(round(height * em), wrapped))))
            top += self.lines[-1][2].height()
        self.setMinimumHeight(max(top + round(em * 0.4), 0 if shrink else self.minimumHeight()))

    def set_brief(self, brief: bool) -> None:
        """A brief card is about half as high, and leaves its comparison to the tooltip."""
        if brief != self.brief:
            self.brief = brief
            self._lay_out()
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._lay_out()

    def show_card(self, card: Card, stale: bool) -> None:
        if (card, stale) == (self.card, self.stale):
            return
        another = card.title != self.card.title  # the same one keeps its height, or a drag would shake the chart
        only_numbers = not another and stale == self.stale
        self.card, self.stale = card, stale
        self._lay_out(shrink=another)
        self.setAccessibleName(f"{card.title}: {card.value}")
        about = "\n".join(filter(None, (card.third_line, *card.footing)))
        self.setAccessibleDescription(about)
        self.setToolTip(tip(f"{card.title}: {card.value}\n{about}".strip()))
        self.update(self._below_title() if only_numbers else self.rect())

    def _below_title(self) -> QRect:
        return self.rect().adjusted(4, self.lines[1][2].top(), -4, -3)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, whole = theme(), not self._below_title().contains(event.rect())
        with QPainter(self) as painter:
            if whole:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QColor(colours.border))
                painter.setBrush(QColor(colours.surface))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            else:
                painter.fillRect(event.rect(), colours.surface)
            painter.setOpacity(_STALE_OPACITY if self.stale else 1.0)
            for index, (text, font, box) in enumerate(self.lines):
                if text and (index or whole):
                    painter.setFont(font)
                    painter.setPen(colours.text if index == 1 else colours.muted)
                    painter.drawText(box, _UNCLIPPED, text)


class CardRow(QWidget):
    """Neighbours with the same basis and period say them once, in a caption that spans them."""

    def __init__(self, text_size: int = 12) -> None:
        super().__init__()
        self.views: list[CardView] = []
        self.captions: list[tuple[str, QRect]] = []
        """Each one's box starts at the cards' foot or, in a stack, ends at the head of its first card."""
        self._firsts: list[CardView] = []
        self._size, self._brief, self._stacked = text_size, False, False
        self._font, self._metrics = _font(max(round(text_size * 0.75), 11))
        self._row = row(spacing=8)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def stack(self) -> None:
        """One under another, with each caption over its cards."""
        self._stacked = True
        self._row.setDirection(QBoxLayout.Direction.TopToBottom)
        self._row.setSpacing(self._size // 2)

    def set_brief(self, brief: bool) -> None:
        self._brief = brief
        for view in self.views:
            view.set_brief(brief)
        self._lay_out()

    def show_cards(self, cards: Sequence[Card], stale: bool = False) -> None:
        before = [(view.card.title, view.card.period, view.stale) for view in self.views]
        while len(self.views) > len(cards):
            self.views[-1].hide()
            self.views.pop().deleteLater()
        while len(self.views) < len(cards):
            self.views.append(CardView(self._size))
            self._row.addWidget(self.views[-1], 1)
        for view, card in zip(self.views, cards, strict=True):
            view.set_brief(self._brief)
            view.show_card(card, stale)
        if before != [(card.title, card.period, stale) for card in cards]:  # the same cards keep their height
            self._lay_out(shrink=[each[0] for each in before] != [card.title for card in cards])

    def _caption(self, period: Period, left: int, width: int) -> tuple[str, QRect]:
        text, box = str(period), QRect(left, 3, max(width, self._size * 4), 9999)
        if self._metrics.horizontalAdvance(text) >= box.width() - 1:
            text = text.replace(f", {period.days}", f"\n{period.days}")
        box.setHeight(self._metrics.boundingRect(box, _WRAPPED, text).height())
        return text, box

    def _lay_out(self, *, shrink: bool = True) -> None:
        gap, place, self.captions, self._firsts = self._row.spacing(), 0, [], []
        pitch = (self.width() + gap) / max(len(self.views), 1)
        for period, group in groupby(() if self._brief else self.views, lambda view: view.card.period):
            views = list(group)
            if period:
                room = (0, self.width()) if self._stacked else (round(place * pitch), round(len(views) * pitch) - gap)
                self.captions.append(self._caption(period, *room))
                self._firsts.append(views[0])
            place += len(views)
        heights = [box.bottom() + 1 for _, box in self.captions]
        if self._stacked:
            for at in reversed(range(self._row.count())):
                if (item := self._row.itemAt(at)) and item.spacerItem():
                    self._row.takeAt(at)
            for view, height in zip(self._firsts, heights, strict=True):
                self._row.insertSpacing(self._row.indexOf(view), height)
        else:
            held = 0 if shrink else self._row.contentsMargins().bottom()
            self._row.setContentsMargins(0, 0, 0, max([*heights, held]))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        foot = self.height() - self._row.contentsMargins().bottom()
        for (text, box), first in zip(self.captions, self._firsts, strict=True):
            place = box.translated(0, first.y() - box.bottom() - 4 if self._stacked else foot)
            if event.region().intersects(place):
                self._paint_caption(text, place, first.stale)

    def _paint_caption(self, text: str, box: QRect, stale: bool) -> None:
        with QPainter(self) as painter:
            painter.setFont(self._font)
            painter.setOpacity(_STALE_OPACITY if stale else 1.0)
            painter.setPen(theme().muted)
            words = painter.drawText(box, _WRAPPED | Qt.AlignmentFlag.AlignHCenter, text).adjusted(-8, 0, 8, 0)
            painter.setOpacity(painter.opacity() / 2)
            if words.width() < box.width() - 32:  # a bracket shows which cards it speaks for
                for end, inner in ((box.left() + 8, words.left()), (box.right() - 8, words.right())):
                    painter.drawLine(end, box.bottom() if self._stacked else box.top(), end, box.center().y())
                    painter.drawLine(end, box.center().y(), inner, box.center().y())
