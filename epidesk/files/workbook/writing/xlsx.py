"""Turning pages into the bytes of an .xlsx file."""

import io
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import xlsxwriter

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import PORTUGUESE, speaking, tr
from epidesk.core.progress import Progress
from epidesk.files.workbook.format import constants, snapshot
from epidesk.files.workbook.format.constants import (
    FIRST_ROW,
    GROUP_ROW,
    HEADING_ROW,
    KEY_ROW,
    NOTE_ROW,
    TITLE_ROW,
    column_index,
)
from epidesk.files.workbook.format.formulas import renderer
from epidesk.files.workbook.format.page import (
    BLOCK_WIDTH,
    DATE,
    GENERAL,
    TEXT,
    Block,
    Column,
    Page,
    Paragraph,
    lines_taken,
)
from epidesk.files.workbook.format.sameness import storable
from epidesk.files.workbook.kinds.registry import study_pages
from epidesk.files.workbook.writing import charts
from epidesk.files.workbook.writing.fast_sheet import FastSheet
from epidesk.files.workbook.writing.printing import set_printing
from epidesk.study.study import Study

_NAVY, _YELLOW = "#1F3A56", "#FFF8DC"
_HEADING = {"bold": True, "align": "center", "valign": "vcenter", "border": 1, "border_color": "white"}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 13, "font_color": _NAVY},
    "note": {"font_color": "#56616C"},
    "group": {**_HEADING, "font_color": _NAVY, "bg_color": "#DCE6F0"},
    "heading": {**_HEADING, "font_color": "white", "bg_color": _NAVY, "text_wrap": True},
    "input": {"font_color": "#0B3FBF", "bg_color": _YELLOW, "border": 1, "border_color": "#E6DDB8"},
    "subtitle": {"bold": True, "font_color": _NAVY, "bg_color": "#DCE6F0"},
    "warning": {"font_color": "#7A4A00", "bg_color": "#FDEBD3"},
    "link": {"bold": True, "underline": 1, "font_color": "#0B3FBF"},
    "idle": {"font_color": "#8A939C"},
}
_LINE = 15
_TALLEST_ROW = 409
_MOST_COLUMNS = 16_384
_ROW_PIXELS = 20
_CHART_WIDTH = 175
"""In characters of running text."""


def _header(page: Page) -> dict[tuple[int, int], str]:
    """The text above and under the table, by row and column."""
    left = 0 if page.plot else 1
    texts = {(TITLE_ROW, left): page.title, (NOTE_ROW, left): page.note}
    texts |= {(each.rows.start, each.columns.start): each.text for each in page.paragraphs}
    previous = None
    for index, column in sorted((column_index(at), column) for at, column in page.columns.items()):
        texts[KEY_ROW, index], texts[HEADING_ROW, index] = column.key, column.heading
        if previous != (index - 1, column.group):
            texts[GROUP_ROW, index] = column.group
        previous = index, column.group
    return {place: storable(text) for place, text in texts.items() if text}


def _pixels(width: float) -> int:
    return round(width * 7 + 5)


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self.style = cache(self._style)

    def _style(self, name: str, number_format: str = GENERAL, wrap: bool = False, top: bool = False) -> Any:
        options = {"num_format": number_format, "text_wrap": wrap, "valign": "top" if top else "bottom"}
        words = {"align": "left", "indent": 1} if wrap or number_format == TEXT else {}
        return self._book.add_format(options | words | _STYLES[name])

    def _column(self, sheet: Any, index: int, column: Column, tall: bool, compact: bool) -> None:
        values, shared = column.values, isinstance(column.format, str)
        for start, end, template in column.stretches():
            formula, style = renderer(template), None
            sheet.reach(FIRST_ROW - 1 + start, index)
            sheet.reach(FIRST_ROW - 2 + end, index)
            if compact and template and end - start > 1 and "!" not in template:
                style = self.style("plain", column.format)
                sheet.put_filled(FIRST_ROW - 1 + start, index, formula(FIRST_ROW + start), style, values[start:end])
                continue
            for at in range(start, end):
                if style is None or not shared or at == column.idle:
                    fixed = not column.editable or (template and not column.overridable)
                    role = "plain" if fixed else "idle" if at < column.idle else "input"
                    style = self.style(role, column.format if shared else column.format[at], column.wrap, tall)
                value, row = values[at], FIRST_ROW + at
                if template:
                    sheet.put_formula(row - 1, index, formula(row), style, "#N/A" if value is None else value)
                elif isinstance(value, float):
                    sheet.put_number(row - 1, index, value, style)
                elif value and (text := storable(value)):
                    sheet.write_string(row - 1, index, text, self.style(role, TEXT, column.wrap, tall))
                elif column.editable:
                    sheet.write_blank(row - 1, index, None, style)

    def _block(self, sheet: Any, first: int, block: Block) -> None:
        if not block.days:
            return
        last, style = first + len(block.days) - 1, self.style("input", block.format)
        sheet.set_column(first, last, BLOCK_WIDTH)
        sheet.reach(FIRST_ROW - 2 + len(block.values), last)
        for index, day in enumerate(block.days, first):
            sheet.put_number(HEADING_ROW - 1, index, constants.serial(day), self.style("heading", DATE))
        for row, values in enumerate(block.values, FIRST_ROW - 1):
            sheet.put_numbers(row, first, values, style)

    def _validate(self, sheet: Any, index: int, column: Column) -> None:
        if isinstance(column.allowed, list):
            ranges = [(at, at, limits) for at, limits in enumerate(column.allowed)]
        else:
            ranges = [(0, len(column.values) - 1, column.allowed)] if column.allowed and column.values else []
        for first, last, (low, high) in ranges:
            rule = {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
            message = {"error_message": tr("This cell takes a number within the range that the model allows.")}
            sheet.data_validation(FIRST_ROW - 1 + first, index, FIRST_ROW - 1 + last, index, rule | message)

    def _head(self, sheet: Any, page: Page, header: dict[tuple[int, int], str]) -> None:
        columns = sorted((column_index(at), column) for at, column in page.columns.items())
        for (_, group), members in groupby(enumerate(columns), lambda each: (each[1][0] - each[0], each[1][1].group)):
            indices = [index for _, (index, _) in members]
            if group and len(indices) > 1:
                sheet.merge_range(GROUP_ROW - 1, indices[0], GROUP_ROW - 1, indices[-1], "", self.style("group"))
        roles = {KEY_ROW: "plain", TITLE_ROW: "title", NOTE_ROW: "note", GROUP_ROW: "group", HEADING_ROW: "heading"}
        styles = {row: self.style(role) for row, role in roles.items()}
        if page.plot and (lines := lines_taken(page.note, _CHART_WIDTH)) > 1:
            styles[NOTE_ROW] = self.style("note", GENERAL, True, True)
            sheet.set_row(NOTE_ROW - 1, min(_LINE * lines + 2, _TALLEST_ROW))
        for (row, index), text in header.items():
            if row in styles:
                sheet.write_string(row - 1, index, text, styles[row])
        if page.warning:
            left = 0 if page.plot else 1
            sheet.write_formula(NOTE_ROW - 1, left, page.warning, styles[NOTE_ROW], page.note)
            alarm = self._book.add_format({"bold": True, "font_color": "#B3261E"})
            rule = {"type": "cell", "criteria": "==", "value": f'"{page.alarm}"', "format": alarm}
            sheet.conditional_format(NOTE_ROW - 1, left, NOTE_ROW - 1, left, rule)
        sheet.set_row(KEY_ROW - 1, options={"hidden": True})
        sheet.set_row(TITLE_ROW - 1, 22)
        if columns and not page.plot:
            sheet.set_row(GROUP_ROW - 1, _LINE + 2 if any(column.group for _, column in columns) else 5)
        if columns:
            lines = max(lines_taken(column.heading, column.width - 2) for _, column in columns)
            sheet.set_row(HEADING_ROW - 1, _LINE * lines + 6)

    def _frame(self, sheet: Any, page: Page) -> None:
        """Widths, frozen headings, the chart and how it prints."""
        columns, chart_rows = {column_index(at): column for at, column in page.columns.items()}, 0
        for index in range(max(columns, default=0) + 1):
            column = columns.get(index)
            sheet.set_column(index, index, column.width if column else 2, None, {"hidden": column and column.hidden})
        if page.plot or page.paragraphs or not page.columns:
            sheet.hide_gridlines(2)
        if page.plot:
            chart = charts.make_chart(self._book, page.plot)
            sheet.set_column_pixels(0, 0, chart.width + 20)
            sheet.insert_chart(NOTE_ROW, 0, chart, {"x_offset": 8, "description": storable(page.plot.title)})
            sheet.set_tab_color(_NAVY)
            chart_rows = chart.height // _ROW_PIXELS + 1
        elif page.columns and not page.paragraphs:
            sheet.freeze_panes(HEADING_ROW, 2 if page.columns["B"].width < 20 or page.block else 0)
        if page.inset:
            plot, rows, covered = page.inset.plot, page.inset.rows, page.inset.columns
            chart, width = charts.make_chart(self._book, plot), sum(_pixels(columns[at].width) for at in covered)
            chart.set_size({"width": width - 12, "height": len(rows) * _ROW_PIXELS})
            sheet.insert_chart(rows.start - 1, covered.start, chart, {"description": storable(plot.title)})
        set_printing(sheet, page, chart_rows)

    def _paragraph(self, sheet: Any, paragraph: Paragraph) -> None:
        rows, columns, style = paragraph.rows, paragraph.columns, self.style(paragraph.role, GENERAL, True, True)
        if len(rows) * len(columns) > 1:
            sheet.merge_range(rows[0] - 1, columns[0], rows[-1] - 1, columns[-1], "", style)
        if paragraph.link:
            sheet.write_url(rows[0] - 1, columns[0], f"internal:{paragraph.link}", style)
        sheet.write_string(rows[0] - 1, columns[0], storable(paragraph.text), style)

    def page(self, page: Page, header: dict[tuple[int, int], str]) -> None:
        sheet = self._book.add_worksheet(page.name, FastSheet)
        self._frame(sheet, page)
        self._head(sheet, page, header)
        wrapped = [column for column in page.columns.values() if column.wrap]
        for at, column in page.columns.items():
            self._column(sheet, column_index(at), column, bool(wrapped), page.compact)
            self._validate(sheet, column_index(at), column)
        for index, row in enumerate(zip(*(column.values for column in wrapped), strict=True)):
            lines = max(lines_taken(value, column.width) for value, column in zip(row, wrapped, strict=True))
            sheet.set_row(FIRST_ROW - 1 + index, min(_LINE * lines + 2, _TALLEST_ROW))
        if page.block:
            self._block(sheet, max(map(column_index, page.columns)) + 1, page.block)
        for paragraph in page.paragraphs:
            self._paragraph(sheet, paragraph)
        if page.name == constants.SUMMARY:
            sheet.activate()
            sheet.set_tab_color("#E69F00")
        if page.hidden:
            sheet.hide()
        for name, cell in page.names.items():
            self._book.define_name(name, f"='{page.name}'!{cell}")

    def copy(self, chunks: Sequence[str]) -> None:
        sheet = self._book.add_worksheet(constants.COPY)
        sheet.hide()
        self._book.define_name(constants.COPY_NAME, f"='{constants.COPY}'!$A$1")
        sheet.write_string(0, 0, tr("EpiDesk uses this sheet to tell what changed since it saved the file."))
        for row, chunk in enumerate(chunks, 1):
            sheet.write_string(row, 0, chunk)


def _fits(page: Page) -> bool:
    """What the reader would refuse must not be written."""
    rows = FIRST_ROW + max((len(column.values) for column in page.columns.values()), default=0)
    columns = max(map(column_index, page.columns), default=0) + 1 + (len(page.block.days) if page.block else 0)
    return rows <= constants.MAX_ROWS and columns <= _MOST_COLUMNS and rows * columns <= constants.MAX_CELLS


def workbook_bytes(study: Study, progress: Progress, *, results: bool = True) -> bytes:
    """`results` is as in `study_pages`."""
    out = io.BytesIO()
    pages = study_pages(study, lambda fraction: progress(fraction * 0.3), results=results)
    if large := next((page for page in pages if not _fits(page)), None):
        raise EpiDeskError(
            tr("The study is too large for a workbook: see the sheet “{sheet}”. Remove some scenarios or days.").format(
                sheet=large.name
            )
        )
    with speaking(PORTUGUESE):
        book = xlsxwriter.Workbook(out, {"in_memory": True})
        book.set_properties({"title": storable(study.title)[:250]})
        book.set_tab_ratio(90)
        writer, headers = _Writer(book), [*map(_header, pages)]
        for done, (page, header) in enumerate(zip(pages, headers, strict=True)):
            progress(0.3 + 0.4 * done / len(pages))
            writer.page(page, header)
        writer.copy(snapshot.pack(pages, headers))
    progress(0.7)
    book.close()
    progress(1.0)
    return out.getvalue()
