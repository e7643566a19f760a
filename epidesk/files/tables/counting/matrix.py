"""One series of many regions at once, as an array with a row for each region and a column for each period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.files.tables import limits
from epidesk.files.tables.choices import ESTIMATES, Role
from epidesk.files.tables.counting.cleaning import SMALL, Days, Period, clean_counts, falls_often
from epidesk.files.tables.counting.combining import largest_group, settled, without_copies
from epidesk.files.tables.counting.daily import Key, Measure, chosen_columns, no_running_total, rolling_days, together
from epidesk.files.tables.counting.periods import Timed
from epidesk.files.tables.recognising.layout import Layout

_FEW_PLACES = 300


@dataclass(frozen=True)
class Grid:
    first: int
    """The first day of the first period."""
    step: int
    periods: int

    @classmethod
    def over(cls, days: Days, step: int) -> "Grid":
        """Of periods that end on those days, or on their usual weekday."""
        usual = int(np.bincount(days % step).argmax())
        first, last = (
            int(day) - ((int(day) - usual + step // 2) % step - step // 2) for day in (days.min(), days.max())
        )
        return cls(first - step + 1, step, (last - first) // step + 1)

    @property
    def start(self) -> date:
        return date.fromordinal(self.first)

    @property
    def ends(self) -> Days:
        return self.first - 1 + self.step * np.arange(1, self.periods + 1)

    def filled(self, places: NDArray[Any], days: NDArray[Any], values: Array, height: int) -> Array:
        """The sums of the values, and NaN where there are none."""
        limits.check_count(height * self.periods, limits.PLACE_PERIODS, tr("regions times dates"))
        columns = (days - self.first - self.step + 1 + self.step // 2) // self.step
        inside = (columns >= 0) & (columns < self.periods)
        cells = (places.astype(np.int64) * self.periods + columns)[inside]
        sums = np.bincount(cells, values[inside], height * self.periods).astype(float, copy=False)
        known = np.zeros(len(sums), bool)
        known[cells] = True
        sums[~known] = np.nan
        return sums.reshape(height, self.periods)

    def of_rows(self, rows: pd.DataFrame, height: int) -> Array:
        return self.filled(rows["place"].to_numpy(), rows["day"].to_numpy(), rows["value"].to_numpy(), height)


def nowcasts(measures: Mapping[Key, list[Measure]], series: str, grid: Grid, height: int) -> Array | None:
    """The publisher's estimate and its limits, for each place."""
    if (Role.ESTIMATE, series) not in measures:
        return None
    empty = np.full((height, grid.periods), np.nan)
    found = (measures.get((role, series)) for role in ESTIMATES)
    rows = (together(each[:1]).drop_duplicates(["group", "day"]) if each else None for each in found)
    return np.array([empty if each is None else grid.of_rows(each, height) for each in rows])


def _cleaned(
    row: Array, grid: Grid, *, cumulative: bool, first_count: float | None = None, trusted: bool = False
) -> Array:
    known = ~np.isnan(row)
    period = Period.WEEK if grid.step == WEEK else Period.DAY
    daily = clean_counts(
        grid.ends[known], row[known], cumulative=cumulative, period=period, first_count=first_count, trusted=trusted
    ).series.window(grid.start, grid.periods * grid.step)
    return np.asarray(daily.reshape(-1, grid.step).sum(axis=1).round(6))


def _from_totals(
    rows: pd.DataFrame, new: Array | None, grid: Grid, height: int, trusted: bool, progress: Progress
) -> Array:
    groups, distinct = pd.factorize(rows["group"])
    places = np.zeros(len(distinct), np.int64)
    places[groups] = rows["place"]
    totals = grid.filled(groups, rows["day"].to_numpy(), rows["value"].to_numpy(), len(distinct))
    result = np.full((height, grid.periods), np.nan)
    for at, (place, row) in enumerate(zip(places, totals, strict=True)):
        progress(at / len(places))
        first = int(np.isnan(row).argmin())
        own = 0.0 if new is None or len(places) > height else float(np.nansum(new[place, : first + 1]))
        counts = _cleaned(row, grid, cumulative=True, first_count=own, trusted=trusted)
        result[place] = np.where(np.isnan(result[place]), counts, result[place] + np.nan_to_num(counts))
    return result


def _has_repeats(rows: pd.DataFrame) -> bool:
    return not pd.Index(rows["group"].to_numpy() << 22 | rows["day"].to_numpy()).is_unique


def count_matrix(
    role: Role, measures: list[Measure], timed: Timed, layout: Layout, grid: Grid, height: int, progress: Progress
) -> tuple[Array, list[str]]:
    """Cleaned as `daily_counts` cleans one region, with the repairs that hold for all."""
    kinds, records, repairs = chosen_columns(role, measures, layout)
    new, totals = None, together(kinds[True]) if True in kinds else None
    falling = totals is not None and falls_often(largest_group(totals).to_numpy())
    if False in kinds:
        rows = together(kinds[False])
        rows, noted = without_copies(rows, records=records) if _has_repeats(rows) else (rows, ())
        new = grid.of_rows(rows, height) / (rolling_days(rows, kinds[False][0].heading) if grid.step == 1 else 1)
        repairs += noted
        if totals is not None and (len(totals) < (rows["value"] != 0).sum() / 2 or falling):
            totals = None
    if totals is not None:
        if falling:
            raise no_running_total(kinds[True][0].heading)
        totals, noted = settled(totals) if _has_repeats(totals) else (totals, ())
        repairs += [*noted, tr("The counts are the rises of a running total. Any fall was taken from the days before.")]
        return _from_totals(totals, new, grid, height, new is not None and not layout.publishers, progress), repairs
    assert new is not None
    known = ~np.isnan(new)
    new[~known & np.isin(grid.ends, timed.zeros)] = 0.0
    if timed.sparse:
        small = np.where(known, new, np.inf).min(axis=1, keepdims=True) <= SMALL
        if (unlisted := ~known & small & np.isin(grid.ends, timed.file_days)).any():
            repairs.append(tr("The file lists no zeros, so weeks with no row were taken as zero."))
            new[unlisted] = 0.0
    negative = (new < 0).any(axis=1)
    if negative.any():
        message = tr("Negative corrections in {count} of the regions were taken from the days just before.")
        repairs.append(message.format(count=int(negative.sum())))
    for place in np.flatnonzero(negative | (known.any(axis=1) & (grid.step == 1 and height <= _FEW_PLACES))):
        progress(place / height)
        new[place] = _cleaned(new[place], grid, cumulative=False)
    if grid.step == 1 and height > _FEW_PLACES:
        inside = np.logical_or.accumulate(known, axis=1) & np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
        new[inside & ~known] = 0.0
    return new, repairs


def summed(values: Array, rows: Sequence[int], step: int) -> Array:
    """Unknown where the rows that are missing make over a tenth of the usual sum. Daily rows start from nothing."""
    block = values[rows]
    if len(block) == 1:
        return np.asarray(block[0])
    known = ~np.isnan(block)
    block = np.nan_to_num(block)
    total, sums = block.sum(axis=0), block.sum(axis=1)
    if len(block) > 2 and sums.max() > 0 and np.abs(total - 2 * block[sums.argmax()]).sum() <= 0.005 * sums.max():
        return np.asarray(values[rows[int(sums.argmax())]])  # one is the total of the others, under some other name
    missing = ~known & (np.logical_or.accumulate(known, axis=1) if step == 1 else True)
    weights = sums / np.maximum(known.sum(axis=1), 1)
    return np.where(known.any(axis=0) & (weights @ missing <= 0.1 * weights.sum()), total, np.nan)
