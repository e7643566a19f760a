"""What one cell tells of a date."""

import calendar
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache

from epidesk.core.text import plain
from epidesk.core.weeks import WEEK
from epidesk.files.tables.cells.numbers import ungrouped
from epidesk.files.tables.cells.weeks import dated_week

_MONTH_NAMES = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "january february march april may june july august september october november december",
)
_WEEKDAY_NAMES = (
    "segunda terca quarta quinta sexta sabado domingo",
    "monday tuesday wednesday thursday friday saturday sunday",
)
_MONTHS, _WEEKDAYS = (
    {name[:size]: at for names in lists for at, name in enumerate(names.split(), 1) for size in (3, 4, 9)}
    for lists in (_MONTH_NAMES, _WEEKDAY_NAMES)
)
_FILLERS = {"de", "of", "feira", "st", "nd", "rd", "th", "o", "x"}
_TIME = re.compile(
    r"(?:t|,?\s+(?:as |- )?)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|gmt|[+-][\d:]+)?"
)
_EXCEL_EPOCH = date(1899, 12, 30)
FIRST_PANDEMIC_YEAR = 2020
UNTIL = " → "
"""Joins the cells of a period's first and last days."""


@dataclass(frozen=True)
class Written:
    """A date as far as one cell tells. Unless `settled`, its day and month may be the other way round."""

    year: int | None
    month: int
    day: int | None
    settled: bool = True
    weekday: int = 0
    short_year: bool = False
    span: int = 0
    """The days of the period that ends on it, if the cell tells."""
    exists: bool = True

    def read(self, order: str, year: int | None = None) -> date | None:
        """A month is given by its last day."""
        year, month, day = self.year or year or FIRST_PANDEMIC_YEAR, self.month, self.day
        if not self.settled and day is not None:
            if order == "month-first":
                month, day = day, month
            elif order == "year-first" and self.short_year:
                year, day = 2000 + day, year % 100
        try:
            return date(year, month, calendar.monthrange(year, month)[1] if day is None else day)
        except ValueError:
            return None


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def _exact(day: date) -> Written:
    return Written(day.year, day.month, day.day)


def _from_fields(numbers: list[str], month: int, weekday: int) -> Written | None:
    sizes = "".join("y" if len(each) == 4 else "n" if len(each) <= 2 else "?" for each in numbers)
    first, second, third = [*map(int, numbers), 0, 0, 0][:3]
    match bool(month), sizes:
        case True, "y":
            return Written(first, month, None)
        case True, "yn":
            return Written(first, month, second)
        case True, "ny" | "nn":
            return Written(_year(numbers[1]), month, first)
        case True, "n":
            return Written(None, month, first, weekday=weekday)
        case False, "ynn":
            return Written(first, second, third)
        case False, "nny" | "nnn":
            return Written(_year(numbers[2]), second, first, False, short_year=sizes == "nnn")
        case False, "yn":
            return Written(first, second, None)
        case False, "ny":
            return Written(second, first, None)
        case False, "nn":
            return Written(None, second, first, False, weekday)
    return None


def period_ends(text: str) -> tuple[str, str] | None:
    """The first and last days of "01/03/2020 a 07/03/2020" or "01 a 07/03/2020", as written."""
    if UNTIL in text:
        return text.partition(UNTIL)[::2]
    week = r"(?:(?:se|sem|semana) ?\d\d? ?(?:\(|[-–:] )|\d\d? ?\()?"
    found = re.fullmatch(rf"{week}(?:de )?(\d[\d/.-]*) (?:a|ate|to|-|–) (\d+[/.-]\d+[/.-]\d+)\)?", plain(text))
    return (found[1], found[2]) if found else None


@lru_cache(maxsize=1 << 15)
def written_date(cell: str, hint: str = "") -> Written | None:
    """Bare numbers are dates only under a heading that says so: `hint` is "date", or one for weeks."""
    if len(cell) > 80:
        return None
    text = without_time(cell)
    text = whole if len(whole := ungrouped(text)) > 5 else text
    if week := dated_week(text, hint):
        return replace(_exact(week.last_day), span=WEEK, exists=week.exists)
    if period := period_ends(text):
        return written_date(period[1], hint)  # a period is dated by its last day
    text = re.sub(r"(?<=^\d{7})\.0$|(?<=^\d{8})\.0$", "", text)
    if re.fullmatch(r"[-+]?[\d]*[.,]?\d*%?", text):
        if hint and re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
            return _exact(_EXCEL_EPOCH + timedelta(int(text[:5])))
        if hint and re.fullmatch(r"1\d{9}(000)?", text):
            return _exact(date(1970, 1, 1) + timedelta(seconds=int(text[:10])))
        if compact := re.fullmatch(r"((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)", text):
            return _from_fields(list(compact.groups()), 0, 0) if hint else None
        compact = re.fullmatch(r"(\d\d?)(\d\d)((?:19|20)\d\d)", text)
        return _from_fields(list(compact.groups()), 0, 0) if hint and compact else None
    if re.search(r"[^a-z0-9\s/.,()_-]", text):
        return None
    words = set(re.findall("[a-z]+", text)) - _FILLERS
    if not words <= {*_MONTHS, *_WEEKDAYS}:
        return None
    month, weekday = (max((names.get(word, 0) for word in words), default=0) for names in (_MONTHS, _WEEKDAYS))
    found = _from_fields(re.findall("[0-9]+", text), month, weekday)
    if found and month and found.year is None and not weekday and re.fullmatch(r"[a-z]+\.?[-/]\d\d", text):
        return Written(_year(text[-2:]), month, None)  # mar/21
    return found if found and 1800 <= (found.year or 1800) < 2200 else None


@lru_cache(maxsize=1 << 15)
def is_date(cell: str, hint: str = "") -> bool:
    found = written_date(cell, hint)
    return bool(found and (found.read("day-first") or found.read("month-first")))


def without_time(cell: str) -> str:
    return _TIME.sub("", plain(cell)).strip()


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d([.,]0)?\*?", cell))


def season_start(cell: str) -> int:
    """The first year of "2023/2024" or "2023-24", and otherwise 0."""
    found = re.fullmatch(r"((?:19|20)\d\d) ?[/–-] ?((?:19|20)?\d\d)\*?", cell)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else 0


def month_number(cell: str) -> int:
    """From a month's name, and otherwise 0."""
    return _MONTHS.get(plain(cell).rstrip("."), 0)
