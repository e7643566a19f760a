"""A sheet described as plain data: a title over a table of columns, and perhaps a chart."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Any

from epidesk.core.figure import Axis, Stroke
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.timeline import Timeline
from epidesk.files.workbook.format.constants import FIRST_ROW, SERIAL_OFFSET, Cell, letter

GENERAL, TEXT, DATE = "General", "@", "dd/mm/yyyy"
BLOCK_WIDTH = 12
_FORMATS = {
    Unit.PEOPLE: "#,##0",
    Unit.COUNT: "#,##0",
    Unit.NUMBER: "0.0000",
    Unit.SHARE: "0.0###%",
    Unit.MONEY: '"R$" #,##0.00',
    Unit.DATE: DATE,
}

Formulas = Sequence[tuple[int, str]]
"""Each template with the index of the row from which it applies. An empty one leaves plain values."""


def number_format(unit: Unit) -> str:
    return _FORMATS.get(unit, GENERAL)


def lines_taken(text: object, width: float) -> int:
    """About how many lines wrapped text takes. Excel does not work this out until a cell is edited."""
    return sum(math.ceil(len(line) / (width * 0.95)) or 1 for line in str(text).split("\n"))


def cell(value: float, unit: Unit = Unit.NUMBER) -> Cell:
    if not math.isfinite(value):
        return None
    return float(value) - SERIAL_OFFSET if unit is Unit.DATE else float(value)


def cells(values: Array, unit: Unit = Unit.NUMBER) -> list[Cell]:
    shifted = values - SERIAL_OFFSET if unit is Unit.DATE else values
    return [value if math.isfinite(value) else None for value in shifted.tolist()]


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Cell]
    """Where there is a formula, its stored value."""
    format: str | Sequence[str] = GENERAL
    """One for all rows, or one for each."""
    _: KW_ONLY
    key: str = ""
    """What the reader knows it by. It is in a hidden row, and only columns that are read have one."""
    editable: bool = False
    idle: int = 0
    """This many first rows of an editable column have no effect, so they do not look like input."""
    formulas: Formulas = ()
    overridable: bool = False
    """A number may be typed over its formulas, so they look like input too."""
    group: str = ""
    width: float = 14
    wrap: bool = False
    hidden: bool = False
    allowed: Sequence[tuple[float, float] | None] | tuple[float, float] | None = None
    """The range that a spreadsheet lets the user type: one for all rows, or a list with one for each."""

    def stretches(self) -> Iterator[tuple[int, int, str]]:
        """The first index, the index after the last, and the template of each stretch of rows."""
        pieces = [(0, ""), *self.formulas, (len(self.values), "")]
        for at, (start, template) in enumerate(pieces[:-1]):
            if start < (end := min(later for later, _ in pieces[at + 1 :])):
                yield start, end, template


@dataclass(frozen=True, eq=False)
class Block:
    """Millions of editable numbers, to the right of a page's columns. The workbook keeps no second copy of them."""

    days: Sequence[date]
    """The heading of each column."""
    values: Array
    """`[row, day]`. NaN is an empty cell."""
    format: str = GENERAL


@dataclass(frozen=True)
class Trace:
    """One series of a chart: two columns of a page, by their letters."""

    page: str
    x: str
    y: str
    rows: int
    label: str
    colour: str
    """Empty for a bar that only takes up room."""
    stroke: Stroke = Stroke.SOLID
    _: KW_ONLY
    width: float = 2.0
    secondary: bool = False
    errors: tuple[str, str] | None = None
    """The columns of how far a bar's interval reaches below and above it."""


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    traces: tuple[Trace, ...]
    _: KW_ONLY
    secondary: Axis | None = None
    bars: bool = False
    log: bool = False
    days: int = 0
    """The length of a calendar axis."""


@dataclass(frozen=True)
class Paragraph:
    """Text in merged cells, under a page's table. Rows count from 1, and columns from 0."""

    text: str
    rows: range
    columns: range
    role: str
    """One of the writer's styles."""
    link: str = ""
    """The cell that a click on it leads to."""


class Panel:
    """Paragraphs one under another, across some of the table's columns."""

    def __init__(self, widths: Sequence[float], columns: range, row: int) -> None:
        self._width, self._columns = sum(widths[columns.start - 1 : columns.stop - 1]), columns
        self.row = row
        self.paragraphs: list[Paragraph] = []

    def add(self, text: str, role: str = "plain", link: str = "") -> None:
        if text:
            rows = range(self.row, self.row + lines_taken(text, self._width * 1.1))
            self.paragraphs.append(Paragraph(text, rows, self._columns, role, link))
            self.row = rows.stop


@dataclass(frozen=True)
class Inset:
    """A chart over these cells, under a page's table."""

    plot: Plot
    rows: range
    columns: range


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    columns: dict[str, Column] = field(default_factory=dict)
    _: KW_ONLY
    note: str = ""
    plot: Plot | None = None
    block: Block | None = None
    paragraphs: Sequence[Paragraph] = ()
    inset: Inset | None = None
    hidden: bool = False
    """It is bookkeeping, which a reader of the workbook need not meet."""
    compact: bool = False
    """Each column's formula is stored once, as Excel stores one that was filled down."""
    advice: str = ""
    """What can be changed here, for the summary sheet."""
    names: dict[str, str] = field(default_factory=dict)
    """The workbook's defined names that point at this page, each with its cell."""
    warning: str = ""
    """A formula for the note's cell, which gives `alarm` instead when the numbers are impossible."""
    alarm: str = ""

    @property
    def last_row(self) -> int:
        table = (FIRST_ROW + len(column.values) for column in self.columns.values())
        under = (each.rows.stop for each in (*self.paragraphs, self.inset) if each)
        return max([FIRST_ROW, *table, *under]) - 1


def lettered(columns: Iterable[Column], first: int = 1) -> dict[str, Column]:
    """Side by side, by default from column B."""
    return {letter(index): column for index, column in enumerate(columns, first)}


def entry(heading: str, key: str, values: Sequence[Cell], format: str | Sequence[str] = GENERAL, **more: Any) -> Column:
    """Yellow cells, which are read back by their `key`."""
    return Column(heading, values, format, key=key, editable=True, **more)


def address(column: str, index: int) -> str:
    """Of a table's cell. `index` counts its rows from 0."""
    return f"{column}{FIRST_ROW + index}"


def absolute(column: str, index: int) -> str:
    return f"${column}${FIRST_ROW + index}"


def day_column(timeline: Timeline, *, read: bool = False) -> Column:
    heading, key = timeline.heading, "date" if timeline.dated else "day"
    return Column(heading, cells(timeline.x, timeline.unit), number_format(timeline.unit), key=key * read, width=12)
