"""One pass over a list of patients, which keeps only how many there were in each place on each day."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import date
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.weeks import WEEK
from epidesk.files.tables import limits
from epidesk.files.tables.cells.date_cell import is_date, without_time
from epidesk.files.tables.cells.dates import read_dates
from epidesk.files.tables.cells.weeks import WEEKS, may_be_packed
from epidesk.files.tables.choices import PLACES, Ambiguous, Choices, Role
from epidesk.files.tables.gathering.case_rules import CaseRules, Column
from epidesk.files.tables.gathering.place_labels import Labels
from epidesk.files.tables.opening.part import Part, tidy
from epidesk.files.tables.recognising.layout import Layout

Numbers = NDArray[np.int32]
_YEAR = 366
_LONGEST_DELAY = 1023
_PIECE = 300_000
_WEEK_MARK = "\t"
"""Sets weeks apart from days, which may be written alike. No tidy cell has a tab."""


class Events(NamedTuple):
    """How many of each place and day were entered on each day. Day 0 holds those with no usable date."""

    place: Numbers
    day: Numbers
    entered: Numbers
    people: Numbers

    def where(self, kept: NDArray[np.bool_]) -> "Events":
        return Events(*(each[kept] for each in self))


def _day_text(raw: str) -> str:
    return without_time(cell) if is_date(cell := tidy(raw), "date") else ""


def _week_text(raw: str) -> str:
    return _WEEK_MARK + cell if is_date(cell := tidy(raw), WEEKS) or may_be_packed(cell) else ""


class _Vocabulary:
    """Numbers the different cells of some columns from 1. Blank is 0."""

    def __init__(self) -> None:
        self.cells = {"": 0}
        self._seen: dict[Callable[[str], str], dict[str, int]] = defaultdict(dict)

    def numbers(self, column: Column, text_of: Callable[[str], str] = tidy) -> Numbers:
        seen, cells = self._seen[text_of], column.categories.tolist()
        if len(seen) > limits.DATES:  # times of day make every cell different
            seen.clear()
        seen.update((raw, self.cells.setdefault(text_of(raw), len(self.cells))) for raw in cells if raw not in seen)
        return np.take(np.array([seen[raw] for raw in cells], np.int32), column.codes)


class Tally:
    def __init__(self, parts: Sequence[tuple[Part, Layout]], choices: Choices, progress: Progress) -> None:
        self.rules = [CaseRules(part, layout, choices) for part, layout in parts]
        self.left_out: Counter[str] = Counter()
        """The rows that the rules did not count, by reason."""
        self.notifiers: set[str] = set()
        """The cities that notified the records, until it is clear that there are several."""
        self._dates, self._names = _Vocabulary(), _Vocabulary()
        self._places: dict[int, int] = {}
        self._kept: dict[Role, list[list[NDArray[Any]]]] = defaultdict(list)
        total, done, rows = sum(part.size for part, _ in parts) or 1, 0, 0
        self._part_dates: list[Counter[int]] = []
        self._part_cells: list[set[tuple[int, int]]] = []
        for (part, layout), rules in zip(parts, self.rules, strict=True):
            self._part_cells.append(set())
            self._part_dates.append(Counter())
            wanted = {each.role: each.index for each in layout.used if each.role in (*PLACES, *rules.needed)}
            needed = sorted({*wanted.values(), *([] if layout.notifier is None else [layout.notifier])})
            with closing(part.chunks(layout.first_row, layout.width, needed)) as chunks:
                for frame, fraction in chunks:
                    progress(0.97 * (done + fraction * part.size) / total)
                    limits.check_count(rows := rows + len(frame), limits.ROWS, tr("rows"))
                    if layout.notifier is not None and len(self.notifiers) < 2:
                        self.notifiers |= {tidy(cell)[:6] for cell in frame[layout.notifier].unique()} - {""}
                    columns = {role: pd.Categorical(frame[at]) for role, at in wanted.items()}
                    filled = np.any([np.asarray(each != "") for each in columns.values()], axis=0)
                    if filled.any():
                        self._add({role: each[filled] for role, each in columns.items()}, int(filled.sum()), rules)
            done += part.size
        days, ends = self._days(choices)
        self.gaps = _gaps([days[list(each.elements())] for each in self._part_dates])
        """The first and last days of long stretches that lie between the files."""
        self.overlap = _overlap(self._part_cells, days)
        """Whether two files have much the same places and dates, as two downloads of one list do."""
        self.events: dict[Role, list[Events]] = {}
        """In pieces, so that working on them takes little memory."""
        while self._kept:
            role, kept = self._kept.popitem()
            self.events[role] = _counted(kept, days, ends, lambda _: progress(0.98))
        if not any(each.day.any() for pieces in self.events.values() for each in pieces):
            raise EpiDeskError(tr("None of its records has a date and is of the kind that was chosen."))

    @cached_property
    def places(self) -> list[Labels]:
        names = list(self._names.cells)
        roles = (Role.CODE, Role.CITY, Role.STATE)
        found = ({role: names[key >> 20 * at & 0xFFFFF] for at, role in enumerate(roles)} for key in self._places)
        return [labels if any(labels.values()) else {} for labels in found]

    def _add(self, columns: dict[Role, Column], rows: int, rules: CaseRules) -> None:
        dates = {
            role: self._dates.numbers(columns[role], _week_text if role in rules.weeks else _day_text).astype(np.uint16)
            for role in rules.dates
        }
        limits.check_count(len(self._dates.cells), 0xFFFF, tr("different dates"))
        dated = np.any(list(dates.values()), axis=0)
        key = np.zeros(rows, np.int64)
        for at, roles in enumerate(((Role.CODE,), (Role.CITY, Role.REGION), (Role.STATE,))):
            if role := next((role for role in roles if role in columns), None):
                key |= self._names.numbers(columns[role]).astype(np.int64) << 20 * at
        limits.check_count(len(self._names.cells), limits.REGIONS, tr("regions"))
        if dated.any() and not dated.all():  # a note or a row of totals must not add a place
            key[~np.isin(key, key[dated])] = key[dated][0]
        codes, distinct = pd.factorize(key)
        places = np.array([self._places.setdefault(each, len(self._places)) for each in distinct.tolist()], np.int32)
        limits.check_count(len(self._places), limits.REGIONS, tr("regions"))
        own, step = dates[rules.dated_by.get(Role.CASES) or next(iter(rules.dated_by.values()))], rows // 200 + 1
        self._part_dates[-1].update(sample := own[::step].tolist())
        self._part_cells[-1].update(zip(places[codes[::step]].tolist(), sample, strict=True))
        notified = dates.get(Role.NOTIFICATION_DATE, np.zeros(rows, np.uint16))
        entered = dates.get(Role.ENTRY_DATE, notified)
        for series, counted in rules.counted(columns, rows, self.left_out).items():
            fields = (places[codes], dates[rules.dated_by[series]], notified, entered)
            self._kept[series].append([each[counted] for each in fields])

    def _days(self, choices: Choices) -> tuple[Numbers, Numbers]:
        """The first and the last day of each cell, which are the same unless it is a week."""
        cells = [cell for cell in self._dates.cells if not cell.startswith(_WEEK_MARK)]
        try:
            dates = read_dates(cells, "date", choices.dates, choices.year)
        except Ambiguous as question:
            if question.choice != "dates" or not "".join(cells).isdigit():
                raise
            dates = read_dates(cells, "date", "day-first")  # SIM's ddmmyyyy
        weeks = read_dates([cell[1:] for cell in self._dates.cells if cell.startswith(_WEEK_MARK)], WEEKS)
        last = dates.days | {_WEEK_MARK + cell: day for cell, day in weeks.days.items() if weeks.spans[cell] == WEEK}
        ends = np.array([last[cell].toordinal() if cell in last else 0 for cell in self._dates.cells], np.int32)
        days = ends - np.array([cell.startswith(_WEEK_MARK) for cell in self._dates.cells], np.int32) * (WEEK - 1)
        today = date.today().toordinal()
        usable = (days > 0) & (days <= today)
        return np.where(usable, days, 0), np.where(usable, np.minimum(ends, today), 0)


def _overlap(parts: list[set[tuple[int, int]]], days: Numbers) -> bool:
    """Each part is a sample of places and dates, which are compared by the month or so."""
    seen: set[tuple[int, int]] = set()
    for part in parts:
        cells = {(place, int(days[day]) // 30) for place, day in part if days[day]}
        if len(cells & seen) > min(len(cells), len(seen)) / 2:
            return True
        seen |= cells
    return False


def _gaps(parts: list[Numbers]) -> list[tuple[int, int]]:
    """A year whose file was not given. Each file's earliest and latest dates may be strays."""
    spans = sorted(np.quantile(days[days > 0], (0.01, 0.99)).astype(int).tolist() for days in parts if days.any())
    ends = accumulate((last for _, last in spans), max)
    return [(end + 1, first - 1) for end, (first, _) in zip(ends, spans[1:], strict=False) if first - end > _YEAR]


def _counted(chunks: list[list[NDArray[Any]]], days: Numbers, ends: Numbers, progress: Progress) -> list[Events]:
    """A date more than a year from its notification, or decades from the others, is mistyped."""
    weights = sum((np.bincount(chunk[1], minlength=len(days)) for chunk in chunks), np.zeros(len(days))) * (days > 0)
    order = np.argsort(days)
    middle = days[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]
    pieces = []
    while chunks:
        progress(0.0)
        batch = [chunks.pop()]
        while chunks and len(batch) * len(batch[-1][0]) < _PIECE:
            batch.append(chunks.pop())
        place, *numbers = map(np.concatenate, zip(*batch, strict=True))
        day, (over, notified, entered) = days[numbers[0]], (ends[each] for each in numbers)
        day[((notified > 0) & (np.abs(day - notified) > _YEAR)) | (np.abs(day - middle) > 19 * _YEAR)] = 0
        entered = np.where(entered >= np.maximum(notified, 1), entered, notified)
        entered = np.where(entered > 0, entered, over)
        delay = np.where(day > 0, np.clip(entered - day, 0, _LONGEST_DELAY), 0)
        keys, counts = np.unique(place.astype(np.int64) << 32 | day << 10 | delay, return_counts=True)
        own = keys >> 10 & 0x3FFFFF
        pieces.append(
            Events(*(each.astype(np.int32) for each in (keys >> 32, own, own + (keys & _LONGEST_DELAY), counts)))
        )
    return pieces
