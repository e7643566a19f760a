"""A sheet's columns as they are gathered, and a program's operations written into them."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.engine.flows.solving.program import CURVE, GIVEN, NUMBER, PARAMETER, STOCK, TIME, Follows, Program
from epidesk.engine.flows.structure import Curve, Variable
from epidesk.files.workbook.format.constants import letter
from epidesk.files.workbook.format.page import GENERAL, Column, absolute, cells
from epidesk.files.workbook.format.references import prefix
from epidesk.files.workbook.kinds.live import terms
from epidesk.files.workbook.kinds.live.terms import NoFormulas, Term

MOST_CELLS, MOST_COLUMNS = 500_000, 8_000
_LONGEST, _LONGEST_REPEATED, _DEEPEST = 1000, 200, 50
"""A longer or deeper part gets a cell of its own. Excel allows a formula 8,192 characters and 64 levels."""


def too_large() -> NoFormulas:
    message = tr("its formulas would take more than {cells} cells or {columns} columns")
    return NoFormulas(message.format(cells=format_number(MOST_CELLS), columns=format_number(MOST_COLUMNS)))


def no_such_function(variable: Variable) -> NoFormulas:
    return NoFormulas(tr("“{name}” uses a function that spreadsheets do not have").format(name=variable.title))


class Columns:
    """From column B on. `live` are the rows that have formulas."""

    def __init__(self, sheet: str, live: range) -> None:
        self.sheet, self.live = sheet, live
        self.columns: list[Column] = []

    def cell(self, place: int, value: Any) -> Term:
        """The cell of a column in the same row."""
        return Term(f"{prefix(self.sheet)}{letter(place + 1)}[0]", value)

    def span(self, place: int, first: int, last: int) -> str:
        return prefix(self.sheet) + self.local_span(place, first, last)

    def local_span(self, place: int, first: int, last: int) -> str:
        return ":".join(dict.fromkeys(absolute(letter(place + 1), row) for row in (first, last)))

    def append(self, column: Column) -> int:
        if len(self.columns) >= MOST_COLUMNS or len(self.columns) * len(self.live) >= MOST_CELLS:
            raise too_large()
        self.columns.append(column)
        return len(self.columns) - 1

    def reserve(self, count: int) -> list[int]:
        return [self.append(Column("", [])) for _ in range(count)]

    def local(self, term: Term) -> str:
        return term.within(0).replace(prefix(self.sheet), "")

    def filled(self, column: Column, *stretches: tuple[range, Term]) -> Column:
        """The column with these formulas and their values. Its other rows stay as they are."""
        size, formulas = self.live.stop, []
        values = [*column.values, *[None] * (max(rows.stop for rows, _ in stretches) - len(column.values))]
        for rows, term in stretches:
            values[rows.start : rows.stop] = cells(np.broadcast_to(term.value, size)[rows.start : rows.stop] * 1.0)
            formulas += [(rows.start, self.local(term)), (rows.stop, "")]
        return replace(column, values=values, formulas=formulas)

    def add(self, heading: str, term: Term, rows: range, group: str = "") -> Term:
        column = self.filled(Column(heading, [], GENERAL, group=group), (rows, term))
        return self.cell(self.append(column), np.broadcast_to(term.value, self.live.stop))


class Writer:
    """Writes operations as formulas for some `rows`. Long parts go to columns of `helpers`."""

    def __init__(
        self,
        program: Program,
        parameters: Mapping[str, Term],
        given: Mapping[str, Term],
        read_curve: Callable[[Curve, Term], Term],
        helpers: Columns,
        rows: range,
    ) -> None:
        self._program, self._read_curve, self._helpers, self._rows = program, read_curve, helpers, rows
        self._named = {PARAMETER: parameters, GIVEN: given}
        self._known: dict[tuple[int, Hashable], Term] = {}

    def _leaf(self, number: int, time: Term, stocks: Sequence[Term]) -> Term:
        kind, _, detail = self._program.instructions[number]
        if kind == NUMBER:
            return terms.number(detail)
        return time if kind == TIME else stocks[detail] if kind == STOCK else self._named[kind][detail]

    def _operation(self, number: int, values: Sequence[Term]) -> Term:
        kind, _, detail = self._program.instructions[number]
        if kind == CURVE:
            return self._read_curve(detail, *values)
        if kind not in terms.FUNCTIONS and kind not in terms.OPERATORS:
            raise no_such_function(self._program.origins[number][0])
        return terms.apply(kind, *values)

    def write(
        self,
        wanted: Sequence[int],
        time: Term,
        stocks: Sequence[Term] = (),
        group: str = "",
        housed: Callable[[int, Term], Term | None] = lambda *_: None,
    ) -> list[Term]:
        """`housed` gives the cell of an operation that has a column of its own."""
        program, found = self._program, dict[int, Term]()
        needed = program.needed(wanted)
        uses = Counter((*wanted, *(each for number in needed for each in program.instructions[number].arguments)))
        for number in needed:
            follows, arguments = program.follows[number], program.instructions[number].arguments
            moment = time.text if follows & Follows.TIME else ""
            if not arguments:
                term = self._leaf(number, time, stocks)
            elif not (term := self._known.get((number, moment))):  # type: ignore[assignment]
                term = self._operation(number, [found[each] for each in arguments])
                longest = _LONGEST if uses[number] == 1 and follows & Follows.STOCK else _LONGEST_REPEATED
                if cell := housed(number, term):
                    term = cell
                elif len(self._helpers.local(term)) > longest or term.depth > _DEEPEST:
                    heading = tr("Part of {name}").format(name=program.origins[number][0].title)
                    term = self._helpers.add(heading, term, self._rows, group)
                if not follows & Follows.STOCK:
                    self._known[number, moment] = term
            found[number] = term
        return [found[each] for each in wanted]
