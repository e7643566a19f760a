"""The ways of writing a week, with or without its year."""

import re
from collections.abc import Collection
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import plain
from epidesk.core.weeks import WEEK, week_start, weeks_in
from epidesk.files.tables.cells.numbers import ungrouped

WEEKS, ISO_WEEKS, ANY_WEEKS = "epidemiological weeks", "ISO weeks", "weeks"
"""What a heading can hint. 2024-W01 is ISO's unless it hints the first, and 202401 only if it hints the second."""
_WORD = r"(?:semana|sem|se|s|(?:epi ?)?week|wk|ew|w)\.?(?:[ _]?epi[a-z]*\.?)?(?: n[o°.]*)?"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_NUMBER = r"(?P<week>[0-5]?\d)"
_ITS_DAYS = re.compile(r" ?(?:\([^()]*\)|[-–:] \d+/\d+.*)$|(?<=\d{6})[.,]0+$| ?\*+$")
_YEAR_FIRST = re.compile(
    rf"(?P<before>{_WORD})?[ _]?{_YEAR} ?(?:[-/_ ]|\.(?=\d\d))? ?(?P<word>{_WORD})?[ _-]?{_NUMBER}"
)
_WEEK_FIRST = re.compile(
    rf"(?P<before>{_WORD})?[ _-]?{_NUMBER}[ao°]?(?: (?P<word>{_WORD}))?(?: ?[/,_-] ?| de | of | |\.(?=\d{{4}}))"
    r"(?P<year>(?:19|20)?\d\d)"
)
_BARE = re.compile(rf"(?P<before>{_WORD})?[ _:-]*{_NUMBER}(?:[.,]0+|[ao°])?(?: (?P<word>{_WORD}))?")
_LAST = 53
WEEK_HINTS = (WEEKS, ISO_WEEKS, ANY_WEEKS)
_USUAL_DIGITS = r"(?P<year>199\d|20\d\d)(?P<week>\d\d?)"
_OTHER_DIGITS = (
    r"(?P<week>\d\d?)(?P<year>20\d\d)",
    r"(?P<year>\d\d?)(?P<week>\d\d)",
    r"(?P<week>\d\d?)(?P<year>\d\d)",
)


class Week(NamedTuple):
    last_day: date
    exists: bool
    """False for week 53 of a year that has 52, whose days are those of the next week 1."""


def dated_week(text: str, hint: str) -> Week | None:
    """From plain text such as "se 12/2024" or "2024-w12". With no word for week, only if the heading hints at one."""
    text = _ITS_DAYS.sub("", text)
    found = _YEAR_FIRST.fullmatch(text) or _WEEK_FIRST.fullmatch(text)
    if not found or not 1 <= (number := int(found["week"])) <= _LAST:
        return None
    named, year = found["before"] or found["word"], int(found["year"])
    if not named and (hint not in WEEK_HINTS or year <= 12):  # 07/01 is a day
        return None
    year += 2000 * (year < 100)
    if (found["word"] == "w" and hint != WEEKS) or (not named and hint == ISO_WEEKS):
        return Week(date.fromisocalendar(year, 1, WEEK) + timedelta(WEEK * (number - 1)), True)
    return Week(week_start(year, number) + timedelta(WEEK - 1), number <= weeks_in(year))


@lru_cache(maxsize=1 << 12)
def week_number(cell: str, *, named: bool = False) -> int:
    """From "12", "SE 12", "Semana 12" or "12ª semana", and otherwise 0. `named` requires the word."""
    found = _BARE.fullmatch(_ITS_DAYS.sub("", plain(cell[:60])))
    if not found or (named and not (found["before"] or found["word"])):
        return 0
    return int(found["week"]) if int(found["week"]) <= _LAST else 0


def _unpacked(cell: str, order: str) -> tuple[int, int] | None:
    """The year and the week."""
    digits = re.sub(r"[.,]0$", "", ungrouped(cell))
    if len(digits) < 3 or not (found := re.fullmatch(order, digits)):
        return None
    year, week = int(found["year"]), int(found["week"])
    year += 2000 * (year < 100)
    return (year, week) if 1 <= week <= _LAST and year <= date.today().year + 1 else None


def may_be_packed(cell: str) -> bool:
    return any(_unpacked(cell, order) for order in _OTHER_DIGITS)


def packed_weeks(column: Collection[str]) -> dict[str, str]:
    """Weeks written as 012024, 2401 or 0124, each spelt as 202401. Empty if they are written some other way.

    Most such cells can be read in two orders. The right one is that in which the weeks follow one another.
    """
    cells = [cell for cell in column if cell[:1].isdigit()]
    orders = {
        order: weeks
        for order in (_USUAL_DIGITS, *_OTHER_DIGITS)
        if len(weeks := {cell: week for cell in cells if (week := _unpacked(cell, order))}) > len(cells) / 2
    }

    def steps(order: str) -> int:
        starts = {week_start(*week) for week in orders[order].values()}
        return sum(start + timedelta(WEEK) in starts for start in starts)

    best, *rivals = sorted(orders, key=steps, reverse=True) or [_USUAL_DIGITS]
    if best == _USUAL_DIGITS:
        return {}
    sole = not rivals and any(len(cell) != 5 for cell in orders[best])  # five digits may be Excel's day numbers
    if sole or steps(best) > max([1, *map(steps, rivals)]):
        return {cell: f"{year}{week:02}" for cell, (year, week) in orders[best].items()}
    if rivals and _USUAL_DIGITS not in rivals:
        message = tr("The week “{text}” can be read in two ways. Write the year in full, as in 202412 or 12/2024.")
        raise EpiDeskError(message.format(text=next(iter(orders[best]))))
    return {}
