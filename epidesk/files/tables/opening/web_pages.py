"""The tables of a web page, which many systems export with the name of a spreadsheet."""

import re
from typing import Any

from lxml import etree

from epidesk.core.i18n import tr
from epidesk.files.tables import limits
from epidesk.files.tables.opening.delimited import encoding_of, not_a_table
from epidesk.files.tables.opening.spreadsheets import SheetPart

Rows = list[list[str]]
_BLOCKS = ("p", "div", "br", "caption", "table", "tr", "h1", "h2", "h3", "h4", "li", "hr", "center")
_TITLES = 10


def is_web_page(start: bytes) -> bool:
    return bool(re.match(r"\s*<[!?a-zA-Z]", start.decode(*encoding_of(start))))


def _span(cell: Any, name: str) -> int:
    text = cell.get(name, "").strip()
    return max(int(text[:7]), 1) if text.isdecimal() else 1


def _rows(table: Any) -> Rows:
    """A merged cell has its text in its first place, as in a spreadsheet."""
    rows: Rows = []
    ends: list[int] = []  # by column, the row before which it is taken
    for number, line in enumerate(table.iter("tr")):
        row: list[str] = []
        for cell in line.iter("td", "th"):
            while len(row) < len(ends) and ends[len(row)] > number:
                row.append("")
            width = _span(cell, "colspan")
            limits.check_count(len(row) + width, limits.COLUMNS, tr("columns"))
            ends[len(row) : len(row) + width] = [number + _span(cell, "rowspan")] * width
            row += [" ".join("".join(cell.itertext()).split()), *[""] * (width - 1)]
        rows.append(row)
        limits.check_count(len(rows) * len(ends), limits.CELLS, tr("cells in a sheet"))
    return rows


def _lines(text: str) -> Rows:
    return [[" ".join(line.split())] for line in text.split("\0") if line.strip()]


def tables_of(content: bytes, name: str) -> list[SheetPart]:
    """Each has the text before it as its titles. Tables that hold others, or have one column, only lay the page out."""
    text = content.decode(*encoding_of(content[:200_000]))
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    page = etree.fromstring(text.encode(), parser)
    if page is None:
        raise not_a_table()
    etree.strip_elements(page, "head", "script", "style", with_tail=False)
    for each in page.iter("br"):
        each.tail = f" {each.tail or ''}"
    tables: list[Rows] = []
    before, walk = "", etree.iterwalk(page, ("start", "end"))
    for event, element in walk:
        rows = _rows(element) if (event, element.tag) == ("start", "table") and element.find(".//table") is None else []
        if sum(sum(map(bool, row)) > 1 for row in rows) > 1:
            captions = "\0".join("".join(each.itertext()) for each in element.iter("caption"))
            tables.append(_lines(f"{before}\0{captions}")[-_TITLES:] + rows)
            before = ""
            walk.skip_subtree()
        else:
            gap = "\0" if element.tag in _BLOCKS else " " * (element.tag in ("td", "th"))
            before = before[-5000:] + gap + ((element.text if event == "start" else element.tail) or "")
    if not tables:
        raise not_a_table()
    limits.check_count(len(tables), limits.PARTS, tr("tables"))
    names = [name] if len(tables) == 1 else [f"{name} ({number})" for number in range(1, len(tables) + 1)]
    return list(map(SheetPart.of_rows, names, tables))
