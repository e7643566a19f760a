"""Where a sheet's saved rows and columns stand now, after others were inserted, deleted or moved.

Columns are known by their keys and headings, and rows by their first cell. What has lost its label
is told by its place between those that kept theirs.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import groupby

from epidesk.files.workbook.cells.grid import Grid
from epidesk.files.workbook.cells.sheet_xml import Place
from epidesk.files.workbook.format.constants import FIRST_ROW, GROUP_ROW, HEADING_ROW, KEY_ROW, NOTE_ROW, TITLE_ROW
from epidesk.files.workbook.format.sameness import label, text_label
from epidesk.files.workbook.format.snapshot import Stretch

_FEWEST_DAYS = 20
_TELLING_ROWS = (HEADING_ROW, KEY_ROW, GROUP_ROW, TITLE_ROW, NOTE_ROW)


class Lines(dict[int, int]):
    """From saved rows or columns to the present ones. One that was never written moves with the one before it."""

    def __init__(self, found: Mapping[int, int], saved: Iterable[int]) -> None:
        super().__init__(found)
        self.deleted = set(saved) - set(found)
        self._kept = sorted(found)
        self.stretched = len({new - old for old, new in found.items()}) > 1
        """Some have moved further than others."""

    def __missing__(self, line: int) -> int:
        if line in self.deleted:
            raise KeyError(line)
        near = self._kept[max(bisect(self._kept, line) - 1, 0)] if self._kept else None
        return line if near is None else max(self[near] + line - near, 0)

    def inward(self, line: int, step: int) -> int:
        """The end of a range, which shrinks to what is left of it."""
        while line in self.deleted:
            line += step
        return self[line]

    def spanned(self, first: int, last: int) -> tuple[range, set[int]]:
        """The lines that a range now covers, and those of them that it did not."""
        lines = range(self.inward(first, 1), self.inward(last, -1) + 1)
        return lines, set(lines) - {self[line] for line in range(first, last + 1) if line not in self.deleted}


def _by_label(saved: Iterable[tuple[int, Hashable]], present: Iterable[tuple[int, Hashable]]) -> dict[int, int]:
    """Lines that share a label are paired in order, if there are as many as there were."""
    then, now = defaultdict[Hashable, list[int]](list), defaultdict[Hashable, list[int]](list)
    for groups, lines in ((then, saved), (now, present)):
        for line, each in sorted(lines, key=lambda pair: pair[0]):
            groups[each].append(line)
    alike = (each for each in then if len(then[each]) == len(now[each]))
    return {old: new for each in alike for old, new in zip(then[each], now[each], strict=True)}


def _by_place(saved: Sequence[int], found: dict[int, int], weights: Callable[[], Mapping[int, int]]) -> None:
    """Give each run of lines that are not `found` the fullest of those that stand beside its neighbours."""
    taken, previous = set(found.values()), None
    runs = [(known, list(run)) for known, run in groupby(saved, found.__contains__)]
    for at, (known, run) in enumerate(runs):
        if known:
            previous = found[run[-1]]
            continue
        if previous is None:
            end = found[runs[at + 1][1][0]] if runs[at + 1 :] else None
            start = max((each for each in taken if end is not None and each < end), default=-1)
        else:
            start, end = previous, min((each for each in taken if each > previous), default=None)
        free = sorted(each for each in weights() if start < each and (end is None or each < end))
        chosen = sorted(sorted(free, key=lambda each: -weights()[each])[: len(run)])
        found.update(zip(run, chosen, strict=False))
        taken.update(chosen)


def _header(stretches: Iterable[Stretch]) -> dict[Place, float]:
    above = (each for each in stretches if each[1] < FIRST_ROW)
    return {(row, column): text_label(content) for column, row, _, content in above if isinstance(content, float)}


def _texts(head: Grid) -> dict[Place, float]:
    return {place: label(cell) for place, cell in head.cells.items() if isinstance(cell, str)}


def likeness(stretches: Iterable[Stretch], head: Grid) -> float:
    """The share of a saved sheet's title, keys and headings that this sheet has."""
    saved = Counter(_header(stretches).values())
    return (saved & Counter(_texts(head).values())).total() / max(saved.total(), 1)


class Alignment:
    """`labels` are those of the saved rows of the table, if they were recorded. `grid` reads the whole sheet."""

    def __init__(
        self, stretches: Sequence[Stretch], labels: Sequence[float | None] | None, head: Grid, grid: Callable[[], Grid]
    ) -> None:
        self._stretches, self._labels, self._grid = stretches, labels, grid
        header, texts = _header(stretches), _texts(head)
        self._above = self._header_rows(header, texts, head)
        self.named: dict[int, int] = {}
        """The columns that were found by a key or a heading."""
        self.vacated: set[int] = set()
        """Where a hidden key was left behind, when columns changed places from their headings down."""
        telling = (KEY_ROW, HEADING_ROW) if HEADING_ROW in self._above else (KEY_ROW, TITLE_ROW)
        for row in (each for each in telling if each in self._above):
            taken, line = set(self.named.values()), self._above[row]
            self.named |= _by_label(
                ((column, each) for (at, column), each in header.items() if at == row and column not in self.named),
                ((column, each) for (at, column), each in texts.items() if at == line and column not in taken),
            )
            if row == KEY_ROW and HEADING_ROW in self._above:
                self._follow_headings(header, texts)
        saved, found = sorted({column for column, *_ in stretches}), dict(self.named)
        _by_place(saved, found, cache(lambda: Counter(column for _, column in (*head.cells, *head.marks.formulas))))
        self.columns = Lines(found, saved)
        self._keys = {each: column for (row, column), each in header.items() if row == KEY_ROW}

    def _follow_headings(self, header: Mapping[Place, float], texts: Mapping[Place, float]) -> None:
        """Forget a key that now stands over another column's heading, unless some heading was retyped."""
        then = {column: each for (row, column), each in header.items() if row == HEADING_ROW}
        now = {column: each for (row, column), each in texts.items() if row == self._above[HEADING_ROW]}
        if Counter(then.values()) <= Counter(now.values()):
            for column, at in list(self.named.items()):
                if now.get(at) != then.get(column) and now.get(at) in then.values():
                    self.vacated.add(self.named.pop(column))

    def _header_rows(self, header: Mapping[Place, float], texts: Mapping[Place, float], head: Grid) -> dict[int, int]:
        found: dict[int, int] = {}
        for row in _TELLING_ROWS:
            wanted, end = {each for (at, _), each in header.items() if at == row}, found.get(HEADING_ROW)
            lines = Counter(at for at, _ in {(at, each) for (at, _), each in texts.items() if each in wanted})
            free = [at for at in sorted(lines) if at not in found.values() and (end is None or at < end)]
            if row == GROUP_ROW:
                free.reverse()  # a title may say the same, further up
            if free:
                found[row] = max(free, key=lines.__getitem__)
        numeric = {at for (at, _), cell in head.cells.items() if isinstance(cell, float)}
        weights = Counter({at: 1 for at, _ in (*texts, *head.marks.formulas) if at not in numeric})
        weights.update({at for at, _ in head.marks.formulas if at in weights})
        _by_place(sorted({row for _, row, *_ in self._stretches if row < FIRST_ROW}), found, lambda: weights)
        return found

    @property
    def first_line(self) -> int | None:
        """The line under the headings."""
        return self._above[HEADING_ROW] + 1 if HEADING_ROW in self._above else None

    def keyed(self, keys: Collection[str]) -> dict[str, int]:
        """The columns of these keys, even if the hidden row that has them was deleted."""
        saved = {key: self._keys.get(label(key)) for key in keys}
        return {key: self.named[column] for key, column in saved.items() if column in self.named}

    def _days(self, present: Mapping[int, float], count: int) -> Sequence[float | None]:
        """Format 1 recorded no labels, but a table of days has them in steps of one."""
        days = sorted(each for each in present.values() if each >= 0)
        daily = len(set(days)) == len(days) > max(count / 2, _FEWEST_DAYS) and days[-1] - days[0] < count
        return [days[0] + at for at in range(count)] if daily and all(each % 1 == 0 for each in days) else []

    @cached_property
    def rows(self) -> Lines:
        grid, top = self._grid(), max(self._above.values(), default=0)
        count = max((last - FIRST_ROW + 1 for _, _, last, _ in self._stretches), default=0)
        columns = [column for _, column in sorted(self.columns.items())]
        present = {}
        for line in range(top + 1, grid.height + 1):
            cells = (cell for column in columns if (cell := grid.cells.get((line, column))) is not None)
            if (first := next(cells, None)) is not None:
                present[line] = label(first)
        labels = self._days(present, count) if self._labels is None else self._labels
        saved = [FIRST_ROW + at for at in range(count) if at >= len(labels) or labels[at] is not None]
        known = ((FIRST_ROW + at, each) for at, each in enumerate(labels) if each is not None)
        found = _by_label(known, present.items())

        @cache
        def weights() -> Mapping[int, int]:
            ours = set(columns)
            return Counter(at for at, column in (*grid.cells, *grid.marks.formulas) if at > top and column in ours)

        _by_place(saved, found, weights)
        above = {row for _, row, *_ in self._stretches if row < FIRST_ROW}
        return Lines(self._above | found, [*above, *saved])

    def places(self, column: int, first: int, last: int) -> list[Place | None]:
        """Where the cells of a stretch are, with None for those that were deleted."""
        rows, gone = self.rows, column in self.columns.deleted
        at = 0 if gone else self.columns[column]
        return [None if gone or row in rows.deleted else (rows[row], at) for row in range(first, last + 1)]
