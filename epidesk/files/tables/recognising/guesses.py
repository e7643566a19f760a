"""What one column holds, as far as its own heading and cells tell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from epidesk.core.text import fold, is_total
from epidesk.files.tables.cells.date_cell import is_date, is_year, month_number, season_start
from epidesk.files.tables.cells.numbers import DASHES, is_number
from epidesk.files.tables.cells.weeks import WEEK_HINTS, may_be_packed, week_number
from epidesk.files.tables.choices import BEDS, COUNTS, DATE_FIELDS, EVENTS, PLACES, Meaning, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.captions import Captions
from epidesk.files.tables.recognising.heading_row import mostly
from epidesk.files.tables.recognising.headings import Guess
from epidesk.surveillance.diseases import COVID, disease_in, is_disease
from epidesk.surveillance.places import cities_named, city_coded, country_named, state_named

UNUSED = Guess(Meaning(Role.IGNORE))
BY_CELLS = 20
"""The rank of a guess that rests on the cells alone."""
ASIDE = re.compile("nasc|birth|atualiz|updat|import|extra|lastavail|publica|versao|version")
"""In the folded heading of a date that is not the row's own."""


def _are_shares(heading: str, cells: list[str]) -> bool:
    """Percentages, or fractions of one that are no average."""
    if mostly(lambda cell: cell.endswith("%"), cells):
        return True
    fractions = sum(bool(re.fullmatch(r"0?[.,]\d*[1-9]\d*", cell)) for cell in cells)
    small = all(re.fullmatch(r"0?[.,]\d+|[01]([.,]0+)?", cell) for cell in cells)
    return small and fractions > len(cells) / 2 and not headings.is_smoothed(heading)


def _label(heading: str, cells: list[str], numeric: bool) -> Guess | None:
    for role, rank in headings.labels_in(heading).items():
        if role in (Role.POPULATION, Role.VALUE):
            fits = numeric
        elif role is Role.DOSE_NUMBER:
            fits = not numeric or (fold(heading) != "doses" and set(cells) <= set("12345"))
        elif role in DATE_FIELDS:
            fits = numeric or role is Role.MONTH or (role is Role.WEEK and mostly(week_number, cells))
        elif role is Role.SERIES:
            fits = any(map(headings.measure_in, set(cells)))
        elif role is Role.SCALE:
            fits = any(map(headings.is_rate, set(cells))) or mostly(headings.measure_in, cells)
        elif role is Role.CODE and fold(heading) in ("cod", "codigo"):
            fits = mostly(city_coded, cells)
        else:
            fits = not (numeric and cells and role is Role.MAKER)
        if fits:  # a state's name says more than its number
            return Guess(Meaning(role), rank + 10 * (role is Role.STATE and numeric and bool(cells)))
    return None


def _names_city(cell: str) -> bool:
    coded = re.fullmatch(r"(\d{6,7})\W+\D+", cell)
    return bool(city_coded(coded[1]) if coded else "/" in cell and cities_named(cell))


def guess_column(heading: str, cells: list[str], disease: str) -> Guess:
    """`disease` is the one that the user chose, if any."""
    hint, measure = headings.date_hint(heading), headings.measure_in(heading)
    numeric = not cells or mostly(lambda cell: is_number(cell) or cell in DASHES, cells)
    yearly = Role.YEAR in headings.labels_in(heading) and hint not in WEEK_HINTS
    if mostly(lambda cell: season_start(cell) and (yearly or not is_date(cell, hint)), cells):
        return Guess(Meaning(Role.YEAR))
    dated = mostly(lambda cell: is_date(cell, hint) or bool(hint and is_year(cell)), cells)
    dated = dated or (hint in WEEK_HINTS and Role.WEEK in headings.labels_in(heading) and mostly(may_be_packed, cells))
    if dated and not (measure and numeric) and not (Role.YEAR in headings.labels_in(heading) and is_year(cells[0])):
        plain = fold(heading) in ("data", "date") or "aplica" in fold(heading)
        rank = 0 if plain else 5 if ASIDE.search(fold(heading)) else {"date": 1, "": 2}.get(hint, 3)
        return Guess(Meaning(Role.DATE), rank)
    if label := _label(heading, cells, numeric):
        return label
    if numeric and (estimate := headings.estimate_in(heading)):
        return estimate
    if measure and (numeric or any(map(is_number, cells))):
        if measure.meaning.role in (*COUNTS, *BEDS) and _are_shares(heading, cells):
            return UNUSED
        return (
            replace(measure, rank=-1) if disease and disease_in(heading) and is_disease(heading, disease) else measure
        )
    if numeric and cells and (rate := headings.rate_in(heading)):
        return Guess(rate, 4 * headings.is_smoothed(heading) + 1)
    if numeric:
        made = cells and fold(headings.maker_in(heading)) == fold(heading) != ""
        return Guess(Meaning(Role.DOSES)) if made else UNUSED
    for role, test in (
        (Role.WEEK, lambda cell: week_number(cell, named=True)),
        (Role.MONTH, month_number),
        (Role.STATE, state_named),
        (Role.COUNTRY, lambda cell: len(cell) > 2 and country_named(cell)),
        (Role.CITY, _names_city),
        (Role.MAKER, headings.maker_in),
        (Role.DISEASE, lambda cell: len(cell) < 30 and disease_in(cell) and not re.search("(?i)caso|bito|death", cell)),
        (Role.SERIES, lambda cell: len(cell) < 40 and headings.measure_in(cell)),
    ):
        if mostly(test, cells) and not re.search("continent|whoregion|iso3166|nacional|definit|uuid", fold(heading)):
            return Guess(Meaning(role), BY_CELLS)
    return UNUSED


def _in_tabnet(guesses: list[Guess], names: list[str], named: Meaning, *, across: bool) -> list[Guess]:
    """TabNet counts one thing. Its other variable, if it is no place or period, only splits that."""
    dating = (Role.DATE, *DATE_FIELDS)
    if across:
        return [each if each.meaning.role in (*PLACES, *dating) else Guess(Meaning(Role.GROUP)) for each in guesses]
    if len(names) > 2 and is_total(names[-1]):
        parts = [each if each.meaning.role in dating else UNUSED for each in guesses[:-1]]
        died = [at for at, name in enumerate(names) if fold(name).startswith("obitopeloagravo")]
        if died and named.role is Role.CASES:  # the outcomes of cases
            parts[died[0]] = Guess(Meaning(Role.DEATHS, False))
            return [*parts, Guess(named)]
        return [*parts, Guess(Meaning(Role.VALUE))]
    deaths = named.role is Role.DEATHS  # the outcome that was selected
    return [Guess(named) if deaths and each.meaning.role is Role.CASES else each for each in guesses]


def in_context(guesses: list[Guess], names: list[str], captions: Captions, *, across: bool) -> list[Guess]:
    """The guesses that the other headings and the title change."""
    if captions.tabnet:
        return _in_tabnet(guesses, names, captions.named, across=across)
    keys = list(map(fold, names))
    weekly = any(headings.date_hint(name) not in ("", "date") for name in names)
    probable = (weekly or captions.disease) and captions.disease != COVID and "casos" not in keys
    own = any(re.search("resid|sint|sempri", key) for key in keys)
    result = []
    for key, guess in zip(keys, guesses, strict=True):
        if key == "r" and {"s", "i"} <= set(keys):  # the recovered
            result.append(UNUSED)
        elif probable and guess.meaning.role is Role.CASES and re.search("provave|probable", key):
            result.append(replace(guess, rank=-1))  # what bulletins count
        elif guess.meaning.role in (*PLACES, Role.WEEK, Role.DATE) and re.search("notif", key) and own:
            result.append(replace(guess, rank=guess.rank + 9))  # residence and first symptoms come first
        elif guess.meaning.role is Role.CASES and re.search("casosgraves|denguegrave|alarme|importad", key):
            result.append(replace(guess, rank=guess.rank + 9))  # only some of the cases
        else:
            result.append(guess)
    return result


def _adds_up(totals: Sequence[str], counts: Sequence[str]) -> bool:
    """Whether the first column rises by the second, read from the top or from the bottom."""
    digits = ([re.sub(r"[.,]0$|[., ]", "", cell) for cell in pair] for pair in zip(totals, counts, strict=True))
    pairs = [
        (int(total), int(count))
        for total, count in digits
        if re.fullmatch(r"[0-9]{1,12} [0-9]{1,12}", f"{total} {count}")
    ]
    for rows in (pairs, pairs[::-1]):
        steps = [later[0] - earlier[0] == later[1] for earlier, later in pairwise(rows) if later[1]]
        if len(steps) > 2 and sum(steps) >= 0.8 * len(steps):
            return True
    return False


def with_running_totals(guesses: list[Guess], indices: list[int], body: list[list[str]]) -> list[Guess]:
    """A column whose heading leaves it open is a running total if it rises by another column's counts."""
    events = [at for at, guess in enumerate(guesses) if guess.meaning.role in EVENTS and not guess.meaning.per][:12]
    cells = {at: [row[indices[at]] if indices[at] < len(row) else "" for row in body] for at in events}
    result = list(guesses)
    for at in (at for at in events if guesses[at].meaning.cumulative is None):
        role = guesses[at].meaning.role
        for other in (other for other in events if other != at and guesses[other].meaning.role is role):
            if _adds_up(cells[at], cells[other]):
                result[at] = replace(guesses[at], meaning=Meaning(role, True))
                result[other] = replace(guesses[other], meaning=Meaning(role, False))
    return result
