"""Reading a column of numbers. The whole column decides whether 1.234 is a thousand and more."""

import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import parse_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.files.tables.choices import Ambiguous
from epidesk.files.tables.opening.part import tidy

_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}%?")
DASHES = ("-", "–", "—")
_LARGEST = 1e13


def _bare(cell: str) -> str:
    """Without footnote marks, apostrophes between thousands and accountants' ways of writing a minus."""
    text = re.sub(r"(?<=\d)['’_](?=\d{3})", "", cell.rstrip("* ")).replace("–", "-").replace("−", "-")
    return re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text)


@lru_cache(maxsize=1 << 14)
def is_number(cell: str) -> bool:
    try:
        parse_number(_bare(cell))
    except EpiDeskError:
        return False
    return True


def ungrouped(cell: str) -> str:
    """A year, week or date that a spreadsheet formatted as a number: 2.024, 202.401 or 1.022.021."""
    return re.sub(r"\D", "", cell) if re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3}){1,2}", cell) else cell


def at_cell(line: object, heading: str, problem: str) -> str:
    return tr("Line {line}, column “{column}”: {problem}").format(line=line, column=heading, problem=problem)


def _decimal_mark(cells: Collection[str], heading: str, whole: bool) -> str:
    open_cells = [found for cell in cells if (found := _EITHER_WAY.fullmatch(cell))]
    if not open_cells:
        return "."
    example, mark = open_cells[0][0], open_cells[0][1]
    other = "," if mark == "." else "."
    settled = [cell for cell in cells if not _EITHER_WAY.fullmatch(cell)]
    if any(cell.count(mark) > 1 or 0 <= cell.find(mark) < cell.find(other) for cell in settled):
        return other
    marked = [cell for cell in settled if mark in cell]
    round_thousands = all(found[0].endswith("000") for found in open_cells)
    fractional = any(re.search(rf"\{mark}\d*[1-9]\d*%?$", cell) for cell in marked)
    if fractional or not whole or (marked and round_thousands):
        return mark
    if not marked and all(found[1] == mark for found in open_cells) and (settled or not round_thousands):
        return other
    whole_part, digits = example.partition(mark)[0], example.replace(mark, "")
    meanings = {
        mark: tr("Decimals: about {number}").format(number=whole_part),
        other: tr("Thousands: {number}").format(number=digits),
    }
    raise Ambiguous(
        tr("In the column “{column}”, is the mark in “{text}” for decimals or for thousands?").format(
            column=heading, text=example
        ),
        "decimal",
        {"comma": meanings[","], "point": meanings["."]},
    )


def read_numbers(column: "pd.Series[str]", heading: str, *, whole: bool, decimal: str = "") -> Array:
    """Blank cells are NaN. `whole` says that it counts things, so three digits after a mark are thousands."""
    codes, distinct = pd.factorize(column)
    cells = [cell if cell.isascii() and cell.isdigit() else _bare(tidy(cell)) for cell in distinct]
    written = [cell for cell in cells if cell and cell not in DASHES]
    mark = {"comma": ",", "point": "."}.get(decimal) or _decimal_mark(written, heading, whole)
    values = np.full(len(cells), np.nan)
    for at, cell in enumerate(cells):
        try:
            if cell in DASHES:
                values[at] = 0.0 if whole else np.nan
            elif cell:
                values[at] = float(cell) if cell.isascii() and cell.isdigit() else parse_number(cell, mark)
            if abs(values[at]) > _LARGEST:
                raise EpiDeskError(tr("“{text}” is too large.").format(text=cell[:40]))
        except EpiDeskError as error:
            line = column.index[int((codes == at).argmax())]
            raise EpiDeskError(at_cell(line, heading, str(error)[:200])) from None
    return values[codes]


def with_thousands_restored(values: Array) -> Array | None:
    """Counts such as 999, 1.004, 1.1, which a spreadsheet in another language made of 999, 1.004, 1.100.

    None unless multiplying the fractional ones by 1,000 gives a clearly smoother series.
    """
    thousands = values * 1000
    fractional = values != np.round(values)
    three_places = np.isclose(thousands, np.round(thousands), rtol=0, atol=1e-6) & (np.abs(values) >= 1)
    if not (fractional.any() and three_places[fractional].all() and 100 <= values.max() < 1000):
        return None
    restored = np.where(fractional, np.round(thousands), values)
    around = pd.Series(restored).rolling(7, center=True, min_periods=1).median().to_numpy()
    restored = np.where(~fractional & (values >= 1) & (around > 200 * values), thousands, restored)  # 2.000 became 2

    def roughness(series: Array) -> float:
        return float(np.abs(np.diff(np.log1p(np.abs(series)))).sum())

    return restored if roughness(restored) < 0.8 * roughness(values) else None
