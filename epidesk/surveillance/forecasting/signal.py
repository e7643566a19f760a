"""What counts say about their level and growth, as known in each of their periods.

Arrays are by place and period. Column t reads only the periods up to t, so a backtest cannot see ahead.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from epidesk.core.series import Array
from epidesk.core.weeks import WEEK

Index = NDArray[np.int64]
Flags = NDArray[np.bool_]

MEMORY = 26
"""The weeks over which a place's usual level and its past errors are taken."""
PADDING = 2.0
"""Added to a week's count before its logarithm is taken."""
HALF_TRUST = 15.0
"""The weekly count at which half of a change is taken as real, and half as chance."""
WEEKS_AHEAD = (1, 2, 3, 4)

_WINDOW = 4 * WEEK
_BACKLOG = 1.5
_ODD_DAY = 2.0
"""A day is odd when it misses the fit by this many times the median miss, and by over 10%."""
_GROWTH_WEIGHTS = np.array([0.45, 0.32])
"""What the last two weekly growth rates add to the trend."""
_CHANCE_UNDONE = 0.4
_STEEPEST = 0.3
_DAMPING = 0.87
_BRAKE = 0.045
"""A wave above the usual level runs out of steam: weekly growth falls by this much for each log unit."""


def windows(values: Array, periods: int, fill: float = 0.0) -> Array:
    """For each place and period, the `periods` periods that end on it."""
    padding = np.full((len(values), periods - 1, *values.shape[2:]), fill)
    return sliding_window_view(np.concatenate([padding, values], axis=1), periods, axis=1)


def earlier(values: Array, periods: int, fill: float = 0.0) -> Array:
    """What each place had that many periods before, or after if `periods` is negative."""
    result, kept = np.full(values.shape, fill), max(values.shape[1] - abs(periods), 0)
    if periods >= 0:
        result[:, values.shape[1] - kept :] = values[:, :kept]
    else:
        result[:, :kept] = values[:, values.shape[1] - kept :]
    return result


def last_weeks(weekly: Array, weeks: int) -> Array:
    """That many, with NaN for any from before the data."""
    return windows(weekly[:, -weeks:], weeks, np.nan)[:, -1]


def recent_sum(values: Array, periods: int) -> Array:
    totals = np.cumsum(values, axis=1)
    return totals - earlier(totals, periods)


def picked(values: Array, origins: Index) -> Array:
    """Each place's own columns: `origins` has a row for each place, or one for all."""
    return np.asarray(values[np.arange(len(values))[:, None], origins])


def week_totals(values: Array, in_week: int) -> Array:
    """Of the week that ends with each period. `in_week` is the periods in a week: 7 or 1."""
    return values if in_week == 1 else np.asarray(windows(values, in_week).sum(axis=2))


def gaps_filled(counts: Array, in_week: int) -> Array:
    """An unknown period repeats that of a week before."""
    result = np.maximum(counts, 0.0)
    for period in np.flatnonzero(np.isnan(result).any(axis=0)):
        before = result[:, period - in_week] if period >= in_week else 0.0
        result[:, period] = np.where(np.isnan(result[:, period]), before, result[:, period])
    return result


def trust_in(size: Array) -> Array:
    return size / (size + HALF_TRUST)


def backlog_ceiling(days: Array) -> Array:
    """A multiple of the third highest day along the last axis. Weekly reports are not backlogs."""
    ranked = np.sort(days)
    return np.where(ranked[..., -6] > 0, _BACKLOG * (ranked[..., -3] + 3), np.inf)


def _without_holidays(days: Array) -> Array:
    """Pull odd days towards a robust fit of weekday effects and a parabola, in logarithms."""
    time = np.linspace(-1, 1, _WINDOW)
    design = np.column_stack([np.tile(np.eye(WEEK), (_WINDOW // WEEK, 1)), time, time**2])
    fitting = design @ np.linalg.pinv(design)
    cleaned = reported = np.log(days + 3)
    for _ in range(4):
        fit = np.einsum("...j,jk->...k", cleaned, fitting)
        middle = np.sort(np.abs(reported - fit))[..., _WINDOW // 2 - 1 : _WINDOW // 2 + 1]
        limit = np.maximum(_ODD_DAY * middle.mean(axis=-1, keepdims=True), 0.1)
        cleaned = fit + np.clip(reported - fit, -limit, limit)
    return np.asarray(np.maximum(np.exp(cleaned) - 3, 0.0))


def _cleaned_weeks(daily: Array, age: Index) -> tuple[Array, Array]:
    """The last four weeks' totals, the latest first, and each weekday's share, starting with the next day's."""
    days = windows(daily, _WINDOW)
    days = np.minimum(days, backlog_ceiling(days)[..., None])
    days[age >= _WINDOW] = _without_holidays(days[age >= _WINDOW])
    weeks = days.reshape(*daily.shape, -1, WEEK)
    seen = np.clip((age[..., None] + np.arange(WEEK)) // WEEK, 1, _WINDOW // WEEK)
    weekdays = (weeks.sum(axis=2) + 1 / WEEK) / seen
    return weeks.sum(axis=3)[..., ::-1], weekdays / weekdays.sum(axis=2, keepdims=True)


class Signal:
    """Levels are logarithms of weekly counts. `ahead` is in weeks after the middle of the last week."""

    def __init__(self, counts: Array, in_week: int) -> None:
        self._in_week = in_week
        self.age: Index = np.cumsum(np.logical_or.accumulate(np.isfinite(counts), axis=1), axis=1)
        """The periods since the place's first count, that one included."""
        self.counts = gaps_filled(counts, in_week)
        self.weekly = week_totals(self.counts, in_week)
        if in_week == 1:
            totals, self.shares = windows(self.counts, 4)[..., ::-1], np.ones((*counts.shape, 1))
        else:
            totals, self.shares = _cleaned_weeks(self.counts, self.age)
        complete = self.age[..., None] >= in_week * np.array([0, 2, 3, 4])
        size = (totals * complete)[..., :3].sum(axis=2) / complete[..., :3].sum(axis=2)
        levels = np.log(totals + PADDING)
        self.trust, self.last = trust_in(size), levels[..., 0]
        self.steps: Array = (levels[..., :-1] - levels[..., 1:]) * complete[..., 1:]
        """The last three weekly growth rates, the latest first."""
        self.level: Array = self.last - _CHANCE_UNDONE * (1 - self.trust) * self.steps[..., 0]
        self.mean_level: Array = np.log(size + PADDING)
        self.usual = self.mean_week(MEMORY)
        self.excess: Array = np.maximum(self.last - np.log(self.usual + PADDING), 0.0)
        reported = np.sign(week_totals(np.nan_to_num(counts), in_week)).clip(0)
        self.current = reported * earlier(reported, in_week) * earlier(reported, 2 * in_week) > 0
        """Whether each of the last three weeks has reports."""
        self.current &= (recent_sum(np.isfinite(counts) * 1.0, 3 * in_week) * WEEK) >= (3 * WEEK - 2) * in_week

    def mean_week(self, weeks: int) -> Array:
        """The mean weekly count over that many weeks, or as many whole ones as there are."""
        totals = np.pad(np.cumsum(self.counts, axis=1), ((0, 0), (1, 0)))
        taken = np.clip(self.age // self._in_week, 1, weeks)
        first = np.maximum(np.arange(1, totals.shape[1]) - self._in_week * taken, 0)
        return np.asarray((totals[:, 1:] - picked(totals, first)) / taken)

    def change(self, origins: Index, ahead: Array, boldness: float = 1.0) -> Array:
        """The level `ahead`, less the present one: a damped trend, or for past weeks what was reported."""
        growth = picked(self.steps, origins)[..., :2] * picked(self.trust, origins)[..., None]
        steepest, future = _STEEPEST * max(boldness, 1.0), np.maximum(ahead, 0.0)
        trend = steepest * np.tanh(boldness * (growth * _GROWTH_WEIGHTS).sum(axis=2, keepdims=True) / steepest)
        change = trend * ((1 - _DAMPING**future) / (1 - _DAMPING))
        change -= picked(self.excess, origins)[..., None] * np.minimum(_BRAKE * future * (future + 1) / 2, 1.0)
        if ahead.min() < 0:
            change += growth[..., :1] * np.clip(ahead, -1, 0) + growth[..., 1:] * np.clip(ahead + 1, -1, 0)
        return np.asarray(change)
