"""Saying what a workbook has, when it is neither EpiDesk's own nor of the paper's layout."""

from collections import Counter
from contextlib import suppress

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import abridged
from epidesk.files.workbook.cells.grid import Grid
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.format import constants

_MOST_SHEETS, _MOST_HEADINGS, _LONGEST_HEADING = 5, 6, 30
_FEWEST_ROWS = 3


def _filled_columns(places: Counter[int]) -> list[int]:
    return sorted(column for column, count in places.items() if count >= _FEWEST_ROWS)


def _heading(head: Grid, column: int) -> str:
    """The text over a column's first number, or else its letter."""
    first = min(row for (row, at), cell in head.cells.items() if at == column and isinstance(cell, float))
    text = " ".join(str(head.cells.get((first - 1, column)) or "").split())
    return f"“{text[:_LONGEST_HEADING]}”" if text else constants.letter(column)


def _contents(head: Grid) -> str:
    dated = _filled_columns(Counter(column for _, column in head.dated))
    numeric = Counter(at[1] for at, cell in head.cells.items() if isinstance(cell, float) and at not in head.dated)
    numbers = _filled_columns(numeric)
    if not numbers:
        return tr("“{sheet}”, with no table of numbers").format(sheet=head.name)
    names = abridged([_heading(head, at) for at in numbers], _MOST_HEADINGS)
    if not dated:
        return tr("“{sheet}”, with numbers under {names}").format(sheet=head.name, names=names)
    message = tr("“{sheet}”, with dates in column {column} and numbers under {names}")
    return message.format(sheet=head.name, column=constants.letter(dated[0]), names=names)


def explanation(package: Package) -> str:
    """What was looked for, and what was found."""
    found = [f"“{name}”" for name in package.sheets]
    for at, name in enumerate(list(package.sheets)[:_MOST_SHEETS]):
        with suppress(EpiDeskError):
            found[at] = _contents(package.head(name))
    message = tr(
        "EpiDesk looked for a study of its own, or for the layout of ModeloSIRBrasil.xlsx: the sheets “Modelo”, "
        "“Preenchimento” and “Realizado x Projetado”, with dates in column B. It found these sheets: {found}."
    )
    return message.format(found=abridged(found, _MOST_SHEETS, "; "))
