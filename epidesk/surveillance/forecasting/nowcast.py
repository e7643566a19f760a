"""The last periods' final counts, where the file itself says how much is still to come."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.surveillance.counts import Counts
from epidesk.surveillance.forecasting.signal import Flags, Index, backlog_ceiling, last_weeks

RECENT_WEEKS = 26
"""No earlier week is taken as incomplete."""
NORMAL_90 = 1.6449
_COMPLETE = 0.97
_DELAY_WEEKS = 26
"""Delays are learnt from this many weeks."""
_FEWEST_RECORDS = 30
_DELAY_DOUBT = 0.35
"""The error of the part still to come, in logarithms."""
_LUMP_WEEKS, _LUMP_AFTER, _LUMP_MISSED = 8, 3, 12
_BACKLOG, _SMALLEST_BACKLOG = 3.0, 50
_ODD_WEEKS = 4
"""The last weeks, on which a stage, a trend and Rt mostly rest."""
_ODD_FACTOR, _ODD_DEVIATIONS = 2.0, 4.0


class Basis(IntEnum):
    """How a place's last periods were completed."""

    NONE = 0
    PUBLISHER = 1
    MIRRORED = 2
    """The publisher's, with an upper end as many times above the estimate as its lower end is below."""
    DELAYS = 3
    DETECTED = 4
    USER = 5


@dataclass(frozen=True, eq=False)
class Nowcast:
    recent: Array
    """`[value, low or high, place, period]`, for the last periods."""
    periods: Index
    """How many of each place's last periods are estimates."""
    basis: NDArray[np.int8]


def completeness(by_delay: Array, in_week: int) -> Array | None:
    """The share of each period's records that have been entered, by the chain ladder. None if too few say."""
    by_delay = np.nan_to_num(by_delay)
    periods, delays = by_delay.shape
    entries = np.bincount((np.arange(periods)[:, None] + np.arange(delays)).ravel(), by_delay.ravel())
    if entries.sum() < _FEWEST_RECORDS:
        return None
    # The list was drawn after its last entries, not counting a few mistyped dates.
    busy = np.flatnonzero(entries >= 0.02 * entries.sum() / periods)
    age = max(int(busy[-1]), periods - 1) - np.arange(periods)
    entered, longest = np.cumsum(by_delay, axis=1), min(delays - 1, RECENT_WEEKS * in_week)
    growth = np.ones(longest + 1)
    for delay in range(longest):
        known = np.flatnonzero(age > delay)[-_DELAY_WEEKS * in_week :]
        growth[delay] = (entered[known, delay + 1].sum() + 0.1) / (entered[known, delay].sum() + 0.1)
    return np.asarray(1 / np.cumprod(growth[::-1])[::-1][np.minimum(age, longest)])


def _from_delays(values: Array, shares: Array, in_week: int) -> Array:
    """What is still to come follows the period's own count as far as that is complete, and else the week before."""
    result = np.array([values] * 3)
    for period in np.flatnonzero(shares < _COMPLETE):
        count, share = values[:, period], shares[period]
        before = result[0, :, period - in_week] if period >= in_week else count / share
        own = count + share * 10
        weight = own / (own + 10 * (1 - share) ** 2 / share) * min(3 * share, 1.0)
        missing = (1 - share) * (weight * count / share + (1 - weight) * np.nan_to_num(before))
        spread = np.exp(NORMAL_90 * np.sqrt(_DELAY_DOUBT**2 + 1 / (missing + 1)))
        extra = np.maximum((missing + 1 - share) * spread - (1 - share), missing)
        result[:, :, period] = count + np.array([missing, missing / spread, extra])
    return result


def _trailing(flags: Flags) -> Index:
    """How many periods there are from each row's first flag to its end."""
    return np.asarray(np.where(flags.any(axis=1), flags.shape[1] - flags.argmax(axis=1), 0))


def given_nowcast(counts: Counts) -> Nowcast:
    """The publisher's nowcast where there is one, and else that of a line list's delays."""
    in_week = WEEK // counts.step
    last = slice(-RECENT_WEEKS * in_week, None)
    values = counts.values[:, last]
    recent, periods = np.array([values] * 3), np.zeros(len(values), np.int64)
    basis = np.zeros(len(values), np.int8)
    if counts.by_delay is not None and (shares := completeness(counts.by_delay, in_week)) is not None:
        recent = _from_delays(values, shares[last], in_week)
        periods[:], basis[:] = _trailing(shares[None, last] < _COMPLETE), Basis.DELAYS
    if counts.nowcast is not None:
        value, low, high = counts.nowcast[..., last]
        value = np.where(np.isnan(value), values, value)
        mirrored = np.isnan(high) & np.isfinite(low)  # InfoDengue may leave it blank
        high = np.where(mirrored, (value + 1) ** 2 / (low + 1) - 1, high)
        open_ended = (np.nan_to_num(values) < _COMPLETE * value) | (np.nan_to_num(values) < _COMPLETE**3 * high)
        # Estimates that merely repeat the counts are those of an older end, and say nothing of this one.
        has = open_ended[:, -in_week:].any(axis=1)
        periods[has], basis[has] = _trailing(open_ended[has]), Basis.PUBLISHER
        basis[has & (mirrored & open_ended).any(axis=1)] = Basis.MIRRORED
        recent[:, has] = np.array([value, np.fmin(low, value), np.fmax(high, value)])[:, has]
    return Nowcast(np.where(np.arange(values.shape[1], 0, -1) <= periods[:, None], recent, values), periods, basis)


def without_lumps(daily: Array) -> Array:
    """One place's days, with late lumps shared among the empty days before them, and a last week's backlog capped."""
    result, events = daily.copy(), np.flatnonzero(daily > 0)
    if len(events) > 1:  # the first report is taken to cover as long as the second
        events = np.append(max(2 * events[0] - events[1], -1), events)
    for before, day in zip(events[:-1][::-1], events[::-1], strict=False):
        if day < len(daily) - _LUMP_WEEKS * WEEK:
            break
        empty = day - before - 1
        if (
            _LUMP_AFTER <= empty <= 31
            and daily[day] * empty / (empty + 1) >= _LUMP_MISSED
            and np.isfinite(daily[before + 1 : day]).all()
        ):
            result[before + 1 : day + 1] = daily[day] / (empty + 1)
            if day == events[-1] and len(daily) - day <= 2 * WEEK:
                result[day + 1 :] = np.nan  # the next lump is not yet in
    if len(daily) >= 4 * WEEK:
        ceiling, week = backlog_ceiling(np.nan_to_num(result[-4 * WEEK :])), result[-WEEK:]
        backlog = week > max(_BACKLOG * float(ceiling), _SMALLEST_BACKLOG)
        week[backlog] = np.nanmedian(result[-2 * WEEK :]) if backlog.any() else 0.0
    return result


def odd_weeks(weekly: Array) -> Flags:
    """By place, which of the last four weeks are far above or below both neighbours, as lumps leave them.

    The very last is odd if far above the course of the two before. Its falls are for `incomplete_ends` to judge.
    """

    def far_above(high: Array, low: Array) -> Flags:
        return np.asarray((high > _ODD_FACTOR * low) & (high - low > _ODD_DEVIATIONS * np.sqrt(high + low)))

    last = np.maximum(last_weeks(weekly, _ODD_WEEKS + 1), 0.0)
    before, week, after = last[:, :-2], last[:, 1:-1], last[:, 2:]
    growth = np.clip((week[:, -1] + 1) / (before[:, -1] + 1), 1.0, _ODD_FACTOR)
    inner = far_above(week, np.maximum(before, after)) | far_above(np.minimum(before, after), week)
    return np.column_stack([inner, far_above(after[:, -1], np.maximum(before[:, -1], week[:, -1] * growth))])
