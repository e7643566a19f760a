"""Finding the headings among a table's first rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from epidesk.core.i18n import tr
from epidesk.core.text import is_total, is_unknown, words
from epidesk.files.tables.cells.date_cell import is_date, is_year, month_number, season_start
from epidesk.files.tables.cells.numbers import DASHES, is_number
from epidesk.files.tables.cells.weeks import WEEKS, week_number
from epidesk.files.tables.choices import COUNTS, PLACES, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.publishers import painel_headings

_TITLE_ROWS = 60
_WITH_YEAR = re.compile(r"(\D*?)\(?((?:19|20)\d\d(?: ?[/–-] ?\d{2,4})?)(?:[.,]0)?\)?((?!\d)(?![/.-]\d).*)")
_SO_FAR = re.compile(r"(?i)\(?\b(dados )?(parcia|prelimin|provis|partial|at[eé] (a )?(se|sem)\b|at[eé] \d).*")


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
    series: Mapping[int, str] = {}
    """By column, where the headings say what they count too."""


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


def _dated_headings(row: Sequence[str]) -> dict[int, tuple[str, str]]:
    """By column, a year or a season, and what else its heading says."""
    found = {}
    for at, cell in enumerate(row):
        match = _WITH_YEAR.fullmatch(cell)
        if match and (is_year(match[2]) or season_start(match[2])) and not is_unknown(cell):
            rest = " ".join(f"{match[1]} {_SO_FAR.sub('', match[3])}".replace("_", " ").split()).strip(" -–:/*")
            found[at] = match[2], "" if rest.lower() in ("ano", "year", "temporada", "season", "n", "no") else rest
    return found


def _counts_a_year(said: str) -> bool:
    """Unlike "Incidência" or "Casos até maio"."""
    guess = headings.measure_in(said)
    part = any(map(month_number, said.split())) or re.search(r"\b(se|semana|semestre|trimestre) \d", words(said))
    return not said or bool(guess and guess.meaning.role in COUNTS and not part)


def _years(row: Sequence[str]) -> Periods | None:
    """Such as "2023", "2023/2024" or "Casos 2023" and "Óbitos 2023", beside a column of weeks, months or places."""
    dated = _dated_headings(row)
    counted = {at: pair for at, pair in dated.items() if _counts_a_year(pair[1])}
    rates = {at: pair for at, pair in dated.items() if headings.rate_in(pair[1])}
    counted = counted or (rates if len({pair[1] for pair in rates.values()}) == 1 else {})
    years, series = ({at: pair[side] for at, pair in counted.items()} for side in (0, 1))
    labels = [cell for at, cell in enumerate(row) if cell and at not in dated]
    if not years or len(set(counted.values())) < len(counted) or any(cell[0].isdigit() for cell in labels):
        return None
    roles = {role for cell in labels for role in headings.labels_in(cell)}
    if Role.YEAR in roles or any(headings.date_hint(cell) == "date" for cell in labels):
        return None
    named, several = any(series.values()), len(set(years.values())) > 1
    if not (roles & {Role.WEEK, Role.MONTH, *PLACES} if several else roles & {Role.WEEK, Role.MONTH} and not named):
        return None
    return Periods(Role.YEAR, years, "", {at: name or tr("Cases") for at, name in series.items()} if named else {})


def _numbered_weeks(row: Sequence[str], weekly: bool) -> dict[int, str]:
    """Bare numbers are weeks if they count up, and either a caption says so or they pass 31."""
    named = {at: cell for at, cell in enumerate(row) if week_number(cell, named=True)}
    if len(named) > 1 and not any(map(is_number, row)):
        return named
    numbers = {at: cell for at, cell in enumerate(row) if is_number(cell)}
    weeks = [week_number(cell) for cell in numbers.values()]
    steps = [later - earlier == 1 or (earlier >= 52 and later == 1) for earlier, later in pairwise(weeks)]
    labels = [cell for at, cell in enumerate(row) if cell and at not in numbers]
    headed = all(
        headings.labels_in(cell) or headings.date_hint(cell) or is_unknown(cell) or is_total(cell) for cell in labels
    )
    counting = len(weeks) > 3 and all(weeks) and sum(steps) > 0.8 * len(steps) and headed
    return numbers if counting and (weekly or max(weeks) > 31) else {}


def period_headings(row: Sequence[str], above: Sequence[Sequence[str]]) -> Periods | None:
    """`above` holds the rows before it, which may say that the columns are weeks."""
    said = words(" ".join(cell for each in above[-4:] for cell in each[:8])[-300:]) + " " + words(" ".join(row[:4]))
    weekly = bool(re.search(r"\b(semanas?|se|weeks?)\b", said))
    as_weeks, as_dates = _dates(row, WEEKS), _dates(row, "")
    months = {at: cell for at, cell in enumerate(row) if month_number(cell)}
    first = sum(map(bool, row)) > max((sum(map(bool, each)) for each in above), default=0)
    if first and (years := _years(row)):
        found = years
    elif as_weeks and ((weekly and (first or as_dates)) or (first and len(as_weeks) > len(as_dates))):
        found = Periods(Role.DATE, as_weeks, WEEKS)
    elif as_dates:
        found = Periods(Role.DATE, as_dates)
    elif len(set(months.values())) > 1 and not any(map(is_number, row)):
        found = Periods(Role.MONTH, months)
    elif first and (weeks := _numbered_weeks(row, weekly)):
        found = Periods(Role.WEEK, weeks)
    else:
        return None
    if len(set(found.series.values())) > 1:  # a column of totals would not say which of them it adds up
        return found
    totals = [at for at, cell in enumerate(row) if is_total(cell)][-1:]
    marked = {at: cell for at, cell in enumerate(row) if is_unknown(cell) or at in totals}
    cells = dict(sorted((found.cells | marked).items()))
    return found._replace(cells=cells, series=dict.fromkeys(cells, min(found.series.values())) if found.series else {})


def _is_data(row: Sequence[str]) -> bool:
    return any(is_date(cell, "date") for cell in row[:60]) and sum(map(bool, row)) > 1 and not _is_caption(row)


def _is_caption(row: Sequence[str]) -> bool:
    """Such as "Updated on:" beside a date."""
    return not any(map(is_number, row[:200])) and sum(map(bool, row)) <= 2


def find_heading(rows: list[list[str]]) -> tuple[int, list[str], list[list[str]]]:
    """The first row of data, the headings above it, if any, and the titles above those."""
    top = rows[:_TITLE_ROWS]
    if top and (names := painel_headings(top)) and not any(cell.lower() == "data" for cell in top[0]):
        return 0, names, []
    for at, row in enumerate(top):
        below = top[at + 1] if at + 1 < len(top) else []
        headed = any(len(set(each) - {""}) >= max(sum(map(bool, row)), 3) for each in top[:at])
        if not headed and _is_split_by_year(row, below) and _years(both := _joined(row, below)):
            return at + 2, both, top[:at]
        names = _under(top[at - 1], row) if at else row
        periods = period_headings(names, top[:at]) if sum(map(bool, row)) > 1 and not headed else None
        if periods and not any(is_date(below[each]) for each in periods.cells if each < len(below)):
            return at + 1, names, top[:at]
    filled = [at for at, row in enumerate(top) if sum(map(bool, row)) > 1]
    data = [at for at in filled if _is_data(top[at])]
    candidates = [at for at in filled if at not in data and not mostly(is_number, list(filter(None, top[at])))]
    best = max(candidates, key=lambda at: (_known_words(top[at]), -at), default=None)
    if best is None or (data and best > data[0] and _known_words(top[best]) < 2):
        best = max((at for at in candidates if data and at < data[0]), default=None)
    elif data and not _known_words(top[best]):
        best = max((at for at in candidates if at < data[0]), default=None)
    if best is None:
        return (data or filled or [0])[0], [], []
    for upper, lower in ((best, best + 1), (best - 1, best)):
        if upper in candidates and lower in candidates and _is_split_heading(top[upper], top[lower]):
            return lower + 1, _joined(top[upper], top[lower]), top[:upper]
    return best + 1, top[best], top[:best]


def _is_split_heading(upper: list[str], lower: list[str]) -> bool:
    """Such as "Deaths" across two columns, over "new" and "cumulative"."""
    below = list(filter(None, lower))
    return (
        _known_words(upper) > 1
        and not any(map(is_date, upper + lower))
        and not any(is_number(cell) or cell in DASHES for cell in below)
        and (len(set(below)) < len(below) or any(not one and other for one, other in zip(upper, lower, strict=False)))
    )


def _under(upper: list[str], row: list[str]) -> list[str]:
    """With the headings of places that are merged over both rows."""
    merged = (cell if headings.labels_in(cell).keys() & PLACES else "" for cell in upper[:8])
    return [cell or over for cell, over in zip_longest(row, merged, fillvalue="")][: len(row)]


def _is_split_by_year(upper: list[str], lower: list[str]) -> bool:
    """Such as each year across "Casos" and "Óbitos", or each of those across the years."""
    below = [cell for cell in lower if cell]
    data = any((is_number(cell) and not is_year(cell)) or cell in DASHES for cell in below)
    return sum(map(bool, upper)) > 1 and len(set(below)) < len(below) and not data


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    joined, over = [], ""
    for at, cell in enumerate(lower):
        over = (upper[at] if at < len(upper) else "") or (over if cell else "")
        joined.append(cell if over == cell else f"{over} {cell}".strip())
    return joined
