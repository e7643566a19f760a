"""A sheet's cells, read as numbers, dates and text, with errors that name the sheet, the cell and the cause."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import TypeVar

from epidesk.core.cells import NumberReader
from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number, parse_date
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS
from epidesk.core.text import fold
from epidesk.core.units import Unit
from epidesk.engine.parameter import EARLIEST, LATEST, Parameter
from epidesk.engine.quantities import Input
from epidesk.files.workbook.cells.sheet_xml import Marks, Place
from epidesk.files.workbook.format.constants import NO, SERIAL_OFFSET, YES, Cell, letter

T = TypeVar("T")
_NAMED_CELLS = 4
_DASHES = ("", "-", "–", "—")
_FLAGS = dict.fromkeys((NO, "", "0", "n", "no", "false", "falso"), False) | dict.fromkeys(
    (YES, "1", "s", "x", "yes", "true", "verdadeiro"), True
)
_CALENDAR = range(int(EARLIEST) - 300, int(LATEST) + 300)
"""A timeline may begin a little before the earliest date that a user can set."""


def listed(places: Collection[Place]) -> str:
    """The first few cells' addresses, and how many more there are."""
    names = ", ".join(f"{letter(column)}{row}" for row, column in sorted(places)[:_NAMED_CELLS])
    more = len(places) - _NAMED_CELLS
    return tr("{names} and {count} more").format(names=names, count=format_number(more)) if more > 0 else names


def _plain(value: object) -> Cell:
    if isinstance(value, datetime):
        return (value - datetime.fromordinal(SERIAL_OFFSET)) / timedelta(1)
    if isinstance(value, date):
        return float(value.toordinal() - SERIAL_OFFSET)
    if isinstance(value, time):
        return (datetime.combine(date.min, value) - datetime.min) / timedelta(1)
    if isinstance(value, timedelta):
        return value / timedelta(1)
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else str(value)
    return None if value in ("", None) else str(value)


class Grid:
    def __init__(self, name: str, rows: Sequence[Sequence[object]], marks: Marks | None = None) -> None:
        self.name, self.marks = name, marks or Marks()
        self.height, self.width = len(rows), max(map(len, rows), default=0)
        self.cells: dict[Place, Cell] = {}
        """Those that are not empty."""
        self.dated: set[Place] = set()
        """Those that are formatted as dates."""
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values):
                if type(value) is float and value - value == 0:
                    self.cells[row, column] = value
                elif value != "" and value is not None:
                    self.cells[row, column] = _plain(value)
                    if isinstance(value, date):
                        self.dated.add((row, column))
        self.height = max([self.height, *(row for row, _ in (*self.marks.errors, *self.marks.uncalculated))])
        self.understood: set[Place] = set()
        """The cells whose content the study takes."""
        self.links: set[Place] = set()
        """Cells whose formulas only show a cell of another sheet, which is read there."""
        self.typed_over: set[Place] = set()
        """Inputs that were formulas, and whose numbers the study takes."""
        self._origins: dict[Place, str] = {}
        self._readers: dict[int, NumberReader] = {}

    def stand_in(self, place: Place, value: float, origin: str) -> None:
        """Read a value from elsewhere in this cell's stead. Messages then name `origin`."""
        self.cells[place], self._origins[place] = value, origin
        self.marks.errors.pop(place, None)
        self.marks.uncalculated.discard(place)

    def error(self, cause: str, place: Place | None = None) -> EpiDeskError:
        return EpiDeskError(f"{self.where(place)}: {cause}")

    def where(self, place: Place | None = None) -> str:
        if place is None:
            return tr("Sheet “{sheet}”").format(sheet=self.name)
        if place in self._origins:
            return self._origins[place]
        return tr("Sheet “{sheet}”, cell {cell}").format(sheet=self.name, cell=f"{letter(place[1])}{place[0]}")

    def filled(self, place: Place) -> bool:
        value = self.cells.get(place)
        if isinstance(value, str):
            return bool(value.strip())
        return value is not None or place in self.marks.errors or place in self.marks.uncalculated

    def meant_as_day(self, place: Place) -> bool:
        """Whether a filled cell in a column of days is a day, even a mistyped one, rather than a remark."""
        cell = self.cells.get(place)
        return not isinstance(cell, str) or sum(map(str.isdigit, cell)) * 2 >= len(cell.strip())

    def parse(self, text: str, column: int, unit: Unit) -> float:
        """The numbers typed as text in one column share a decimal mark."""
        if column not in self._readers:
            texts = (value for (_, at), value in self.cells.items() if at == column and isinstance(value, str))
            self._readers[column] = NumberReader(each.strip() for each in texts)
        return self._readers[column].read(text.strip(), unit)


@dataclass
class Row:
    """One row of a table. `saved` has, by key, the exact value of each cell that is still as it was saved."""

    grid: Grid
    line: int
    columns: Mapping[str, int]
    saved: Mapping[str, Cell] = field(default_factory=dict)
    index: int | None = None
    """Which of the saved rows it is."""

    def place(self, key: str) -> Place:
        if key not in self.columns:
            raise self.grid.error(tr("the column with the key “{key}” is missing.").format(key=key))
        return self.line, self.columns[key]

    def error(self, key: str, cause: str) -> EpiDeskError:
        return self.grid.error(cause, self.place(key))

    def touched(self, key: str) -> bool:
        return key not in self.saved

    def cell(self, key: str) -> Cell:
        place, marks = self.place(key), self.grid.marks
        self.grid.understood.add(place)
        if key in self.saved:
            return self.saved[key]
        if place in marks.errors:
            raise self.error(key, tr("it holds the error {error}. Correct it.").format(error=marks.errors[place]))
        if place in marks.uncalculated:
            raise self.error(
                key, tr("its formula has no stored value. Open the file in Excel or LibreOffice, and save it.")
            )
        return self.grid.cells.get(place)

    def blank(self, key: str) -> bool:
        value = self.cell(key)
        return value is None or (isinstance(value, str) and self.touched(key) and value.strip() in _DASHES)

    def text(self, key: str) -> str:
        value = self.cell(key)
        return f"{value:.15g}" if isinstance(value, float) else value or ""

    def located(self, key: str, work: Callable[[], T]) -> T:
        try:
            return work()
        except EpiDeskError as error:
            raise self.error(key, str(error)) from None

    def number(self, key: str, unit: Unit = Unit.NUMBER) -> float:
        value, place = self.cell(key), self.place(key)
        if isinstance(value, float):
            return value
        if value is None or not value.strip():
            raise self.error(key, tr("it is empty, and needs a number."))
        return self.located(key, lambda: self.grid.parse(value, place[1], unit))

    def whole(self, key: str, low: float = -1e15, high: float = 1e15) -> int:
        value = self.number(key, Unit.COUNT)
        if value != round(value) or not low <= value <= high:
            message = tr("it needs a whole number from {low} to {high}.")
            raise self.error(key, message.format(low=format_number(low), high=format_number(high)))
        return round(value)

    def choice(self, key: str, words: Mapping[str, T], allowed: Iterable[str] = ()) -> T:
        """What the cell's word stands for, whatever its case and accents. A message lists `allowed`, or all."""
        text = self.text(key)
        for word in (text, *(each for each in words if fold(each) == fold(text))):
            if word in words:
                return words[word]
        message = tr("“{text}” is not one of: {allowed}.")
        raise self.error(key, message.format(text=text, allowed=", ".join(allowed or words)))

    def flag(self, key: str) -> bool:
        return self.choice(key, _FLAGS, (YES, NO))

    def day(self, key: str) -> date:
        value = self.cell(key)
        if value is None:
            raise self.error(key, tr("it is empty, and needs a date."))
        if isinstance(value, str):
            ordinal = self.located(key, lambda: _text_date(value)).toordinal()
        else:
            ordinal = math.floor(value + 1e-6) + SERIAL_OFFSET
        if ordinal not in _CALENDAR:
            raise self.error(key, tr("it is not a date between 1901 and 2199."))
        return date.fromordinal(ordinal)

    def value(self, key: str, declared: Parameter | Input) -> float:
        """A value within its declared range. A share too large to be a fraction is a percentage: 46 is 46%."""
        given = self.cell(key)
        if declared.unit is Unit.DATE:
            number = float(self.day(key).toordinal())
        elif isinstance(declared, Parameter) and declared.unit in (Unit.SWITCH, Unit.CHOICE) and isinstance(given, str):
            return self.located(key, lambda: declared.parse(given))
        else:
            number = self.number(key, declared.unit)
        if not self.touched(key):
            return number
        if self.place(key) in self.grid.dated and declared.unit is not Unit.DATE:
            raise self.error(key, tr("it holds a date, and needs a number."))
        fraction = declared.minimum <= number <= declared.maximum or "%" in str(given)
        if declared.unit is Unit.SHARE and not fraction and abs(number) > 1:
            with suppress(EpiDeskError):
                return declared.check(float(f"{number / 100:.15g}"))
        return self.located(key, lambda: declared.check(number))


def _text_date(text: str) -> date:
    """A date typed as text, perhaps with a time after it."""
    words = text.replace("T0", " 0").split()
    return parse_date(words[0] if len(words) == 2 and ":" in words[1] else text)


def by_day(rows: Iterable[Row], day_of: Callable[[Row], date], key: str) -> dict[date, Row]:
    """In the order of the calendar, refusing a day that comes twice."""
    found: dict[date, Row] = {}
    for row in rows:
        if (earlier := found.setdefault(day_of(row), row)) is not row:
            raise row.error(key, tr("this day is also in row {row}. Keep one of them.").format(row=earlier.line))
    return dict(sorted(found.items()))


def check_unbroken(rows: Mapping[date, Row], key: str) -> None:
    for before, day in pairwise(rows):
        if day != (expected := before + timedelta(1)):
            message = tr("the day before this one is missing. Each day needs a row; add {day}.")
            raise rows[day].error(key, message.format(day=format_date(expected)))


def check_length(days: int, row: Row, key: str) -> None:
    """`row` has the last of them."""
    if days > MAX_DAYS:
        raise row.error(key, tr("a series can cover at most {limit} days.").format(limit=format_number(MAX_DAYS)))
