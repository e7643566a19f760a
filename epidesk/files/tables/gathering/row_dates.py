"""One date cell for each row, from whichever columns and captions date it."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import is_total, is_unknown
from epidesk.files.tables.cells.date_cell import UNTIL, is_year, month_number, season_start
from epidesk.files.tables.cells.numbers import ungrouped
from epidesk.files.tables.cells.weeks import week_number
from epidesk.files.tables.choices import DATE_FIELDS, Ambiguous, Role
from epidesk.files.tables.opening.part import tidy
from epidesk.files.tables.opening.splitting import categorical
from epidesk.files.tables.recognising.layout import Layout

TOTAL, UNKNOWN, SUBTOTAL = "\ttotal", "\tunknown", "\tsubtotal"
"""The dates of a printed total, of those with no date, and of a total over some periods. No tidy cell has a tab."""
DATING = (Role.DATE, Role.END_DATE, *DATE_FIELDS)
_MIDYEAR_WEEK, _MIDYEAR_MONTH = 26, 6
_tidy = lru_cache(1 << 14)(tidy)


def tidied(column: "pd.Series[Any]") -> "pd.Categorical":
    return categorical(np.asarray(column.cat.codes, np.intp), map(_tidy, column.cat.categories.tolist()))


def combinations(columns: Mapping[Role, "pd.Categorical"], rows: int) -> tuple[NDArray[np.intp], list[dict[Role, str]]]:
    """Each row's number among the different combinations of cells, and those combinations."""
    combined = np.zeros(rows, np.intp)
    for column in columns.values():
        combined = pd.factorize(combined * len(column.categories) + column.codes)[0]
    examples = np.empty(combined.max(initial=-1) + 1, np.intp)
    examples[combined] = np.arange(rows)
    cells = [column[examples].tolist() for column in columns.values()]
    return combined, [dict(zip(columns, each, strict=True)) for each in zip(*cells, strict=True)] or [{}]


def filled_down(names: "pd.Categorical") -> "pd.Categorical":
    """A name written once over a block of rows, as merged cells leave it, holds for the whole block."""
    named = np.asarray(names != "")
    subtotals = sum(name.endswith(" Total") for name in names.categories)  # as a pivot table closes each block
    if not named[0] or named.sum() - 2 * subtotals > len(names) / 2 or len(set(names[named])) < named.sum():
        return names
    return names[np.maximum.accumulate(np.where(named, np.arange(len(names)), 0))]


def first_year(layout: Layout, chosen: int, *, alone: bool) -> int:
    """The year of dates that have none, or 0. Among several files, each keeps the year that it names."""
    years = layout.captions.years
    if layout.captions.tabnet and layout.needs_year and len(years) > 1:
        message = tr(
            "Each of its numbers adds up several years ({period}), so it is not a series. In TabNet, choose one year, "
            "or put the years in the columns."
        )
        raise EpiDeskError(message.format(period=layout.captions.year_source))
    turns = bool(layout.turn) and not layout.captions.tabnet
    named = years[0] if len(years) == 1 + turns and years[-1] - years[0] == turns else 0
    year = (chosen or named) if alone else (named or chosen)
    if layout.needs_year and not year:
        message = (
            tr("Its weeks or months have no year, and its title and name leave it open. Which year is the first in?")
            if years
            else tr("Its weeks or months have no year, and neither has its title or name. Which year is the first in?")
        )
        raise Ambiguous(message, "year", {})
    return year


def _composed(cells: Mapping[Role, str], layout: Layout, year: int) -> str:
    written = [cell for cell in cells.values() if cell]
    if totals := sum(map(is_total, written)):
        return TOTAL if totals == len(written) else SUBTOTAL
    if any(map(is_unknown, written)):
        return UNKNOWN
    if Role.DATE in cells:
        day, end = cells[Role.DATE], cells.get(Role.END_DATE)
        return f"{day}{UNTIL}{end}" if day and end else f"{day}/{year}" if year and _is_yearless(day) else day
    if not written:
        return ""
    own, month, week, day = (re.sub(r"[.,]0$", "", ungrouped(cells.get(role, ""))) for role in DATE_FIELDS)
    number = week_number(week)
    within = number if week else month_number(month) or week_number(month)
    if season := season_start(own):
        if not layout.turn and within and within <= (_MIDYEAR_WEEK if week else _MIDYEAR_MONTH):
            message = tr(
                "It is not clear which year of “{season}” has “{period}”. List the weeks or months in the season's "
                "order, or give calendar years."
            )
            raise EpiDeskError(message.format(season=own, period=week or month))
        said = str(season + (within < layout.turn)) if within else own
    elif Role.YEAR in cells:
        said = own[:4] if is_year(own) else own
    else:
        said = str(year + (within < layout.turn and not layout.captions.tabnet))
    years = layout.captions.years
    if layout.captions.tabnet and years and is_year(said) and not years[0] <= int(said) <= years[-1]:
        return UNKNOWN  # only the few of that year who were notified in another
    if week:
        return f"SE {number}/{said}" if number else f"{week} ({said})"
    return " ".join(filter(None, (said, month, day)))


def _is_yearless(day: str) -> bool:
    return bool(re.fullmatch(r"\d\d?[/-]\d\d?", day))


def row_dates(frame: pd.DataFrame, layout: Layout, year: int) -> "pd.Categorical":
    """The frame's columns are categories, numbered as in `Layout.used`."""
    columns = {each.role: tidied(frame[at]) for at, each in enumerate(layout.used) if each.role in DATING}
    if Role.YEAR in columns:
        columns[Role.YEAR] = filled_down(columns[Role.YEAR])
    combined, distinct = combinations(columns, len(frame))
    return categorical(combined, (_composed(each, layout, year) for each in distinct))
