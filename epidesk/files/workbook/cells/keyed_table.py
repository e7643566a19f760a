"""A table that EpiDesk wrote, found by the keys in its hidden row and matched with how it was saved."""

from datetime import date, timedelta
from itertools import zip_longest

from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS
from epidesk.engine.timeline import DAY_ZERO
from epidesk.files.workbook.cells.alignment import Alignment
from epidesk.files.workbook.cells.grid import Grid, Row, by_day, listed
from epidesk.files.workbook.cells.sheet_xml import Place
from epidesk.files.workbook.format.constants import FIRST_ROW, HEAD_ROWS, KEY_ROW, Cell
from epidesk.files.workbook.format.sameness import same
from epidesk.files.workbook.format.snapshot import Columns

_LOOKAHEAD = 50
"""How many saved rows may have been deleted together, with those after them still recognised."""


class Table:
    """`anchor` is the key of a column that the table always has."""

    def __init__(self, grid: Grid, anchor: str, saved: Columns | None, alignment: Alignment | None = None) -> None:
        self.grid, self._anchor, self._saved = grid, anchor, saved or {}
        first_line = alignment.first_line if alignment else None
        rows = range(1, min(first_line or HEAD_ROWS, grid.height + 1))
        top = next((row for row in rows for at in range(grid.width) if grid.cells.get((row, at)) == anchor), None)
        self.columns: dict[str, int] = {}
        for at in range(grid.width) if top else ():
            if isinstance(key := grid.cells.get((top or 0, at)), str) and not (alignment and at in alignment.vacated):
                exact = key if key in self._saved else next((each for each in self._saved if same(each, key)), key)
                self.columns.setdefault(exact, at)
        for key, at in alignment.keyed(self._saved).items() if alignment else ():
            if at not in self.columns.values():
                self.columns.setdefault(key, at)
        if anchor not in self.columns:
            raise grid.error(
                tr("the hidden first row, which names the columns, or its key “{key}”, was deleted.").format(key=anchor)
            )
        self.first_line = first_line or (top or 0) + FIRST_ROW - KEY_ROW
        self.changed: set[Place] = set()
        """The cells of the rows asked for that are not as saved."""
        self.intact = False
        """Whether the rows last asked for were all as saved."""

    @classmethod
    def as_saved(cls, name: str, anchor: str, saved: Columns) -> "Table":
        header = [list(saved), *[[]] * (FIRST_ROW - KEY_ROW - 1)]
        return cls(Grid(name, [*header, *zip_longest(*saved.values())]), anchor, saved)

    def saved_cells(self, key: str) -> list[Cell]:
        return self._saved.get(key, [])

    def _row(self, line: int, index: int | None) -> Row:
        """`index` is the saved row that this one is compared with."""
        grid, kept = self.grid, {}
        if index is None:
            return Row(grid, line, self.columns)
        for key, values in self._saved.items():
            if key in self.columns:
                place, then = (line, self.columns[key]), values[index] if index < len(values) else None
                readable = place not in grid.marks.errors and place not in grid.marks.uncalculated
                if place in grid.links or (readable and same(then, grid.cells.get(place))):
                    kept[key] = then
        return Row(grid, line, self.columns, kept, index)

    def _rows_by(self, key: str) -> list[Row]:
        _, column = self._row(self.first_line, None).place(key)
        grid, indices, rows = self.grid, dict[Cell, list[int]](), []
        for at, cell in enumerate(self._saved.get(key, ())):
            indices.setdefault(cell, []).append(at)
        for line in range(self.first_line, grid.height + 1):
            if grid.filled(place := (line, column)):
                cell = grid.cells.get(place)
                near = (at for each, at in indices.items() if isinstance(cell, str) and same(each, cell))
                found = indices[cell] if cell in indices else next(near, None)
                rows.append(self._row(line, (found.pop(0) if len(found) > 1 else found[0]) if found else None))
        return rows

    def _rows_in_order(self, count: int) -> list[Row]:
        """A row that is wholly a saved one is that one. Any other is compared with the next that is left over."""
        grid, unclaimed, next_index = self.grid, set(range(count)), 0
        found: dict[int, int | None] = {}
        for line in range(self.first_line, max(grid.height + 1, self.first_line + count)):
            filled = any(grid.filled((line, at)) for at in self.columns.values())
            near = (*range(next_index, next_index + _LOOKAHEAD), *range(max(next_index - _LOOKAHEAD, 0), next_index))
            candidates = (at for at in near[: None if filled else 1] if at in unclaimed)
            index = next((at for at in candidates if len(self._row(line, at).saved) == len(self._saved)), None)
            if filled or index is not None:
                found[line], next_index = index, (next_index if index is None else index) + 1
                unclaimed.discard(-1 if index is None else index)
        rows, next_index = [], 0
        for line, index in found.items():
            if index is None and next_index in unclaimed:
                unclaimed.remove(index := next_index)
            next_index = next_index if index is None else index + 1
            rows.append(self._row(line, index))
        return rows

    def rows(self, by: str = "") -> list[Row]:
        """The rows that hold anything. They are matched with the saved ones by a column, or else by what they hold."""
        count = max(map(len, self._saved.values()), default=0)
        rows = self._rows_by(by) if by else self._rows_in_order(count)
        keys = self._saved.keys() & self.columns.keys()
        self.changed |= {
            row.place(key) for row in rows if len(row.saved) < len(keys) for key in keys - row.saved.keys()
        }
        whole = all(len(row.saved) == len(self._saved) == len(self.columns) for row in rows)
        self.intact = whole and [row.index for row in rows] == list(range(count))
        return rows

    def what_changed(self) -> str:
        """A sentence on a table that is not intact."""
        what = tr("{cells} changed.").format(cells=listed(self.changed)) if self.changed else tr("rows were deleted.")
        return f"{self.grid.where()}: {what}"

    def _day(self, row: Row) -> date:
        return row.day("date") if self._anchor == "date" else DAY_ZERO + timedelta(row.whole("day", 0, MAX_DAYS))

    def days(self) -> dict[date, Row]:
        """The rows of a day-by-day table. A remark between them, or a row of totals, is not part of it."""
        rows = self.rows(self._anchor)
        meant = [at for at, row in enumerate(rows) if self.grid.meant_as_day(row.place(self._anchor))]
        rows = rows[meant[0] : meant[-1] + 1] if meant else []
        return by_day((row for row in rows if not self._is_remark(row)), self._day, self._anchor)

    def _is_remark(self, row: Row) -> bool:
        others = (row.place(key) for key in self.columns if key != self._anchor)
        return not self.grid.meant_as_day(row.place(self._anchor)) and not any(map(self.grid.filled, others))
