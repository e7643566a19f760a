"""Results that an older EpiDesk stored, and that this one calculates differently."""

import math
from collections.abc import Iterator
from contextlib import suppress

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.i18n import PORTUGUESE, speaking, tr
from epidesk.core.progress import Progress
from epidesk.core.text import abridged
from epidesk.core.units import Unit
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format.constants import FIRST_ROW, HEADING_ROW, SERIAL_OFFSET, Cell
from epidesk.files.workbook.format.sameness import is_unchanged, same
from epidesk.files.workbook.layout.model_sheets import SheetNames, result_tables, table_pages
from epidesk.study.running import run_study
from epidesk.study.study import Study

_TOLERANCE = 1e-3
"""Relative. A fit ends a little differently on another machine."""
_MOST_NAMED = 6


def _stored(sheets: Sheets, name: str) -> list[tuple[Cell, list[Cell]]]:
    """The heading and the cells of each column of results that nobody has retyped."""
    cells, alignment, found = sheets.grid(name).cells, sheets.alignment(name), []
    for column, first, last, content in sheets.stretches[name]:
        places = alignment.places(column, first, last)
        values = [place and cells.get(place) for place in places]
        if first == FIRST_ROW and isinstance(content, float) and is_unchanged(values, content):
            heading = alignment.places(column, HEADING_ROW, HEADING_ROW)[0]
            found.append((heading and cells.get(heading), values))
    return found


def _bare(heading: str) -> str:
    return heading.rpartition(" (")[0] or heading


def _differing(stored: list[tuple[Cell, list[Cell]]], written: Table, spoken: Table) -> Iterator[tuple[str, str]]:
    """Each figure's title with an example. `written` is the table in the workbook's language."""
    labels = [row[0] for row in written.rows]
    if not stored or not all(isinstance(each, str) for each in labels):
        return
    lines = {at: stored[0][1].index(each) for at, each in enumerate(labels) if each in stored[0][1]}
    for column, heading in enumerate(written.columns):
        title = spoken.columns[column]
        values = next((cells for each, cells in stored if same(each, heading)), None)
        if values is None:  # format 1 named no periods
            values = next((cells for each, cells in stored if same(each, _bare(heading))), None)
            title = _bare(title)
        for row, line in lines.items() if values else ():
            now, then = spoken.rows[row][column], values and values[line]
            if isinstance(now, Quantity) and isinstance(then, float) and math.isfinite(now.value):
                dated = now.unit is Unit.DATE and not now.signed
                then += SERIAL_OFFSET * dated
                old = Quantity(then, now.unit, signed=now.signed)
                if str(old) != str(now) and (dated or not math.isclose(then, now.value, rel_tol=_TOLERANCE)):
                    example = tr("“{name}”, for “{row}”, was {old} and is now {new}.")
                    yield title, example.format(name=title, row=spoken.rows[row][0], old=old, new=now)


def correction(sheets: Sheets, saved: Study, progress: Progress) -> str:
    """One note, or nothing. `saved` is the study as it was written, so no colleague's change is counted here."""
    outcome = run_study(saved, progress)
    with speaking(PORTUGUESE):
        names, written = [page.name for page in table_pages(outcome, SheetNames())], result_tables(outcome)
    found: dict[str, str] = {}
    for name, *tables in zip(names, written, result_tables(outcome), strict=False):  # the caveats come last
        if name in sheets.stretches and sheets.has(name):
            with suppress(EpiDeskError):
                for title, example in _differing(_stored(sheets, name), *tables):
                    found.setdefault(title, example)
    if not found:
        return ""
    titles = abridged([f"“{title}”" for title in found], _MOST_NAMED)
    message = tr(
        "EpiDesk has corrected a method since this file was saved, so it now gives other results for {names}. "
        "{example} Nobody changed them in a spreadsheet, and saving brings them up to date."
    )
    return message.format(names=titles, example=next(iter(found.values())))
