"""A 16:9 PowerPoint file, and the kinds of slide that it can have. Lengths are in inches."""

import io
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.lang import MSO_LANGUAGE_ID
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Inches, Pt
from PySide6.QtCore import QSize
from PySide6.QtGui import QFontMetricsF

from epidesk.charts import LIGHT, Style, ranges
from epidesk.charts.tables import TableLayout, even_parts, numeric_columns, split_columns
from epidesk.charts.theme import text_height
from epidesk.core.figure import Figure, Table
from epidesk.core.formats import format_value
from epidesk.core.i18n import PORTUGUESE, language
from epidesk.reports.pictures import NOT_IN_XML, UNITS_PER_INCH, PrintStyle, png_of
from epidesk.reports.slides.excel_chart import can_chart
from epidesk.reports.slides.native_chart import add_chart
from epidesk.study.summary import Card
from epidesk.views.scene import Scene

_WIDTH, _HEIGHT, _MARGIN = 40 / 3, 7.5, 0.6
_INNER = _WIDTH - 2 * _MARGIN
_TOP, _BOTTOM = 1.3, 7.15
_COVER, _BULLETS, _TITLE_ONLY = 0, 1, 5
"""Layouts in python-pptx's template."""
_TITLE, _COVER_TITLE, _FOOTNOTE = 0.95, 1.8, 0.6
"""The heights past which their type gets smaller."""
_SMALLEST_POINTS = 9
_MOST_COLUMNS = 9
_MOST_BARS_UNDER_CARDS = 14


def _box(left: float, top: float, width: float, height: float) -> tuple[int, int, int, int]:
    return Inches(left), Inches(top), Inches(width), Inches(height)


def _place(shape: Any, top: float, height: float) -> None:
    shape.left, shape.top, shape.width, shape.height = _box(_MARGIN, top, _INNER, height)


def _colour(name: str) -> Any:
    return RGBColor.from_string(name[1:])  # type: ignore[no-untyped-call]


def _write(frame: Any, text: str, points: float = 0, colour: str = "", *, bold: bool = False) -> list[Any]:
    """Add a paragraph for each line, in the interface language so that the spell checker accepts it."""
    paragraphs = []
    for line in NOT_IN_XML.sub(" ", text).splitlines() or [""]:
        paragraph = frame.add_paragraph() if frame.paragraphs[-1].runs else frame.paragraphs[-1]
        run = paragraph.add_run()
        run.text = line
        portuguese = language() == PORTUGUESE
        run.font.language_id = MSO_LANGUAGE_ID.BRAZILIAN_PORTUGUESE if portuguese else MSO_LANGUAGE_ID.ENGLISH_UK
        run.font.size, run.font.bold = Pt(points) if points else None, bold or None
        if colour:
            run.font.color.rgb = _colour(colour)
        paragraph.alignment = PP_ALIGN.LEFT
        paragraphs.append(paragraph)
    return paragraphs


def _runs_that_fit(heights: Sequence[float], room: float) -> Iterator[range]:
    """The fewest slides, about equally full, that hold every item."""
    for most in range(max(len(heights), 1), 0, -1):
        parts = even_parts(len(heights), most)
        if most == 1 or all(sum(heights[part.start : part.stop]) <= room for part in parts):
            yield from parts
            return


def _height(text: str, points: float, width: float = _INNER, *, bold: bool = False) -> float:
    """Of wrapped text in a box. It is measured in this system's font, which is no narrower than a slide's."""
    metrics = QFontMetricsF(PrintStyle(text=points * 10).font(bold=bold))
    lines = round(text_height(metrics, text, (width - 0.2) * 720) / metrics.lineSpacing())
    return lines * points * 1.2 / 72


def _size(text: str, largest: int, width: float, height: float, *, bold: bool = False) -> int:
    """The largest type, in points, in which the text fits."""
    sizes = range(largest, _SMALLEST_POINTS, -1)
    return next((each for each in sizes if _height(text, each, width, bold=bold) <= height), _SMALLEST_POINTS)


def _footnote_height(text: str) -> float:
    return 0.1 + _height(text, _size(text, 12, _INNER, _FOOTNOTE)) if text else 0.0


def _line_size(text: str, largest: int, width: float, *, bold: bool = False) -> int:
    """A text wraps only once it is as small as can be read."""
    return _size(text, largest, width, largest * 1.2 / 72, bold=bold)


def _card_lines(card: Card, width: float, *, remarks: bool) -> list[tuple[str, int, bool]]:
    """Each text, its size, and whether it is the figure."""
    lines = [(card.title, 13, False), (card.value, 24, True), (card.third_line, 12, False)]
    lines += [(card.remarks, 10, False)] * remarks
    return [(text or " ", _line_size(text, points, width, bold=main), main) for text, points, main in lines]


class Slides:
    def __init__(self, title: str) -> None:
        self._file: Any = Presentation()
        self._widen_template()
        about = self._file.core_properties
        about.title = NOT_IN_XML.sub(" ", title)[:255]
        about.author = about.last_modified_by = about.comments = ""
        about.created = about.modified = datetime.now(UTC).replace(tzinfo=None)

    def _widen_template(self) -> None:
        """The style goes in the master, so that slides added in PowerPoint match."""
        file, master = self._file, self._file.slide_master
        stretch = Inches(_WIDTH) / file.slide_width
        file.slide_width, file.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
        file.element.sldSz.attrib.pop("type", None)
        for page in (master, *master.slide_layouts):
            for path, name in ((".//p:sp//a:off", "x"), (".//p:sp//a:xfrm/a:ext", "cx")):
                for element in page.element.xpath(path):
                    element.set(name, str(round(int(element.get(name)) * stretch)))
        _place(master.placeholders[0], 0.3, _TITLE)
        _place(master.placeholders[1], _TOP, _BOTTOM - _TOP - 0.2)
        (title,) = master.element.xpath(".//p:titleStyle/a:lvl1pPr")
        title.set("algn", "l")
        for style in master.element.xpath(".//p:titleStyle/a:lvl1pPr/a:defRPr"):
            style.attrib.update({"sz": "2800", "b": "1"})
        master.placeholders[4].top, master.placeholders[4].height = Inches(_HEIGHT - 0.35), Inches(0.3)
        cover = master.slide_layouts[_COVER].placeholders
        _place(cover[0], 1.4, _COVER_TITLE)
        _place(cover[1], 3.6, 3.0)

    def _slide(self, layout: int, title: str, notes: str) -> Any:
        slide = self._file.slides.add_slide(self._file.slide_layouts[layout])
        largest, room = (40, _COVER_TITLE) if layout == _COVER else (28, _TITLE)
        points = _size(title, largest, _INNER, room, bold=True)
        _write(slide.shapes.title.text_frame, title, 0 if points == 28 else points, LIGHT.text)  # the master's own
        if layout != _COVER:
            self._number(slide)
        if notes:
            _write(slide.notes_slide.notes_text_frame, notes)
        return slide

    @staticmethod
    def _number(slide: Any) -> None:
        """The layout's own slide-number field, which python-pptx does not copy to a new slide."""
        for placeholder in slide.slide_layout.placeholders:
            if placeholder.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
                slide.shapes.element.append(deepcopy(placeholder.element))

    def _text_box(self, slide: Any, top: float, height: float) -> Any:
        frame = slide.shapes.add_textbox(*_box(_MARGIN, top, _INNER, height)).text_frame
        frame.word_wrap = True
        return frame

    def _footnote(self, slide: Any, text: str) -> float:
        """Returns the height that it takes from the foot of the slide."""
        if height := _footnote_height(text):
            frame = self._text_box(slide, _BOTTOM - height + 0.1, height)
            _write(frame, text, _size(text, 12, _INNER, _FOOTNOTE), LIGHT.muted)
        return height

    def _panel(self, slide: Any, box: tuple[int, int, int, int], colour: str) -> Any:
        shape = slide.shapes.add_textbox(*box)
        shape.fill.solid()
        shape.fill.fore_color.rgb = _colour(colour)
        shape.text_frame.word_wrap, shape.text_frame.auto_size = True, MSO_AUTO_SIZE.NONE
        return shape.text_frame

    def cover(self, title: str, finding: str, byline: str, warnings: Sequence[str] = ()) -> None:
        slide = self._slide(_COVER, title, finding)
        slide.shapes.title.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
        self._panel(slide, _box(0, 0, _WIDTH, 0.35), LIGHT.accent)
        frame = slide.placeholders[1].text_frame
        _write(frame, finding, _size(finding, 24, _INNER, 2.2), LIGHT.text)
        _write(frame, byline, 14, LIGHT.muted)[0].space_before = Pt(28)
        self._footnote(slide, " ".join(warnings))

    def _cards(self, slide: Any, cards: Sequence[Card]) -> float:
        """Neighbours with the same basis and period stand on a strip that says it. Returns the height of it all."""
        gap, left, foot = 0.15, _MARGIN + 0.1, 0.0
        width = (_INNER - 0.2 + gap) / len(cards) - gap
        texts = [_card_lines(card, width, remarks=any(each.remarks for each in cards)) for card in cards]
        height = 0.15 + max(sum(_height(text, size, width, bold=main) for text, size, main in each) for each in texts)
        for index, lines in enumerate(texts):
            frame = self._panel(slide, _box(left + index * (width + gap), _TOP, width, height), LIGHT.window)
            frame.vertical_anchor = MSO_ANCHOR.BOTTOM  # the figures line up, though a title wraps
            for text, size, main in lines:
                _write(frame, text, size, LIGHT.text if main else LIGHT.muted, bold=main)
        for period, group in groupby(cards, lambda card: card.period):
            span = len(list(group)) * (width + gap) - gap
            if period:
                size = _line_size(str(period), 12, span)
                foot = max(foot, tall := 0.1 + _height(str(period), size, span))
                frame = self._panel(slide, _box(left, _TOP + height + 0.03, span, tall), LIGHT.window)
                _write(frame, str(period), size, LIGHT.muted)[0].alignment = PP_ALIGN.CENTER
            left += span + gap
        return height + foot

    def scene(self, scene: Scene, notes: str) -> None:
        figure = scene.content
        if isinstance(figure, Table):
            note = " ".join(filter(None, (figure.note, *scene.warnings)))
            self.table(replace(figure, note=note), scene.caption, notes)
            return
        slide, top = self._slide(_TITLE_ONLY, scene.caption, notes), _TOP
        bars = len(ranges.bar_rows(figure)) if isinstance(figure, Figure) else 0
        if scene.cards and bars <= _MOST_BARS_UNDER_CARDS:
            top += self._cards(slide, scene.cards) + 0.05
        bottom = _BOTTOM - self._footnote(slide, " ".join(scene.warnings))
        if isinstance(figure, Figure) and can_chart(figure):
            # A chart of bars cannot hold a reference line, so its value is given in words.
            rules = (
                f"{rule.label}: {format_value(rule.value, figure.x.unit)}." for rule in figure.rules if figure.bars
            )
            if heading := " ".join([scene.subtitle, *rules]).strip():
                height = 0.12 + _height(heading, 14)
                _write(self._text_box(slide, top, height), heading, 14, LIGHT.muted)
                top += height
            shape = add_chart(slide, _box(_MARGIN, top, _INNER, bottom - top + 0.1), figure, scene.step)
        else:
            titled = figure.title if figure.title != scene.caption else ""  # the slide has the caption already
            picture = png_of(
                replace(scene, content=replace(figure, title=titled)),
                QSize(round(_INNER * UNITS_PER_INCH), round((bottom - top) * UNITS_PER_INCH)),
            )
            shape = slide.shapes.add_picture(io.BytesIO(picture), *_box(_MARGIN, top, _INNER, bottom - top))
        shape.element.xpath(".//p:cNvPr")[0].set("descr", NOT_IN_XML.sub(" ", figure.title))

    def table(self, table: Table, title: str, notes: str = "") -> None:
        """On as many slides as it takes."""
        for part in split_columns(table, _MOST_COLUMNS):
            room = _BOTTOM - _TOP - _footnote_height(part.note)
            for points in (20, 18, 16, 14):
                layout = TableLayout(part, (_INNER - 0.2) * UNITS_PER_INCH, Style(text=points * UNITS_PER_INCH / 72))
                heading, *heights = (each / UNITS_PER_INCH for each in layout.heights)
                if layout.fits and heading + sum(heights) <= room:
                    break
            for rows in _runs_that_fit(heights, room - heading):
                slide = self._slide(_TITLE_ONLY, title, notes)
                self._grid(slide, layout, [0, *(row + 1 for row in rows)], numeric_columns(part), points)
                self._footnote(slide, part.note)

    def _grid(self, slide: Any, layout: TableLayout, lines: list[int], numeric: list[bool], points: float) -> None:
        grid = slide.shapes.add_table(len(lines), len(numeric), *_box(_MARGIN + 0.1, _TOP, _INNER - 0.2, 1)).table
        for column, width in zip(grid.columns, layout.widths, strict=True):
            column.width = Inches(width / UNITS_PER_INCH)
        for index, (row, line) in enumerate(zip(grid.rows, lines, strict=True)):
            row.height = Inches(layout.heights[line] / UNITS_PER_INCH)
            for cell, text, right in zip(row.cells, layout.lines[line], numeric, strict=True):
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                cell.fill.solid()
                cell.fill.fore_color.rgb = _colour((LIGHT.window, LIGHT.surface)[index % 2] if line else LIGHT.accent)
                for paragraph in _write(cell.text_frame, text, points):
                    paragraph.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT

    def bullets(self, title: str, lines: Sequence[str]) -> None:
        room = _BOTTOM - _TOP - 0.2
        for points in (22, 20, 18, 16):
            heights = [_height(line, points, _INNER - 0.4) + 0.6 * points / 72 for line in lines]
            if sum(heights) <= room:
                break
        for part in _runs_that_fit(heights, room):
            frame = self._slide(_BULLETS, title, "").placeholders[1].text_frame
            for paragraph in _write(frame, "\n".join(lines[part.start : part.stop]), points, LIGHT.text):
                paragraph.space_before = Pt(points * 0.6)

    def save(self) -> bytes:
        file = io.BytesIO()
        self._file.save(file)
        return file.getvalue()
