"""Which columns date the rows, where several could."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from epidesk.core.text import fold
from epidesk.files.tables.cells.date_cell import is_date, month_number
from epidesk.files.tables.cells.weeks import WEEK_HINTS, dated_week, may_be_packed, week_number
from epidesk.files.tables.choices import DATE_FIELDS, Meaning, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.guesses import ASIDE
from epidesk.files.tables.recognising.heading_row import mostly
from epidesk.files.tables.recognising.layout import Column

Cells = Mapping[int, list[str]]


def _holds_weeks(column: Column, cells: Cells) -> bool:
    hint = headings.date_hint(column.heading)
    return mostly(
        lambda cell: dated_week(cell.lower(), hint) or (hint in WEEK_HINTS and may_be_packed(cell)), cells[column.index]
    )


def _weeks_win(weeks: Sequence[Column], days: Sequence[Column], cells: Cells) -> bool:
    """If each week has one date, the week is the row's period and the date only stands for it."""
    own = [each for each in days if not ASIDE.search(fold(each.heading))]
    if not own:
        return True
    count = len(set(zip(*(cells[each.index] for each in weeks), strict=False)))
    bounds = headings.starts_period(own[0].heading) or headings.ends_period(own[0].heading)
    return (count > 2 or bounds) and len(set(cells[own[0].index])) <= count + count // 10


def _fields(columns: Sequence[Column], cells: Cells) -> list[Column]:
    """Those that make a date together. Weeks numbered within their month are not epidemiological."""
    by_role = {role: [each for each in columns if each.role is role] for role in DATE_FIELDS}
    years, months, weeks, days = by_role.values()
    weeks = [each for each in weeks if cells[each.index]]
    if months and days:
        return [*years, *months, *days]
    if months and weeks and len(set(cells[months[0].index])) > 2 and max(map(week_number, cells[weeks[0].index])) < 7:
        return [*years, *months]
    return [*years, *months, *weeks]


def settle_dates(columns: list[Column], cells: Cells) -> list[Column]:
    """Keep one way of dating: the user's, both ends of a period, its week, a date, or a date's parts."""
    dating = [each for each in columns if each.role in (Role.DATE, Role.END_DATE, *DATE_FIELDS)]
    dates = [each for each in dating if each.role is Role.DATE]
    weeks = [each for each in dates if _holds_weeks(each, cells)]
    days = [each for each in dates if each not in weeks]
    starts = [each for each in days if headings.starts_period(each.heading)][:1]
    ends = [each for each in days if headings.ends_period(each.heading) and each not in starts][:1]
    fields = _fields(dating, cells)
    roles = {each.role for each in fields}
    weekly = weeks or (fields if {Role.YEAR, Role.WEEK} <= roles else [])
    corrected = {each.role for each in dating if each.corrected}
    if Role.END_DATE in corrected or Role.DATE in corrected:
        kept = dates
    elif corrected:
        kept = fields
    elif starts and ends and not weeks and mostly(lambda cell: is_date(cell, "date"), cells[ends[0].index]):
        kept = starts + ends
        columns = [replace(each, meaning=Meaning(Role.END_DATE)) if each is ends[0] else each for each in columns]
    elif weekly and _weeks_win(weekly, days, cells):
        kept = weekly
    elif days and (any(not ASIDE.search(fold(each.heading)) for each in days) or not roles - {Role.YEAR}):
        kept = days
    else:
        kept = fields
    dropped = {each.index for each in dating if not each.corrected} - {each.index for each in kept}
    return [
        replace(each, meaning=Meaning(Role.IGNORE), passed_over=each.role) if each.index in dropped else each
        for each in columns
    ]


def new_year_turn(cells: Sequence[str], role: Role = Role.WEEK) -> int:
    """The first of weeks such as 50, 51, 52, 1, 2, in that order or newest first, or of such months.

    0 if they do not pass New Year.
    """
    numbers = list(dict.fromkeys(filter(None, (month_number(cell) or week_number(cell) for cell in cells))))
    late = 50 if role is Role.WEEK else 11
    for run in (numbers, numbers[::-1]):
        falls = [pair for pair in pairwise(run) if pair[1] < pair[0]]
        if len(falls) == 1 and falls[0][0] >= late and falls[0][1] <= 2 and run[-1] < run[0]:
            return run[0]
    return 0
