"""The rows of some regions, dated, checked against the file's printed totals, and ready to be counted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.weeks import WEEK, week_of, week_start, weeks_in
from epidesk.files.tables import limits
from epidesk.files.tables.cells.dates import Dates, mistyped_year, read_dates
from epidesk.files.tables.cells.numbers import DASHES, read_numbers
from epidesk.files.tables.choices import COUNTS, MEASURES, Choices, Role
from epidesk.files.tables.counting.cleaning import Days, Period, listed, listed_weeks
from epidesk.files.tables.counting.periods import Timed, by_period
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.row_dates import TOTAL, UNKNOWN
from epidesk.files.tables.gathering.store import DATE, PART, PLACE, Store
from epidesk.files.tables.opening.part import tidy
from epidesk.files.tables.recognising.layout import Layout

_MARKS = {TOTAL: -1, UNKNOWN: -2}
_EXTRA_WEEK = -WEEK
"""The span that marks a week 53 which its year does not have."""
_LABELS = (Role.SERIES, Role.GROUP, Role.MAKER, Role.DOSE_NUMBER, Role.DISEASE, Role.SCALE)


def _check_dates(days: list[int]) -> None:
    if days and max(days) - min(days) >= MAX_DAYS - 31:
        message = tr("Its dates run from {first} to {last}, over the limit of 40 years. Is one mistyped?")
        raise EpiDeskError(message.format(first=listed([min(days)]), last=listed([max(days)])))
    if stray := mistyped_year(days):
        message = tr("The date {day} is far from the others. Is its year mistyped?")
        raise EpiDeskError(message.format(day=format_date(stray)))


class Selection:
    """The steps from a store to `timed`. Each "group" of its rows is a position in `members`."""

    def __init__(
        self,
        store: Store,
        layout: Layout,
        members: Sequence[Region],
        choices: Choices,
        until: date | None,
        progress: Progress,
    ) -> None:
        self._store, self._layout, self._choices = store, layout, choices
        dates = read_dates(store.dates, layout.hint, choices.dates, store.years[0])
        self.yearless = dates.yearless or layout.needs_year
        self._remarks = list(dates.repairs)
        measures = [at for at, each in enumerate(layout.used) if each.role in MEASURES]
        self._measure = measures[0] if measures else None
        rows = self._load({place: at for at, each in enumerate(members) for place in each.places}, dates, progress)
        marks, rows = rows[rows["day"] < 0], rows[rows["day"] > 0]
        agree = self._check_totals(rows, marks, len(members)) if len(marks) and rows["span"].any() else False
        real = [day.toordinal() for cell, day in dates.days.items() if cell not in dates.extra_weeks]
        rows, file_days = self._without_phantoms(rows, np.unique(np.array(real, np.int64)))
        timed = by_period(rows, file_days, layout, choices, until)
        rows = self._latest_parts(timed.rows)
        if layout.lists_doses:
            rows = self._without_strays(rows)
        else:
            _check_dates(rows["day"].unique().tolist())
            self._check_one_year(rows)
        sparse = timed.period is Period.WEEK and not store.has_zeros and not layout.across and len(store.places) > 1
        zeros = self._zeros(timed, until) if agree and len(rows) else timed.zeros
        remarks = (*self._remarks, *timed.remarks)
        self.timed = replace(timed, rows=rows.drop(columns=PART), remarks=remarks, zeros=zeros, sparse=sparse)

    def _load(self, groups: Mapping[int, int], dates: Dates, progress: Progress) -> pd.DataFrame:
        numbers = {cell: day.toordinal() for cell, day in dates.days.items()} | _MARKS
        lengths = dates.spans | dict.fromkeys(dates.extra_weeks, _EXTRA_WEEK)
        group = np.zeros(max(groups) + 1, np.int64)
        group[list(groups)] = list(groups.values())
        frames, count = [], 0
        for frame in self._store.rows(groups, progress):
            written = frame[DATE].cat
            days = np.array([numbers.get(cell, 0) for cell in written.categories])[written.codes]
            spans = np.array([lengths.get(cell, 0) for cell in written.categories], np.int16)[written.codes]
            if not days.all():
                message, wrong = tr("Line {line}: “{text}” is not a date."), int((days == 0).argmax())
                raise EpiDeskError(message.format(line=frame.index[wrong], text=frame[DATE].iloc[wrong][:60]))
            limits.check_count(count := count + len(frame), limits.REGION_ROWS, tr("rows for one region"))
            frames.append(frame.assign(day=days, span=spans, group=group[frame[PLACE]]).drop(columns=[DATE, PLACE]))
        return pd.concat(frames)

    def _values(self, rows: pd.DataFrame) -> Array:
        if self._measure is None:
            return np.ones(len(rows))
        heading = self._layout.used[self._measure].heading
        return np.nan_to_num(read_numbers(rows[self._measure], heading, whole=True, decimal=self._choices.decimal))

    def _check_totals(self, rows: pd.DataFrame, marks: pd.DataFrame, groups: int) -> bool:
        """Whether every region's periods, with those that have none, add up to its printed total."""
        column = None if self._measure is None else self._layout.used[self._measure]
        if not column or column.role not in (*COUNTS, Role.VALUE) or column.meaning.cumulative or column.meaning.per:
            return False
        both = pd.concat([rows, marks])
        values, kind, group = self._values(both), both["day"].to_numpy(), both["group"].to_numpy()
        dated, printed, undated = (
            np.bincount(group, values * each, groups) for each in (kind > 0, kind == -1, kind == -2)
        )
        if undated.any():
            count = undated.max() if 2 * undated.max() >= undated.sum() else undated.sum()
            message = tr("The file has {count} with no date, or outside its period. They were left out.")
            self._remarks.append(message.format(count=format_number(count, 0)))
        has_total = np.bincount(group, kind == -1, groups) > 0
        running = (
            pd.Series(values[kind > 0]).groupby(group[kind > 0]).max().reindex(range(groups)).to_numpy() == printed
        )
        wrong = has_total & ~np.isclose(dated + undated, printed) & ~running
        if wrong.any():
            message = tr(
                "Its numbers add up to {found}, but its printed total is {printed}. Was the file edited or cut?"
            )
            found, expected = (format_number(each[wrong].sum(), 0) for each in (dated + undated, printed))
            self._remarks.append(message.format(found=found, printed=expected))
        return bool(has_total.any() and np.isclose(dated + undated, printed)[has_total].all())

    def _without_phantoms(self, rows: pd.DataFrame, file_days: Days) -> tuple[pd.DataFrame, Days]:
        """A table of years has cells for weeks that do not exist, and for weeks that have not come yet."""
        layout, extra = self._layout, (rows["span"] == _EXTRA_WEEK).to_numpy()
        early = np.zeros(len(rows), bool)
        if layout.needs_year and (updated := self._store.updated.get(max(self._store.years))):
            early = (rows["day"] - rows["span"].abs() >= updated.toordinal()).to_numpy()
            file_days = file_days[file_days - WEEK < updated.toordinal()] if rows["span"].max() <= WEEK else file_days
        if extra.any() or early.any():
            counted = np.zeros(len(rows))
            counted[extra | early] = self._values(rows[extra | early])
            dropped = early | (extra & ((counted == 0) | layout.captions.tabnet))
            if counted[dropped].any():
                message = tr(
                    "{count} in weeks that this year has not had belong to the year before, and were left out."
                )
                self._remarks.append(message.format(count=format_number(counted[dropped].sum(), 0)))
            if (extra & ~dropped).any():
                message = tr("A year of 52 weeks has a week 53 in the file. It was counted in {weeks}.")
                self._remarks.append(message.format(weeks=listed_weeks(np.unique(rows["day"][extra & ~dropped]))))
            rows = rows.assign(span=rows["span"].abs())[~dropped]
        by_years = layout.across and layout.having(Role.YEAR) and layout.having(Role.WEEK, Role.MONTH)
        if by_years and len(rows) and self._measure is not None:
            cells = rows[self._measure]
            dashes = cells.isin([cell for cell in cells.unique() if tidy(cell) in DASHES])
            last, end = rows["day"][~dashes].max(), rows["day"].max()
            finished = self._store.updated.get(week_of(date.fromordinal(end))[0], date.min).toordinal() > end
            if end - last > 4 * WEEK and not finished:
                message = tr("There are only dashes after {day}. They were taken for periods yet to come.")
                self._remarks.append(message.format(day=listed([last])))
                rows, file_days = rows[rows["day"] <= last], file_days[file_days <= last]
        return rows, file_days

    def _latest_parts(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Where files repeat a region's dates, the one that goes furthest revises the others."""
        if self._measure is None or rows[PART].nunique() < 2 or self._layout.having(Role.GROUP, Role.MAKER):
            return rows
        ends = rows.groupby(PART)["day"].max()
        rank = rows[PART].map(ends.rank(method="first"))
        by_date = [rows["group"].to_numpy(), rows["day"].to_numpy()]
        older = (rank < rank.groupby(by_date).transform("max")).to_numpy()
        if not older.any():
            return rows
        cells = rows[["group", "day", self._measure]].astype({self._measure: object})
        copies = cells.duplicated(keep=False).to_numpy()[older & (self._values(rows) > 0)]
        if ends.nunique() == 1 and copies.sum() < 0.5 * len(copies):
            return rows  # parts of a whole, such as a sheet for each sex
        message = tr("Several files or sheets have the periods ending on {days}. The most recent was used.")
        self._remarks.append(message.format(days=listed(np.unique(rows["day"][older]))))
        return rows[~older]

    def _without_strays(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Among millions of individual records, a few always have a birth date or 1899 as their date."""
        strays = (rows["day"] - rows["day"].median()).abs() > 10 * 365
        if strays.any():
            message = tr("Records dated over ten years from the others were left out: {count}.")
            self._remarks.append(message.format(count=format_number(strays.sum(), 0)))
            if len(blank := np.unique(rows["day"][rows["day"] < date(1900, 1, 2).toordinal()])):  # no one's own date
                self._remarks.append(tr("Spreadsheets write {days} for a blank date.").format(days=listed(blank)))
        return rows[~strays]

    def _check_one_year(self, rows: pd.DataFrame) -> None:
        """Weeks that start again must not be added to those of the year before."""
        if self._layout.needs_year and not self._layout.across and not self._layout.having(*_LABELS):
            for _, own in list(rows.groupby(["group", PART]))[:20]:
                if (np.diff(own["day"]) < -300).any() and own["day"].duplicated().any():
                    raise EpiDeskError(tr("Its weeks or months start again, so it needs a column with the year."))

    def _zeros(self, timed: Timed, until: date | None) -> Days:
        """With totals that agree, a period that has no cell had nothing to count."""
        days, captions = timed.file_days, self._layout.captions
        if timed.period is Period.MONTH:
            years = {date.fromordinal(day).year for day in days.tolist()}
            ends = [(date(year + at // 12, at % 12 + 1, 1) - timedelta(1)) for year in years for at in range(1, 13)]
        elif timed.period is Period.WEEK:
            years = {week_of(date.fromordinal(day))[0] for day in days.tolist()}
            ends = [week_start(year, at + 2) - timedelta(1) for year in years for at in range(weeks_in(year))]
        else:
            return timed.zeros
        every = np.array(sorted(day.toordinal() for day in ends), np.int64)
        first, last = days[0], days[-1]
        if captions.tabnet and not captions.some_periods:
            finished = self._store.updated.get(max(years), date.min).toordinal() > every[-1]
            first, last = every[0], min(every[-1], (until or date.max).toordinal()) if finished else last
        aligned = np.isin(days, every).all()
        return every[(every >= first) & (every <= last)] if aligned else timed.zeros
