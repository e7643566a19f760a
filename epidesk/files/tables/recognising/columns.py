"""Guessing what each column holds."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import fold, is_summary, is_total, is_unknown, unique_name
from epidesk.files.tables.cells.numbers import is_number
from epidesk.files.tables.choices import COUNTS, DOSES, ESTIMATES, MEASURES, PLACES, Choices, Meaning, Role
from epidesk.files.tables.opening.part import Part
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.captions import Captions, read_captions
from epidesk.files.tables.recognising.dating import new_year_turn, settle_dates
from epidesk.files.tables.recognising.guesses import BY_CELLS, UNUSED, guess_column, in_context, with_running_totals
from epidesk.files.tables.recognising.heading_row import Periods, find_heading, mostly, period_headings
from epidesk.files.tables.recognising.headings import Guess
from epidesk.files.tables.recognising.layout import HEADINGS, NAME, SERIES, VALUES, Column, Layout
from epidesk.files.tables.recognising.line_lists import is_classification, is_field, place_columns, recognise_list
from epidesk.files.tables.recognising.publishers import INFODENGUE, Publisher, publishers_of
from epidesk.files.tables.recognising.splits import (
    by_place,
    is_one_group,
    is_qualified,
    is_whole,
    names_a_part,
    parts_of_whole,
)
from epidesk.surveillance.places import city_coded

_MOST_COLUMNS = 400
_INSIDE_CITY = re.compile(r"(nm|nome)?(d[oa])?(bairro|distrito|unidade(de)?(saude|notif))[a-z]*")
_NOTE = re.compile(r"(?i)(fonte|source|notas?|notes?|obs\w*)\.? ?:|dados de \d{4}")


def _keep_best(columns: list[Column], ranks: list[int]) -> list[Column]:
    """One column for each meaning. The user's correction comes first."""
    corrected = {column.role for column in columns if column.corrected}
    headed = {column.role for column, rank in zip(columns, ranks, strict=True) if rank < BY_CELLS}
    taken: set[tuple[Meaning, str]] = set()
    kept = {}
    parts = {
        heading
        for meaning in {column.meaning for column in columns if column.role in (Role.DEATHS, Role.CASES)}
        for heading in parts_of_whole([column.heading for column in columns if column.meaning == meaning])
    }
    split = {column.meaning for column in columns if column.heading in parts and column.role not in corrected}
    whole = {column.role for column in columns if not is_qualified(column.heading)} & {Role.DEATHS, Role.CASES}
    entire = {column.role for column in columns if is_whole(column.heading)} & {Role.DEATHS, Role.CASES}
    counted = {column.role for column in columns if not column.meaning.per}

    def order(pair: tuple[int, Column]) -> tuple[int, ...]:
        return not pair[1].corrected, pair[0], pair[1].role in whole and is_qualified(pair[1].heading)

    for rank, column in sorted(zip(ranks, columns, strict=True), key=order):
        key = (column.meaning, headings.maker_in(column.heading) if column.role in DOSES else "")
        several = column.role in (Role.MOBILITY, Role.GROUP, Role.BOOSTERS) and not headings.is_smoothed(column.heading)
        displaced = column.role in corrected and not column.corrected and not several and not key[1]
        redundant = rank == BY_CELLS and column.role is Role.COUNTRY and Role.REGION in headed and not column.corrected
        repeated = column.heading not in parts if column.meaning in split else key in taken and not several
        partial = (
            column.role in entire and is_one_group(column.heading) and not (column.corrected or column.heading in parts)
        )
        rate = bool(column.meaning.per) and column.role in counted and not column.corrected
        unused = displaced or redundant or repeated or partial or rate
        passed_over = None if displaced or column.meaning.per else column.role
        kept[column.index] = replace(column, meaning=UNUSED.meaning, passed_over=passed_over) if unused else column
        taken.update(() if partial else (key,))
    return [kept[column.index] for column in columns]


def _fill_in(columns: list[Column], cells: dict[int, list[str]], named: Meaning) -> list[Column]:
    """Give a role to columns that only the rest of the table explains."""
    roles = {column.role for column in columns}
    free = [each for each in columns if each.role is Role.IGNORE and not each.corrected and cells.get(each.index)]
    found: dict[int, Meaning] = {}
    values = Meaning(Role.DOSES) if roles & {Role.MAKER, Role.DOSE_NUMBER} else named
    if Role.SERIES in roles:
        values = Meaning(Role.VALUE)
    for column in columns:
        if column.role is Role.VALUE and not column.corrected:
            found[column.index] = UNUSED.meaning if roles & set(MEASURES) - {Role.VALUE} else values
    counts = [each for each in columns if each.role in MEASURES and each.role is not Role.VALUE]
    if Role.SERIES in roles and [(each.role, each.corrected) for each in counts] == [(Role.CASES, False)]:
        found[counts[0].index] = Meaning(Role.VALUE, counts[0].meaning.cumulative)  # "Casos", whatever the row counts
    for column in columns if Role.ESTIMATE not in roles else ():
        if column.role in ESTIMATES and not column.corrected:
            found[column.index] = UNUSED.meaning
    for column in columns if not roles & {Role.CASES, Role.DEATHS, Role.VALUE} else ():
        if column.role in ESTIMATES and not column.corrected:  # with no count beside it, the estimate is the series
            guess = headings.measure_in(column.heading) if column.role is Role.ESTIMATE else None
            found[column.index] = (guess or UNUSED).meaning
    numeric = [each for each in free if mostly(is_number, cells[each.index])]
    if (
        not roles & set(MEASURES)
        and len(numeric) == 1
        and len(columns) <= 4
        and not headings.is_rate(numeric[0].heading)
        and not is_field(numeric[0].heading)
        and not headings.measure_in(numeric[0].heading)
        and (numeric[0].passed_over is None or numeric[0].passed_over in MEASURES)
    ):
        found[numeric[0].index] = values
    for column in numeric if not roles & set(MEASURES) - {Role.VALUE} and named.role in COUNTS else ():
        if (cumulative := headings.only_kind(column.heading)) is not None:
            found[column.index] = Meaning(named.role, cumulative)
    dating = (Role.DATE, Role.YEAR, Role.MONTH, Role.WEEK, Role.DAY)
    fields = [cells[each.index] for each in columns if each.role in dating and cells.get(each.index)]
    dates = [] if any(each.index == NAME for each in columns) else list(zip(*fields, strict=False))
    labelled = roles & {*PLACES, Role.SERIES, Role.MAKER, Role.GROUP, Role.DISEASE, Role.SCALE}
    for column in free:
        splits = _INSIDE_CITY.fullmatch(fold(column.heading)) or mostly(names_a_part, cells[column.index])
        inside = roles & set(PLACES) and splits
        if column.index not in found and (inside or is_classification(column.heading)):
            found[column.index] = Meaning(Role.GROUP)
            labelled.add(Role.GROUP)
    if not labelled and len(set(dates)) <= 0.6 * len(dates):
        texts = (
            each
            for each in free
            if each not in numeric and not each.passed_over and len(cells[each.index]) >= 0.9 * len(dates)
        )
        for column in texts:
            if not dates or max(Counter(zip(dates, cells[column.index], strict=False)).values()) == 1:
                found[column.index] = Meaning(Role.REGION)
                break
    return [replace(column, meaning=found.get(column.index, column.meaning)) for column in columns]


def _column(index: int, heading: str, guess: Guess, cells: Sequence[str], taken: list[str], choices: Choices) -> Column:
    heading = unique_name(heading or tr("Column {number}").format(number=index + 1), taken)
    taken.append(heading)
    meaning = next((each for name, each in choices.columns.items() if fold(name) == fold(heading)), None)
    if meaning and meaning.role is guess.meaning.role:
        meaning = replace(meaning, per=meaning.per or guess.meaning.per)
    return Column(index, heading, meaning or guess.meaning, tuple(dict.fromkeys(cells))[:4], meaning is not None)


def _list_layout(bare: Layout, names: list[str], cells: dict[int, list[str]], choices: Choices) -> Layout | None:
    corrected = {meaning.role for meaning in choices.columns.values()}
    found = None if corrected & set(MEASURES) else recognise_list(names, cells, bare.captions.disease, choices)
    if not found:
        return None
    system, roles = found
    taken: list[str] = []
    columns = []
    for at in cells:
        role = roles.get(at, Role.IGNORE)
        displaced = role in corrected or (role in PLACES and corrected & set(PLACES))
        column = _column(at, names[at], UNUSED if displaced else Guess(Meaning(role)), cells[at], taken, choices)
        # Values of one patient never stand side by side, and those that are not counted are never shown.
        columns.append(replace(column, examples=() if column.role is Role.IGNORE else tuple(sorted(column.examples))))
    places = place_columns(names, cells)
    placed, notifier = () if corrected & set(PLACES) else tuple(places), places.get("notification", {}).get(Role.CODE)
    return replace(bare, columns=tuple(columns), system=system, hint="date", placed_by=placed, notifier=notifier)


def _with_infodengue_city(captions: Captions, names: list[str], cells: dict[int, list[str]]) -> Captions:
    """InfoDengue has no column for the city, but each row's "id" starts with its code."""
    codes = {cell[:7] for at in cells if names[at].lower() == "id" for cell in cells[at]}
    return replace(captions, place={Role.CODE: min(codes)}) if len(codes) == 1 and city_coded(min(codes)) else captions


def _body(rows: list[list[str]]) -> list[list[str]]:
    """Without notes and, if there are others, without the rows of totals and of the unknown."""
    body = [row for row in rows if sum(map(bool, row)) > 1 and not _NOTE.match(row[0])]
    return [row for row in body if not (is_total(row[0]) or is_unknown(row[0]) or row[0].endswith(" Total"))] or body


def _cells(body: list[list[str]], columns: Iterable[int]) -> dict[int, list[str]]:
    return {at: [row[at] for row in body if at < len(row) and row[at]] for at in islice(columns, _MOST_COLUMNS)}


def _periods(names: list[str], above: list[list[str]], body: list[list[str]]) -> Periods | None:
    periods = period_headings(names, above)
    for at in range(min(periods.cells), max(periods.cells)) if periods and periods.role is Role.DATE else ():
        if periods and re.match(r"\d", names[at]) and at not in periods.cells:
            raise EpiDeskError(tr("The heading “{text}” is not a date.").format(text=names[at][:60]))
    if periods and periods.role is Role.YEAR:  # weeks that have their own year leave the other years for comparison
        weeks = _cells(body, (at for at, name in enumerate(names) if Role.WEEK in headings.labels_in(name)))
        if any(guess_column(names[at], cells, "").meaning.role is Role.DATE for at, cells in weeks.items()):
            return None
    return periods


def _with_stated_kind(columns: list[Column], publishers: Sequence[Publisher], *, tabnet: bool) -> list[Column]:
    """Where the publisher is known, so is whether its counts are running totals."""
    stated = next((each.cumulative for each in publishers if each.cumulative is not None), None)
    if stated is None and not tabnet:
        return columns
    return [
        replace(each, meaning=replace(each.meaning, cumulative=bool(stated)))
        if each.role in (*COUNTS, Role.VALUE) and each.meaning.cumulative is None
        else each
        for each in columns
    ]


def _turn(columns: list[Column], cells: dict[int, list[str]]) -> int:
    dating = (each for role in (Role.WEEK, Role.MONTH) for each in columns if each.role is role)
    return next((new_year_turn(cells[each.index], each.role) for each in dating), 0)


def guess_layout(part: Part, file_name: str, choices: Choices) -> Layout:
    first, names, above = find_heading(part.head)
    names = [re.sub(r",[CNDFL](,\d+){0,2}$", "", name) for name in names]  # as LibreOffice heads a .dbf
    body = _body(part.head[first:])
    width = len(names) or max(map(len, body), default=0)
    periods, publishers = _periods(names, above, body), publishers_of(names[:_MOST_COLUMNS])
    titles = [" ".join(filter(None, row)) for row in above if any(row) and not row[0].startswith("sep=")]
    captions = read_captions(titles, names, part.name, file_name)
    bare, named = Layout(first, width, (), {}, captions), captions.named
    if not (periods or publishers) and (listed := _list_layout(bare, names, _cells(body, range(len(names))), choices)):
        return listed
    places = None if periods else by_place(names, named.role is not Role.VALUE or bool(choices.series))
    if places and any(fold(names[at]) in map(fold, choices.columns) for at in places.places):
        places = None
    across, series = (
        (places.places, places.series) if places else (periods.cells, periods.series) if periods else ({}, {})
    )
    if periods and len(set(series.values())) == 1:
        said = headings.measure_in(name := min(series.values()))
        named, series = said.meaning if said else headings.rate_in(name) or named, {}
    cells = _cells(body, (at for at in range(width) if at not in across and not (periods and is_summary(names[at]))))
    if not names:
        cells = {at: each for at, each in cells.items() if each}
    if INFODENGUE in publishers:
        captions = _with_infodengue_city(captions, names, cells)

    found = [(at, names[at] if names else "", each) for at, each in cells.items()]
    guesses = [guess_column(name, each, choices.disease) for _, name, each in found]
    guesses = with_running_totals(guesses, list(cells), body)
    guesses = in_context(guesses, [name for _, name, _ in found], captions, across=bool(across))
    if periods:
        guesses = [UNUSED if each.meaning.role in (Role.DATE, periods.role, *MEASURES) else each for each in guesses]
    if across:
        values = [cell for row in body[:20] for at, cell in enumerate(row) if at in across and cell]
        found += [(HEADINGS, tr("Headings"), list(across.values())), (VALUES, tr("Values"), values)]
        shares = mostly(lambda cell: cell.endswith("%"), values) and named.role in COUNTS
        guesses += [Guess(Meaning(periods.role if periods else Role.REGION), -1)]
        guesses += [UNUSED if shares else Guess(Meaning(Role.VALUE))]
    if series:
        found.append((SERIES, tr(Role.SERIES.label), list(series.values())))
        guesses.append(Guess(Meaning(Role.SERIES)))
    if captions.day and not {each.meaning.role for each in guesses} & {Role.DATE, Role.WEEK, Role.MONTH, Role.YEAR}:
        found.append((NAME, tr("Sheet's name"), [captions.day]))
        guesses.append(Guess(Meaning(Role.DATE)))
    taken: list[str] = []
    columns = [
        _column(at, name, guess, each, taken, choices) for (at, name, each), guess in zip(found, guesses, strict=True)
    ]
    every = {at: each for at, _, each in found}
    columns = _fill_in(_keep_best(settle_dates(columns, every), [each.rank for each in guesses]), cells, named)
    dated = next((each.heading for each in columns if each.role is Role.DATE and each.index != NAME), "date")
    regions = [each.heading for each in columns if each.role is Role.REGION]
    return replace(
        bare,
        columns=tuple(_with_stated_kind(columns, publishers, tabnet=captions.tabnet)),
        across=across,
        captions=captions,
        publishers=publishers,
        series=series,
        summed=not places or places.summed,
        city_groups=any(map(headings.names_city_groups, titles[1:2] if places and captions.tabnet else regions)),
        hint=periods.hint if periods else headings.date_hint(dated),
        turn=_turn(columns, every),
    )
