"""What opening a workbook gives."""

from dataclasses import dataclass
from datetime import date

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.files.sharing import Lock
from epidesk.study.study import Study


class NotAStudy(EpiDeskError):
    """A sound workbook, but someone else's, whose layout EpiDesk does not know. It may still be taken as data."""


@dataclass(frozen=True)
class Difference:
    """The first cell in which a workbook's stored result is not EpiDesk's."""

    day: date
    sheet: str
    cell: str
    column: str
    """The column's title."""
    theirs: float
    ours: float


@dataclass(frozen=True)
class Comparison:
    """EpiDesk's run of a workbook that it did not write, against the results stored in that workbook."""

    theirs: float
    ours: float
    """Total deaths."""
    largest: float
    """The largest difference in cumulative deaths on any day."""
    first: Difference | None = None

    @property
    def text(self) -> str:
        totals = tr("Total deaths: {theirs} in the workbook and {ours} in EpiDesk; largest difference: {largest}.")
        totals = totals.format(
            theirs=format_number(self.theirs, 1),
            ours=format_number(self.ours, 1),
            largest=format_number(self.largest, 1),
        )
        if self.first is None:
            return f"{tr('EpiDesk reproduces the results stored in this workbook.')} {totals}"
        first = self.first
        where = tr(
            "This workbook's formulas are not EpiDesk's. The first difference is on {day}, in “{column}” (sheet "
            "“{sheet}”, cell {cell}): {theirs} against {ours}."
        ).format(
            day=format_date(first.day),
            column=first.column,
            sheet=first.sheet,
            cell=first.cell,
            theirs=format_number(first.theirs, digits=6),
            ours=format_number(first.ours, digits=6),
        )
        return f"{where} {totals}"


@dataclass(frozen=True)
class Opened:
    study: Study
    changes: tuple[str, ...] = ()
    """What was changed in a spreadsheet since EpiDesk saved the file or, for another's file, what was assumed."""
    comparison: Comparison | None = None
    unmanaged: tuple[str, ...] = ()
    """What saving over the file would drop."""
    foreign: bool = False
    """EpiDesk did not write the file."""
    unused: tuple[str, ...] = ()
    """Changed formulas, names and results, which the study cannot take."""
    correction: str = ""
    """That EpiDesk itself now gives other results than those stored in the file."""
    lock: Lock | None = None

    @property
    def open_elsewhere(self) -> str:
        return f"{self.lock} {tr('What has not been saved there was not read.')}" if self.lock else ""

    @property
    def remarks(self) -> tuple[str, ...]:
        """All that bears on the results, a sentence or two each."""
        return (
            *((self.comparison.text,) if self.comparison else ()),
            *self.unused,
            *self.changes,
            *filter(None, [self.correction, self.open_elsewhere]),
        )
