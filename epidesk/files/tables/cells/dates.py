"""Reading a column of dates. What one cell leaves open, the whole column decides."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import month_name
from epidesk.core.i18n import tr
from epidesk.files.tables.cells.date_cell import (
    FIRST_PANDEMIC_YEAR,
    Written,
    is_date,
    is_year,
    period_ends,
    written_date,
)
from epidesk.files.tables.cells.weeks import WEEK_HINTS, packed_weeks
from epidesk.files.tables.choices import Ambiguous


def _span(days: Iterable[date | None]) -> int:
    known = [day for day in days if day]
    return (max(known) - min(known)).days if known else 0


def _order(cells: dict[str, Written], chosen: str) -> str:
    unsettled = {text: each for text, each in cells.items() if not each.settled}
    if chosen or not unsettled:
        return chosen
    day_first, month_first, year_first = (
        {text: each.read(order) for text, each in unsettled.items()}
        for order in ("day-first", "month-first", "year-first")
    )
    if (
        all(year_first.values())
        and all(
            not all(other.values()) or _span(year_first.values()) * 20 < _span(other.values())
            for other in (day_first, month_first)
        )
        and any(each.short_year for each in unsettled.values())
        and year_first != day_first
    ):
        return "year-first"
    only_day = next((text for text in unsettled if not month_first[text]), None)
    only_month = next((text for text in unsettled if not day_first[text]), None)
    if only_day and only_month:
        raise EpiDeskError(
            tr("The dates mix two orders: “{day}” has the day first and “{month}” has the month first.").format(
                day=only_day, month=only_month
            )
        )
    example = next((text for text in unsettled if day_first[text] != month_first[text]), None)
    if only_day or only_month or example is None:
        return "month-first" if only_month else "day-first"
    readings = {
        "day-first": (tr("Day first: {date}"), day_first),
        "month-first": (tr("Month first: {date}"), month_first),
    }
    raise Ambiguous(
        tr("Does the date “{text}” have the day or the month first? No date in the file settles it.").format(
            text=example
        ),
        "dates",
        {key: label.format(date=_spelt(days[example] or date.min)) for key, (label, days) in readings.items()},
    )


def _spelt(day: date) -> str:
    return f"{day.day} {month_name(day.month)} {day.year}"


def _years_by_weekday(cells: dict[str, Written], order: str) -> dict[str, date | None]:
    """The closest-knit run of years, since 2020, in which every date falls on its weekday."""

    def since(first: int, cell: Written) -> date | None:
        days = (cell.read(order, year) for year in range(first, first + 12))
        return next((day for day in days if day and day.isoweekday() == cell.weekday), None)

    starts = range(FIRST_PANDEMIC_YEAR, max(date.today().year, FIRST_PANDEMIC_YEAR) + 1)
    readings = ({text: since(first, cell) for text, cell in cells.items()} for first in starts)
    return min(readings, key=lambda days: _span(days.values()) // 30)


def _years_in_order(cells: dict[str, Written], order: str, year: int) -> dict[str, date | None]:
    """`year` is that of the earliest. The rows run forwards or backwards, perhaps over New Year."""
    if not year:
        message = tr("The date “{text}” has no year, and neither has the file's title or name. Which year is it?")
        raise Ambiguous(message.format(text=next(iter(cells))), "year", {})
    turns, months = [0], [(each.read(order) or date.min).month for each in cells.values()]
    for before, month in pairwise(months):
        turns.append(turns[-1] + (before - month > 8) - (month - before > 8))
    first = year - min(turns)
    return {text: each.read(order, first + turn) for (text, each), turn in zip(cells.items(), turns, strict=True)}


def _period_length(text: str, last: date, hint: str, order: str) -> int:
    """Of a cell that gives both ends. A first day with no month or year takes them from the last."""
    first = (period_ends(text) or ("", ""))[0]
    if first.isdigit() and len(first) <= 2:
        return next((days + 1 for days in range(31) if (last - timedelta(days)).day == int(first)), 0)
    written = written_date(first, hint)
    starts = (written.read(order, year) for year in (last.year, last.year - 1)) if written else ()
    return next(((last - start).days + 1 for start in starts if start and 0 <= (last - start).days < 372), 0)


@dataclass(frozen=True)
class Dates:
    days: dict[str, date]
    """A period is given by its last day. Cells that are not dates are missing."""
    spans: dict[str, int]
    """The length of the cells that are weeks, months, years or other periods."""
    extra_weeks: frozenset[str]
    """Weeks 53 of years that have 52."""
    yearless: bool
    """Whether the year that was given was needed."""
    repairs: tuple[str, ...]


def read_dates(column: Collection[str], hint: str = "", chosen: str = "", year: int = 0) -> Dates:
    packed = packed_weeks(column) if hint in WEEK_HINTS else {}
    spelt = {text: packed.get(text, text) for text in column}
    cells = {text: found for text, each in spelt.items() if is_date(each, hint) and (found := written_date(each, hint))}
    order, repairs = _order(cells, chosen), []
    if example := next(iter(packed), ""):
        week = f"SE {packed[example][4:]}/{packed[example][:4]}"
        repairs.append(tr("“{text}” was read as {week}, and the other weeks alike.").format(text=example, week=week))
    days = {text: each.read(order) for text, each in cells.items()}
    yearless = {text: each for text, each in cells.items() if each.year is None}
    by_weekday = all(each.weekday for each in yearless.values())
    if not by_weekday:
        days |= _years_in_order(yearless, order, year)
    elif yearless:
        days |= _years_by_weekday(yearless, order)
        repairs.append(tr("The dates have no year, so it was worked out from their weekdays."))
    # Excel in another locale turns 01/03 into 3 January, and leaves 13/03 as text.
    converted = {text: day for text, day in days.items() if day and cells[text].settled}
    if len(converted) < len(days) and all(day.day <= 12 for day in converted.values()):
        swapped = days | {text: date(day.year, day.day, day.month) for text, day in converted.items()}
        if _holes(swapped.values()) < _holes(days.values()):
            days = swapped
            repairs.append(tr("A spreadsheet had swapped the day and month of some dates. They were swapped back."))
    known = {text: day for text, day in days.items() if day and cells[text].day is not None}
    spans = {text: cells[text].span or _period_length(text, day, hint, order) for text, day in known.items()}
    if all(spans.values()):  # among single days, a bare month or year is a slip
        months = {text: day for text, day in days.items() if day and text not in known}
        years = {text: date(int(text[:4]), 12, 31) for text in column if is_year(spelt[text])}
        known |= months | years
        spans |= {text: day.day for text, day in months.items()}
        spans |= {text: day.timetuple().tm_yday for text, day in years.items()}
    extra = frozenset(text for text, each in cells.items() if not each.exists)
    return Dates(known, spans, extra, not by_weekday, tuple(repairs))


def mistyped_year(days: Collection[int]) -> date | None:
    """A date far from a run of daily dates, which in another year would fill a hole in the run or extend it."""
    ordered = sorted(days)
    for stray, neighbour, rest in (
        ((ordered[0], ordered[1], ordered[1:]), (ordered[-1], ordered[-2], ordered[:-1])) if len(ordered) > 10 else ()
    ):
        if abs(stray - neighbour) > 300 and len(rest) > (rest[-1] - rest[0]) / 2:
            day = date.fromordinal(stray)
            holes = map(date.fromordinal, set(range(rest[0] - 1, rest[-1] + 2)) - set(rest))
            if any((hole.month, hole.day) == (day.month, day.day) for hole in holes):
                return day
    return None


def _holes(days: Iterable[date | None]) -> int:
    known = {day for day in days if day}
    return sum(day + timedelta(1) not in known for day in known)
