"""The sheets of a workbook that EpiDesk wrote, by the names that it gave them, whatever they are called now."""

from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import product

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import abridged
from epidesk.files.workbook.cells.alignment import Alignment, likeness
from epidesk.files.workbook.cells.block import Numbers, completed, day_columns, take_numbers
from epidesk.files.workbook.cells.grid import Grid, Row
from epidesk.files.workbook.cells.keyed_table import Table
from epidesk.files.workbook.cells.package import Package, missing_sheet
from epidesk.files.workbook.format.sameness import matches, row_fingerprints
from epidesk.files.workbook.format.snapshot import Columns, Snapshot

_ALIKE = 0.5
_MOST_NAMED = 6


class Sheets:
    def __init__(self, package: Package, snapshot: Snapshot | None) -> None:
        self.package, self.snapshot = package, snapshot
        self.saved: dict[str, Columns] = snapshot.tables if snapshot else {}
        """By sheet and key, the cells as they were saved."""
        self.tables: list[Table] = []
        """Those that have been asked for."""
        self.has_blocks = False
        self.changes: list[str] = []
        """A sentence for each change that the study took."""
        self.stretches = snapshot.stretches if snapshot else {}
        self._alignments: dict[str, Alignment] = {}
        self._likeness = cache(self._compare)

    def _compare(self, name: str, actual: str) -> float | None:
        """None if the sheet cannot be read."""
        with suppress(EpiDeskError):
            return likeness(self.stretches[name], self.package.head(actual))
        return None

    def _kept_its_name(self, name: str) -> bool:
        actual = self.package.find(name)
        return actual is not None and ((share := self._likeness(name, actual)) is None or share > _ALIKE)

    @cached_property
    def _renamed(self) -> dict[str, str]:
        """The likest pairs first, and sheets that are alike in their order."""
        lost = [name for name in self.stretches if not self._kept_its_name(name)]
        taken = {self.package.copy, *(self.package.find(name) for name in self.stretches if name not in lost)}
        pairs = product(lost, [each for each in self.package.sheets if each not in taken])
        found: dict[str, str] = {}
        for name, actual in sorted(pairs, key=lambda pair: -(self._likeness(*pair) or 0)):
            if (self._likeness(name, actual) or 0) > _ALIKE and name not in found and actual not in found.values():
                found[name] = actual
        for name in lost:
            if (same_name := self.package.find(name)) and same_name not in found.values():
                found.setdefault(name, same_name)
        return found

    def find(self, name: str) -> str | None:
        """What the file now calls a sheet. One that was renamed is known by its title, keys and headings."""
        if name not in self.stretches or self._kept_its_name(name):
            return self.package.find(name)
        return self._renamed.get(name)

    def has(self, name: str) -> bool:
        return self.find(name) is not None

    def _actual(self, name: str) -> str:
        if (actual := self.find(name)) is None:
            raise missing_sheet(name)
        return actual

    def grid(self, name: str) -> Grid:
        return self.package.grid(self._actual(name))

    def alignment(self, name: str) -> Alignment:
        if name not in self._alignments:
            head = self.package.head(self._actual(name))
            labels = self.snapshot.labels.get(name) if self.snapshot else None
            self._alignments[name] = Alignment(self.stretches[name], labels, head, partial(self.grid, name))
        return self._alignments[name]

    def _table(self, grid: Grid, name: str, anchor: str) -> Table:
        return Table(grid, anchor, self.saved.get(name), self.alignment(name) if name in self.stretches else None)

    def table(self, name: str, anchor: str) -> Table:
        """`anchor` is the key of a column that the table always has."""
        self.tables.append(self._table(self.grid(name), name, anchor))
        return self.tables[-1]

    def block(self, name: str, anchor: str) -> Numbers:
        """A page with a `Block`, which can be asked for once. Its rows are those that have something under `anchor`."""
        self.has_blocks = True
        head = self._table(self.package.head(self._actual(name)), name, anchor)
        days = day_columns(head)
        plain = take_numbers(self.package.cells(head.grid.name), head.first_line, list(days.values()))
        table = self.table(name, anchor)
        table.grid.understood |= head.grid.understood
        numbers = completed(table.grid, table.rows(anchor), days, plain)
        if self.snapshot and (then := self.snapshot.blocks.get(name)) is not None:
            now = row_fingerprints(numbers.days, numbers.values)
            changed = [
                f"“{row.text(anchor)}”"
                for row, each in zip(numbers.rows, now, strict=True)
                if row.index is not None and not matches(each, then[row.index])
            ]
            if changed:
                message = tr("the numbers of {names} changed.").format(names=abridged(changed, _MOST_NAMED))
                self.changes.append(f"{table.grid.where()}: {message}")
        return numbers

    def say(self, row: Row, key: str, sentence: str) -> None:
        self.changes.append(f"{row.grid.where(row.place(key))}: {sentence}")


class SheetsAsSaved(Sheets):
    """The same tables before anybody changed them. Blocks have no such copy."""

    def has(self, name: str) -> bool:
        return name in self.saved

    def table(self, name: str, anchor: str) -> Table:
        return Table.as_saved(name, anchor, self.saved[name])
