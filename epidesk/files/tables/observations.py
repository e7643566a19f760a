"""A table as it stands, for fitting: its columns of dates and of numbers, neither cleaned nor spread over days."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.text import fold, is_summary, is_total, unique_name
from epidesk.engine.fitting.record import Column, Observations
from epidesk.files.tables import limits
from epidesk.files.tables.cells.date_cell import is_date, is_year, month_number
from epidesk.files.tables.cells.dates import read_dates
from epidesk.files.tables.cells.numbers import DASHES, at_cell, is_number, read_numbers
from epidesk.files.tables.cells.weeks import WEEK_HINTS, may_be_packed, week_number
from epidesk.files.tables.choices import Ambiguous, Choices, Role
from epidesk.files.tables.opening.containers import explained, name_of, parts_of, pasted_part, sheets_called
from epidesk.files.tables.opening.part import Part, tidy
from epidesk.files.tables.recognising.columns import guess_layout
from epidesk.files.tables.recognising.dating import new_year_turn
from epidesk.files.tables.recognising.heading_row import mostly
from epidesk.files.tables.recognising.headings import date_hint, labels_in

_MOST_COLUMNS, _MOST_ROWS, _MOST_KEPT = 60, 200_000, 5_000
_FEWEST_IN_A_REGION = 3


def _figures(row: list[str]) -> int:
    return sum(bool(cell) and (is_number(cell) or is_date(cell)) for cell in row[:_MOST_COLUMNS])


def _top(head: list[list[str]]) -> tuple[int, list[str]]:
    """The first row of figures, and the headings. A title may hold a date or a year, but headings come after it."""
    filled = [at for at, row in enumerate(head) if any(row)]
    widths = [sum(map(bool, head[at])) for at in filled]
    for place, at in enumerate(filled[:-1]):
        if not _figures(head[at]) and _figures(head[filled[place + 1]]) and 2 * widths[place] > max(widths[place:]):
            if sum(_figures(head[each]) > 1 for each in filled[:place]) < 2:
                return filled[place + 1], head[at]
            break
    return next((at for at in filled if _figures(head[at]) > 1), filled[0]), []


def _cells(part: Part, progress: Progress) -> pd.DataFrame:
    """By line and heading, without blank rows, notes, totals or repeated headings."""
    first, given = _top(part.head)
    width = max(map(len, (given, *part.head[first:])))
    used = [at for at in range(width) if any(row[at : at + 1] not in ([], [""]) for row in (given, *part.head[first:]))]
    limits.check_count(len(used), _MOST_COLUMNS, tr("columns"))
    headings: list[str] = []
    for at in used:
        headings.append(
            unique_name("".join(given[at : at + 1]) or tr("Column {number}").format(number=at + 1), headings)
        )
    chunks: list[pd.DataFrame] = []
    for chunk, done in part.chunks(first, width, used):
        progress(done)
        chunks.append(chunk)
        limits.check_count(sum(map(len, chunks)), _MOST_ROWS, tr("rows"))
    frame = pd.concat(chunks).astype(object) if chunks else pd.DataFrame(columns=used)
    frame = frame.set_axis(headings, axis=1).apply(lambda cells: cells.map({c: tidy(c) for c in cells.unique()}))
    wanted = [_figures(row) > 0 and not (is_total(row[0]) or is_summary(row[0])) for row in frame.to_numpy().tolist()]
    return pd.DataFrame(frame[np.array(wanted, dtype=bool)])


def _holds_dates(heading: str, cells: "pd.Series[str]") -> bool:
    """Small whole numbers under "day" or "week" are times, not dates."""
    hint, sample = date_hint(heading), [cell for cell in cells.unique()[:200] if cell]
    if (
        hint in WEEK_HINTS
        and Role.WEEK in labels_in(heading)
        and mostly(lambda cell: len(cell) > 3 and may_be_packed(cell), sample)
    ):
        return True
    return mostly(
        lambda cell: is_date(cell, hint) and not (is_number(cell) and len(cell.partition(".")[0]) < 5), sample
    )


def _holds_numbers(cells: "pd.Series[str]") -> bool:
    return mostly(is_number, [cell for cell in cells.unique()[:200] if cell and cell not in DASHES])


def _part_of_dates(frame: pd.DataFrame, role: Role, reads: Callable[[str], object]) -> str:
    """The heading of the column of years, months, weeks or days, if there is one."""
    named = (each for each in frame.columns if role in labels_in(each))
    return next((each for each in named if mostly(reads, [cell for cell in frame[each] if cell])), "")


def _month(cell: str) -> int:
    return month_number(cell) or (week_number(cell) if week_number(cell) <= 12 else 0)


def _with_whole_dates(frame: pd.DataFrame, first_year: int) -> pd.DataFrame:
    """Years and weeks, or years, months and days, in one column. Weeks that pass New Year need their year."""
    year, month = _part_of_dates(frame, Role.YEAR, is_year), _part_of_dates(frame, Role.MONTH, _month)
    week, day = (_part_of_dates(frame, role, week_number) for role in (Role.WEEK, Role.DAY))
    years = frame[year].str[:4].mask(frame[year] == "").ffill().fillna("") if year else None  # merged cells
    if years is not None and month and (day or not week):
        kept, cells = day or month, years + "-" + frame[month].map(lambda cell: str(_month(cell) or cell))
        cells = cells + "-" + frame[day] if day else cells
    elif week:
        kept, cells = week, frame[week].map(lambda cell: str(week_number(cell) or cell))
        if years is None and (turn := new_year_turn(frame[week].tolist())):
            if not first_year:
                raise Ambiguous(tr("Its weeks pass New Year. Which year is the first in?"), "year", {})
            years = cells.map(lambda cell: str(first_year + (week_number(cell) < turn)))
        if years is None:
            return frame.assign(**{week: cells})
        cells = cells + "/" + years
    else:
        return frame
    others = [each for each in (year, month, week) if each and each != kept]
    return frame.assign(**{kept: cells.where(frame[kept] != "", "")}).drop(columns=others)


def _one_region(frame: pd.DataFrame, labels: list[str], wanted: str, usual: str) -> tuple[pd.DataFrame, str]:
    """A column of labels names regions if it parts the rows so that no time repeats within one."""
    times = [
        each for each in frame.columns if each not in labels and (date_hint(each) or _holds_dates(each, frame[each]))
    ]
    time = (times or [each for each in frame.columns if each not in labels])[0]
    repeats = frame.duplicated([time]).any()
    for label in labels:
        names = {fold(each): each for each in frame[label].unique() if each}
        parts = len(names) * _FEWEST_IN_A_REGION <= len(frame) and not frame.duplicated([label, time]).any()
        if parts and (chosen := names.get(fold(wanted or (usual if repeats or len(names) == 1 else "")))):
            return frame[frame[label].map(fold) == fold(chosen)], chosen
        if parts and repeats:
            message = tr("It has rows for several places in “{heading}”. Choose one: {names}.")
            answers = {each: each for each in names.values()}
            raise Ambiguous(message.format(heading=label, names=", ".join(list(answers)[:30])), "region", answers)
    if wanted:
        raise EpiDeskError(tr("It has no rows for “{name}”.").format(name=wanted))
    if frame[time][frame[time] != ""].duplicated().mean() > 0.2:  # such rows may be patients, and are not kept
        message = tr("“{heading}” repeats in many rows. A fit needs counts, with one row for each date or time.")
        raise EpiDeskError(message.format(heading=time))
    return frame, ""


def _dates(heading: str, cells: "pd.Series[str]", choices: Choices, remarks: list[str]) -> Column:
    dates = read_dates(list(dict.fromkeys(filter(None, cells))), date_hint(heading), choices.dates, choices.year)
    remarks += dates.repairs
    for line, cell in cells.items():
        if cell and cell not in dates.days:
            problem = tr("“{text}” is not a date.").format(text=cell[:40])
            return Column(heading, (), True, at_cell(line, heading, problem))
    return Column(heading, tuple(float(dates.days[cell].toordinal()) if cell else None for cell in cells), dated=True)


def _numbers(heading: str, cells: "pd.Series[str]", choices: Choices, remarks: list[str]) -> Column:
    try:
        values = read_numbers(cells, heading, whole=True, decimal=choices.decimal)
    except Ambiguous:
        raise
    except EpiDeskError as error:
        return Column(heading, (), problem=str(error))
    if cells.isin(DASHES).any():
        remarks.append(
            tr("Dashes in “{heading}” were read as zeros. Leave a cell blank for a gap.").format(heading=heading)
        )
    return Column(heading, tuple(None if np.isnan(each) else each for each in values.tolist()))


def _part(source: Path | str, choices: Choices, progress: Progress) -> Part:
    parts = [pasted_part(source)] if isinstance(source, str) else parts_of(source, progress)
    parts = [each for each in parts if any(map(_figures, each.head))]
    if not parts:
        raise EpiDeskError(tr("It has no numbers."))
    chosen = sheets_called(choices.sheet, parts)
    series = [each for each in chosen if sum(_figures(row) > 1 for row in each.head) > 2] or chosen
    if len(series) > 1:
        answers = {each.name: each.name for each in series}
        raise Ambiguous(
            tr("Which sheet holds the counts? It has: {names}.").format(names=", ".join(answers)), "sheet", answers
        )
    if guess_layout(series[0], "", choices).system:
        raise EpiDeskError(tr("It lists patients. Import it as a surveillance study, and fit a model from there."))
    return series[0]


def read_observations(
    source: Path | str,
    region: str = "",
    choices: Choices | None = None,
    progress: Progress = no_progress,
    *,
    usual_region: str = "",
) -> Observations:
    """`source` is a file or pasted text. Of several regions, with none named, it takes the usual one or asks."""
    name, choices = name_of(source if isinstance(source, str) else [source]), choices or Choices()
    with explained(name):
        part = _part(source, choices, progress)
        frame = _cells(part, progress)
        remarks = part.remarks
        if not any(_holds_dates(each, frame[each]) for each in frame.columns):
            frame = _with_whole_dates(frame, choices.year)
        dated = [each for each in frame.columns if _holds_dates(each, frame[each])]
        kept = [each for each in frame.columns if each in dated or _holds_numbers(frame[each])]
        if len(frame) < 2 or kept == dated:
            raise EpiDeskError(tr("It needs at least two rows, with a date or a time and a number in each."))
        chosen = ""
        if len(kept) > 1:
            if (twice := frame.duplicated()).any():
                frame = frame[~twice]
                remarks.append(tr("Repeated rows were counted once: {count}.").format(count=twice.sum()))
            frame, chosen = _one_region(
                frame, [each for each in frame.columns if each not in kept], region, usual_region
            )
        limits.check_count(len(frame), _MOST_KEPT, tr("rows"))
        columns = [(_dates if each in dated else _numbers)(each, frame[each], choices, remarks) for each in kept]
    if len(columns) == 1:
        columns.insert(0, Column(unique_name(tr("Time"), kept), tuple(map(float, range(1, len(frame) + 1)))))
        remarks.append(tr("There are no dates or times, so the rows were numbered from 1."))
    columns = [replace(each, problem=f"{name}: {each.problem}") if each.problem else each for each in columns]
    return Observations(name, tuple(columns), chosen, tuple(dict.fromkeys(remarks)))


def frame_observations(frame: pd.DataFrame, region: str = "") -> Observations:
    """An index that has a name, or holds dates, is a column too."""
    text = frame.to_csv(index=any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex))
    return replace(read_observations(text, region, Choices(decimal="point")), name="DataFrame")
