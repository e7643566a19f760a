"""From many rows to one value a date: repeated dates are settled, and places and groups are added up."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.files.tables.counting.cleaning import Days, has_plateau, listed, looks_cumulative

# Every frame here has the columns "group", "day" and "value", in the order of the file, with no NaN.


@dataclass(frozen=True)
class Combined:
    days: Days
    values: Array
    repairs: tuple[str, ...] = ()


def largest_group(rows: pd.DataFrame) -> "pd.Series[float]":
    """The values of the group with the largest one, by day."""
    group = rows["group"].iloc[int(rows["value"].to_numpy().argmax())]
    values: pd.Series[float] = rows[rows["group"] == group].groupby("day")["value"].max()
    return values


def seldom_falls(rows: pd.DataFrame) -> bool:
    return looks_cumulative(largest_group(rows).to_numpy())


def runs_as_total(rows: pd.DataFrame) -> bool:
    """Weekly counts rise for months at the start of an epidemic, so there it takes a plateau too."""
    values = largest_group(rows)
    if not looks_cumulative(values.to_numpy()):
        return False
    return bool(np.median(np.diff(values.index)) < WEEK) or has_plateau(values.to_numpy())


def carried_over(rows: pd.DataFrame) -> pd.DataFrame | None:
    """One running total from weeks or months that accumulate within each year. None if they do not start again."""
    if rows["span"].min() < WEEK or rows.duplicated(["group", "day"]).any():
        return None
    years = {day: date.fromordinal(day - 3).year for day in rows["day"].unique().tolist()}
    rows = rows.assign(year=rows["day"].map(years))
    by_year = rows.sort_values("day").groupby(["group", "year"])["value"]
    before = by_year.last().groupby("group").shift()
    # A total that goes on cannot spend the new year's first periods far below where it stood.
    opening = rows.sort_values("day").groupby(["group", "year"]).head(2).groupby(["group", "year"])["value"].max()
    if not before.sum() or opening[before.notna()].sum() >= before.sum() / 2:
        return None
    carried = before.fillna(0).groupby("group").cumsum().reindex(pd.MultiIndex.from_frame(rows[["group", "year"]]))
    return rows.assign(value=rows["value"] + carried.to_numpy()).drop(columns="year")


def without_double_count(rows: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """If one group is, day by day, the sum of the others, it is their total under some other name."""
    sums = rows.groupby("group")["value"].sum()
    if len(sums) > 2 and sums.max() > 0 and np.isclose(2 * sums.max(), sums.sum(), rtol=0.005):
        is_total = rows["group"] == sums.idxmax()
        gaps = rows["value"].where(is_total, -rows["value"]).groupby(rows["day"].to_numpy()).sum()
        if len(gaps) > 2 and gaps.abs().sum() <= 0.005 * sums.max():
            return rows[is_total], (tr("One of the parts is the sum of the others, so it alone was used."),)
    return rows, ()


def _latest(rows: pd.DataFrame) -> pd.DataFrame:
    """The most recent of the rows for each date, which is the first in a file that runs newest first."""
    steps = np.diff(rows["day"])
    return rows.drop_duplicates(["group", "day"], keep="first" if (steps < 0).sum() > (steps > 0).sum() else "last")


def _repeats(rows: pd.DataFrame) -> tuple[Days, bool]:
    """The repeated dates, and whether so many have different values that the rows must be parts of a whole."""
    repeated = rows.duplicated(["group", "day"])
    if not repeated.any():
        return np.array([], np.int64), False
    differing = rows.groupby(["group", "day"])["value"].nunique() > 1
    return np.unique(rows["day"][repeated]), bool(differing.sum() > 2 and differing.mean() > 0.3)


def without_copies(rows: pd.DataFrame, *, records: bool) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """`records` says that each row is an event of its own, so equal rows are not copies."""
    repeated, parts = _repeats(rows)
    repairs = []
    if len(repeated) and not records:
        copies = rows.duplicated() & (not parts)
        if copies.any():
            message = tr("Identical rows for {days} were counted once.")
            repairs.append(message.format(days=listed(np.unique(rows["day"][copies]))))
        rows = rows[~copies]
        if len(repeated := _repeats(rows)[0]):
            repairs.append(tr("Different rows for {days} were added up.").format(days=listed(repeated)))
    return rows, tuple(repairs)


def combine_daily(rows: pd.DataFrame, *, records: bool = False) -> Combined:
    rows, repairs = without_copies(rows, records=records)
    sums = rows.groupby("day")["value"].sum()
    return Combined(sums.index.to_numpy(np.int64), sums.to_numpy(), repairs)


def combine_periods(rows: pd.DataFrame) -> Combined:
    """Each row is shared among the days of its own "span"."""
    rows, repairs = without_copies(rows, records=False)
    periods = rows.groupby(["day", "span"])["value"].sum().reset_index()
    spans = periods["span"].to_numpy(np.int64)
    back = np.arange(spans.sum()) - (np.cumsum(spans) - spans).repeat(spans)
    days = periods["day"].to_numpy().repeat(spans) - back
    sums = pd.Series((periods["value"].to_numpy() / spans).repeat(spans)).groupby(days).sum()
    return Combined(sums.index.to_numpy(np.int64), sums.to_numpy(), repairs)


def settled(rows: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    repeated, parts = _repeats(rows)
    if parts:
        message = tr("Many dates have several different values, starting on {day}. Say which column names the region.")
        raise EpiDeskError(message.format(day=listed(repeated[:1])))
    if not len(repeated):
        return rows, ()
    return _latest(rows), (tr("There are several rows for {days}. The latest was used.").format(days=listed(repeated)),)


def combine_totals(rows: pd.DataFrame) -> Combined:
    """A group keeps its last total on the dates that it skips."""
    rows, repairs = settled(rows)
    rows = rows.sort_values("day", kind="stable")
    rises = rows.groupby("group")["value"].diff().fillna(rows["value"])
    sums = rises.groupby(rows["day"].to_numpy()).sum().cumsum()
    return Combined(sums.index.to_numpy(np.int64), sums.to_numpy(), repairs)


def combine_levels(rows: pd.DataFrame, *, additive: bool) -> Combined:
    """Beds add up over places, on the days that have them all."""
    rows, repairs = settled(rows)
    by_day = rows.groupby("day")["value"]
    values = by_day.sum()[by_day.size() == by_day.size().max()] if additive else by_day.mean()
    return Combined(values.index.to_numpy(np.int64), values.to_numpy(), repairs)
