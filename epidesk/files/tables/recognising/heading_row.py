"""Finding the headings among a table's first rows."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from epidesk.core.text import is_total, is_unknown, words
from epidesk.files.tables.cells.date_cell import is_date, month_number
from epidesk.files.tables.cells.numbers import DASHES, is_number
from epidesk.files.tables.cells.weeks import WEEKS, week_number
from epidesk.files.tables.choices import PLACES, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.publishers import painel_headings

_TITLE_ROWS = 60


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def _known_words(row: Sequence[str]) -> int:
    cells = (cell for cell in row[:200] if cell and len(cell) < 150)
    return sum(
        bool(headings.date_hint(cell) or headings.labels_in(cell) or headings.measure_in(cell)) for cell in cells
    )


class Periods(NamedTuple):
    """The headings of a table with a column for each period."""

    role: Role
    cells: dict[int, str]
    """By column, with those of the total and of the unknown period."""
    hint: str = ""


def _dates(row: Sequence[str], hint: str) -> dict[int, str]:
    """The dates of a row that holds dates and a few labels, but no numbers."""
    if sum(is_date(cell, hint) for cell in (*row[:40], *row[40:][-40:])) < 3:
        return {}
    dates = {at: cell for at, cell in enumerate(row) if is_date(cell, hint) and not re.fullmatch(r"\d{5}", cell)}
    others = [cell for at, cell in enumerate(row) if cell and at not in dates]
    if len(set(dates.values())) < 3 or any(map(is_number, others)):
        return {}
    crowded = len(others) > max(len(dates), 4) and max(dates) < len(row) - 2
    return {} if crowded else dates


def _years(row: Sequence[str]) -> dict[int, str]:
    """Such as "2023" or "Casos 2023", beside a column of weeks, months or places."""
    found = {at: re.fullmatch(r"(\D*?)[ _]?((?:19|20)\d\d)\*?", cell) for at, cell in enumerate(row)}
    years = {at: match for at, match in found.items() if match and not is_unknown(row[at])}
    labels = [cell for at, cell in enumerate(row) if cell and at not in years]
    roles = {role for cell in labels for role in headings.labels_in(cell)}
    prefixes = {match[1] for match in years.values()}
    if len(prefixes) != 1 or len({match[2] for match in years.values()}) < len(years) or any(map(is_number, labels)):
        return {}
    dated = Role.YEAR in roles or any(headings.date_hint(cell) == "date" for cell in labels)
    counts = not (prefix := prefixes.pop()) or (headings.measure_in(prefix) and len(years) > 1)
    fits = roles & {Role.WEEK, Role.MONTH} or (roles & set(PLACES) and len(years) > 1)
    return {at: match[2] for at, match in years.items()} if fits and counts and not dated else {}


def _numbered_weeks(row: Sequence[str], weekly: bool) -> dict[int, str]:
    """Bare numbers are weeks if they count up, and either a caption says so or they pass 31."""
    named = {at: cell for at, cell in enumerate(row) if week_number(cell, named=True)}
    if len(named) > 1 and not any(map(is_number, row)):
        return named
    numbers = {at: cell for at, cell in enumerate(row) if is_number(cell)}
    weeks = [week_number(cell) for cell in numbers.values()]
    steps = [later - earlier == 1 or (earlier >= 52 and later == 1) for earlier, later in pairwise(weeks)]
    labels = [cell for at, cell in enumerate(row) if cell and at not in numbers]
    headed = all(headings.labels_in(cell) or headings.date_hint(cell) or is_unknown(cell) for cell in labels)
    counting = len(weeks) > 3 and all(weeks) and sum(steps) > 0.8 * len(steps) and headed
    return numbers if counting and (weekly or max(weeks) > 31) else {}


def period_headings(row: Sequence[str], above: Sequence[Sequence[str]]) -> Periods | None:
    """`above` holds the rows before it, which may say that the columns are weeks."""
    said = words(" ".join(cell for each in above[-4:] for cell in each[:8])[-300:]) + " " + words(" ".join(row[:4]))
    weekly = bool(re.search(r"\b(semanas?|se|weeks?)\b", said))
    as_weeks, as_dates = _dates(row, WEEKS), _dates(row, "")
    months = {at: cell for at, cell in enumerate(row) if month_number(cell)}
    first = sum(map(bool, row)) > max((sum(map(bool, each)) for each in above), default=0)
    if as_weeks and ((weekly and (first or as_dates)) or (first and len(as_weeks) > len(as_dates))):
        found = Periods(Role.DATE, as_weeks, WEEKS)
    elif as_dates:
        found = Periods(Role.DATE, as_dates)
    elif len(set(months.values())) > 1 and not any(map(is_number, row)):
        found = Periods(Role.MONTH, months)
    elif first:
        weeks = _numbered_weeks(row, weekly)
        found = Periods(Role.WEEK, weeks) if weeks else Periods(Role.YEAR, _years(row))
    else:
        return None
    if not found.cells:
        return None
    totals = [at for at, cell in enumerate(row) if is_total(cell)][-1:]
    marked = {at: cell for at, cell in enumerate(row) if is_unknown(cell) or at in totals}
    return found._replace(cells=dict(sorted((found.cells | marked).items())))


def _is_data(row: Sequence[str]) -> bool:
    return any(is_date(cell, "date") for cell in row[:60]) and sum(map(bool, row)) > 1 and not _is_caption(row)


def _is_caption(row: Sequence[str]) -> bool:
    """Such as "Updated on:" beside a date."""
    return not any(map(is_number, row[:200])) and sum(map(bool, row)) <= 2


def find_heading(rows: list[list[str]]) -> tuple[int, list[str]]:
    """The first row of data, and the headings above it, if any."""
    top = rows[:_TITLE_ROWS]
    if top and (names := painel_headings(top)) and not any(cell.lower() == "data" for cell in top[0]):
        return 0, names
    for at, row in enumerate(top):
        below = top[at + 1] if at + 1 < len(top) else []
        headed = any(len(set(each) - {""}) >= max(sum(map(bool, row)), 3) for each in top[:at])
        periods = period_headings(row, top[:at]) if sum(map(bool, row)) > 1 and not headed else None
        if periods and not any(is_date(below[each]) for each in periods.cells if each < len(below)):
            return at + 1, row
    filled = [at for at, row in enumerate(top) if sum(map(bool, row)) > 1]
    data = [at for at in filled if _is_data(top[at])]
    candidates = [at for at in filled if at not in data and not mostly(is_number, list(filter(None, top[at])))]
    best = max(candidates, key=lambda at: (_known_words(top[at]), -at), default=None)
    if best is None or (data and best > data[0] and _known_words(top[best]) < 2):
        best = max((at for at in candidates if data and at < data[0]), default=None)
    elif data and not _known_words(top[best]):
        best = max((at for at in candidates if at < data[0]), default=None)
    if best is None:
        return (data or filled or [0])[0], []
    for upper, lower in ((best, best + 1), (best - 1, best)):
        if upper in candidates and lower in candidates and _is_split_heading(top[upper], top[lower]):
            return lower + 1, _joined(top[upper], top[lower])
    return best + 1, top[best]


def _is_split_heading(upper: list[str], lower: list[str]) -> bool:
    """Such as "Deaths" across two columns, over "new" and "cumulative"."""
    below = list(filter(None, lower))
    return (
        _known_words(upper) > 1
        and not any(map(is_date, upper + lower))
        and not any(is_number(cell) or cell in DASHES for cell in below)
        and (len(set(below)) < len(below) or any(not one and other for one, other in zip(upper, lower, strict=False)))
    )


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    joined, over = [], ""
    for at, cell in enumerate(lower):
        over = (upper[at] if at < len(upper) else "") or (over if cell else "")
        joined.append(f"{over} {cell}".strip())
    return joined
