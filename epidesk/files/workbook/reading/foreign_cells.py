"""Finding things in a workbook of the paper's layout that EpiDesk did not write.

The paper fixes the columns, but not the rows, the headings or the order of the effectiveness table.
"""

import math
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from datetime import date
from itertools import pairwise

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.series import Array, Series
from epidesk.core.text import fold
from epidesk.engine.quantities import Input
from epidesk.files.workbook.cells.grid import Grid, Row, by_day, check_length, check_unbroken
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.cells.sheet_xml import Place
from epidesk.files.workbook.format.constants import PAPER_TABLES, column_index, letter
from epidesk.files.workbook.kinds import paper

_SECOND_DOSE = re.compile(r"(?<![\d.,])2(?!\d)|segunda|second")
_FIRST_DOSE = re.compile(r"(?<![\d.,])1(?!\d)|primeira|first|nica|single")
_BOOSTER = re.compile("reforco|booster")
_LAST_COLUMN = column_index("ZZ")


def _moved(grid: Grid, place: Place, column: str) -> EpiDeskError:
    message = tr("the paper's layout has this in column {column}. Undo the insertion or deletion of columns before it.")
    return grid.error(message.format(column=column), place)


def paper_tables(package: Package) -> list[str]:
    """The names of its three tables. One that was renamed is known by its place beside the other two."""
    names, found = list(package.sheets), [package.find(name) for name in PAPER_TABLES]
    starts = {names.index(name) - at for at, name in enumerate(found) if name}
    if len(starts) == 1 and len(placed := names[max(min(starts), 0) : min(starts) + len(found)]) == len(found):
        return placed
    return list(PAPER_TABLES)


def _columns(grid: Grid, layout: str) -> dict[str, int]:
    """Where each of the paper's columns is, after columns were inserted before the dates, or empty ones among them."""
    dated = Counter(column for _, column in grid.dated)
    dates = min((at for at, count in dated.items() if count * 2 > max(dated.values())), default=1)
    if sum(map(grid.meant_as_day, (at for at in grid.cells if at[1] == 1))) * 2 > dated[dates]:
        dates = 1
    found = {letter(index): index + dates - 1 for index in range(1, _LAST_COLUMN)}
    used = sorted({column for _, column in (*grid.cells, *grid.marks.formulas) if column >= dates})
    gaps = {at for each, at in found.items() if each not in set(layout) and at <= found[layout[-1]] + 1}
    if len(used) >= len(layout) and gaps & set(used) and not set(used) >= {found[each] for each in layout}:
        beyond = used[len(layout) - 1] - found[layout[-1]]
        found = {each: at + beyond * (at > found[layout[-1]]) for each, at in found.items()}
        found |= zip(layout, used, strict=False)
    return found


class DatedSheet:
    """A sheet whose table is found by its dates. `layout` has the letters of the columns that the paper fills."""

    def __init__(self, grid: Grid, layout: str) -> None:
        self.grid, self.columns = grid, _columns(grid, layout)
        rows = [self.row(line) for line in range(1, grid.height + 1) if grid.filled((line, self.columns["B"]))]
        days = [self._day(row) for row in rows]
        # A date in a title is not the table's. The table begins where one day is followed by the next.
        steps = [at for at, (one, next_) in enumerate(pairwise(days)) if one and next_ and abs((next_ - one).days) == 1]
        if not steps:
            for row in filter(self._meant_as_day, rows):
                row.day("B")  # what is wrong with one of them is the better message
            raise grid.error(tr("column B has no dates, one day to a row."))
        first = steps[0]
        while first and rows[first - 1].line == rows[first].line - 1 and self._meant_as_day(rows[first - 1]):
            first -= 1
        last = max(at for at, row in enumerate(rows) if days[at] or self._meant_as_day(row))
        self.rows = by_day(rows[first : last + 1], lambda row: row.day("B"), "B")
        check_unbroken(self.rows, "B")
        self.start, self.end, self.top = min(self.rows), max(self.rows), rows[first].line
        check_length(len(self.rows), self.rows[self.end], "B")

    def row(self, line: int) -> Row:
        return Row(self.grid, line, self.columns)

    def _day(self, row: Row) -> date | None:
        with suppress(EpiDeskError):
            return row.day("B")
        return None

    def _meant_as_day(self, row: Row) -> bool:
        return self.grid.meant_as_day(row.place("B"))

    def typed(self, column: str, declared: Input) -> Series:
        """A column of input, in which anything but a number or an empty cell is an error."""
        values = [math.nan if row.blank(column) else row.value(column, declared) for row in self.rows.values()]
        return Series(self.start, values)

    def stored(self, column: str, start: date, days: int) -> Array:
        """A column of results, with NaN wherever there is no number."""

        def number(row: Row) -> float:
            with suppress(EpiDeskError):
                return row.number(column) if row.place(column) in self.grid.cells else math.nan
            return math.nan

        return Series(self.start, [number(row) for row in self.rows.values()]).window(start, days)

    def headings(self, letters: str) -> list[str]:
        """The texts above a column of the table, nearest first."""
        column = self.columns[letters]
        cells = (self.grid.cells.get((line, column)) for line in range(self.top - 1, max(self.top - 6, 0), -1))
        return [each for each in cells if isinstance(each, str)]


def _holds_number(row: Row, column: str) -> bool:
    cell = row.grid.cells.get(row.place(column))
    return isinstance(cell, float) or bool(re.fullmatch(r"[\d\s.,%]+", cell or ""))


def effectiveness_table(sheet: DatedSheet) -> tuple[dict[str, Row], Row | None]:
    """The row of each vaccine in columns O to R, and the row that has the booster's effectiveness."""
    rows = [sheet.row(line) for line in range(1, sheet.grid.height + 1)]
    vaccines: dict[str, Row] = {}
    for row in rows:
        name = " ".join(str(sheet.grid.cells.get(row.place("O")) or "").split())
        known = paper.paper_vaccine(name)
        if fold(name) and not _BOOSTER.search(fold(name)) and (_holds_number(row, "P") or known):
            if known and known in vaccines and _holds_number(row, "P"):
                known = None if fold(name) != fold(known) else known
            if (known or name) in vaccines and _holds_number(row, "P"):
                raise row.error("O", tr("The name “{name}” is already in use.").format(name=name))
            vaccines.setdefault(known or name, row)
    if not any(_holds_number(row, "P") for row in vaccines.values()):
        cells = sheet.grid.cells
        for (line, at), cell in cells.items():
            beside_share = isinstance(cells.get((line, at + 1)), float) and at != sheet.columns["O"]
            if isinstance(cell, str) and beside_share and paper.paper_vaccine(cell):
                raise _moved(sheet.grid, (line, at), "O")
    first = min((row.line for row in vaccines.values()), default=sheet.top)
    beside = (row for row in rows[first - 1 :] if sheet.grid.filled(row.place("R")) and not row.blank("R"))
    return vaccines, next(beside, None)


def _vaccine_in(text: str, names: list[str]) -> str | None:
    mentioned = (name for name in sorted(names, key=len, reverse=True) if fold(name) in fold(text))
    return next(mentioned, None) or paper.paper_vaccine(text)


def _dose_in(texts: list[str], vaccine: str) -> int | None:
    for text in texts:
        plain = unicodedata.normalize("NFKD", text).casefold().replace(vaccine.casefold(), " ")
        if _SECOND_DOSE.search(plain):
            return 2
        if _FIRST_DOSE.search(plain):
            return 1
    return None


def find_doses(sheet: DatedSheet, names: list[str]) -> dict[str, str]:
    """The column of each dose input: by its heading or, where that names no vaccine, as in Figure 20."""
    usual = {at: (name, dose) for name, columns in paper.VACCINE_COLUMNS.items() for dose, at in enumerate(columns, 1)}
    found: dict[str, str] = {}
    previous = None
    for index in (*map(column_index, usual), *range(column_index("T"), min(sheet.grid.width, _LAST_COLUMN))):
        texts = sheet.headings(at := letter(index))
        vaccine = next(filter(None, (_vaccine_in(text, names) for text in texts)), None)
        dose = _dose_in(texts, vaccine or " ")
        if vaccine is None and dose == 2 and previous and f"dose2.{previous}" not in found:
            vaccine = previous  # its name is in a cell merged over both doses
        previous = vaccine
        if at not in usual and (vaccine is None or dose is None):
            continue
        if vaccine is None:
            vaccine, dose = usual[at]
            if vaccine not in names and all(row.blank(at) for row in sheet.rows.values()):
                continue
        key = f"dose{dose or (2 if f'dose1.{vaccine}' in found else 1)}.{vaccine}"
        if key in found:
            message = tr("this column has the same vaccine and dose as column {column}.")
            raise sheet.grid.error(
                message.format(column=letter(sheet.columns[found[key]])), (max(sheet.top - 1, 1), sheet.columns[at])
            )
        found[key] = at
    return found
